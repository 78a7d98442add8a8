"""The text of `rat --help`, which the function `rat_help` prints too."""

USAGE = """\
rat: a calculator and a language in which every number is an exact fraction

Usage:
  rat                               start the REPL
  rat [OPTIONS] SCRIPT              evaluate SCRIPT and print its value
  rat [OPTIONS] FILE.rat [ARG ...]  call a file; each ARG is a rat expression
  rat [OPTIONS] -                   read the script from standard input
  rat test [PATH ...]               run tests (see rat test --help)

Options:
  -sys -std -usr -my  use the function that the last statement calls, from that folder
  -text               print Text as 'abc'
  -decN               print a Rat to N decimal places
  -quiet              print no value
  -time               print how long loading and running took
  -profile            write the slowest functions and lines to standard error
  -v, --version       print the version
  -h, --help          print this help
  --                  the next argument is the script, even if it starts with -

Examples:
  rat "1/3 + 1/4"
  rat -std -dec30 "root(2, 2, 1e-31)"
"""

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
  -text               print Text as 'abc'
  -decN               print a Rat to N decimal places
  -show               print Text as Text at any depth, and rows as a table
  -plot               draw a List of numbers, or of pairs of numbers
  -sys -std -usr -my  take the function that the last statement calls from that folder
  -quiet              print no value
  -time               print how long loading and running took
  -profile            write the slowest functions and lines to standard error
  -v, --version       print the version
  -h, --help          print this help
  --                  the next argument is the script, even if it starts with -

In SCRIPT, ARG and the REPL, library functions need no `use`, and approximations no `eps`.

Examples:
  rat "1/3 + 1/4"
  rat -dec30 "sqrt(2)"
  rat -plot "every(range(1, 20), fib_loop)"
"""

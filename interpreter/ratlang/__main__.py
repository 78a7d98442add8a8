"""`python -m ratlang`, which is the same as `rat`."""

from ratlang.cli.main import main

main()

"""`python -m ratlang`, which is `rat` without the checks that it borrows from `ratls`."""

from ratlang.cli.main import main

main()

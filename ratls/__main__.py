"""`python -m ratls`, which is the same as `ratls`."""

from ratls.cli.main import main

main()

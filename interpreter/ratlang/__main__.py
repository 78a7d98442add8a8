from ratlang.cli.main import main

main()

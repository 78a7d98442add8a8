from ratls.cli.main import main

main()

from qslide.cli.main import main

main()

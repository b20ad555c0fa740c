from orbitlife._cli.main import main

main()

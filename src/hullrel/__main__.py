from hullrel.cli import main

main()

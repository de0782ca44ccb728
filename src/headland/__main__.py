"""`python -m headland`."""

from headland.cli.main import main

main()

"""This module runs the commands as `python -m bridgeapp`."""

from bridgeapp.cli import main

main()

#!/usr/bin/env python
"""The same commands as `bridgeapp`, from a checkout."""

from bridgeapp.cli import main

if __name__ == "__main__":
    main()

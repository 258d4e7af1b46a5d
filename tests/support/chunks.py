"""A computation to share out, which says which process ran each chunk."""

import os


def runner(payload):
    return lambda number: f"{payload.decode()}{number} {os.getpid()}".encode()

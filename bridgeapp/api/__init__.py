"""What every feature's `api` module stands on: tokens, the gate, paging and errors."""

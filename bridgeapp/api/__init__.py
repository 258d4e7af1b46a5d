"""Every feature's `api` module uses these tokens, access checks, paging and errors."""

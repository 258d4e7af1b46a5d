"""These services assess a network's risk, and read a stored assessment."""

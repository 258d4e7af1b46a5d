"""Pages of the inventory and its campaigns."""

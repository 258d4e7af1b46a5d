"""Readers of the US National Bridge Inventory, in its layouts old and new."""

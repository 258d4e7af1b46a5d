"""These forms ask for a deck study."""

"""These forms ask for a budget strategy."""

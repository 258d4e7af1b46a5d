"""These forms ask for a works programme."""

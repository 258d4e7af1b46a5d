"""These forms ask for an inspection study."""

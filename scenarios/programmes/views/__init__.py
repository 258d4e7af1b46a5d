"""These views are what only a works programme has."""

"""These modules put a programme of projects into words, panels and maps."""

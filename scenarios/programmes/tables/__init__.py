"""These tables show a programme's years, targets, lines and projects."""

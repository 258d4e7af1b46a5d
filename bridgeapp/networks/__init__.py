"""A network of structures has members, whose roles say what they may do."""

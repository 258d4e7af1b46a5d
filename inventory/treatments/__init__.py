"""A network's treatments: their defaults, what they do at each grade, and their editing."""

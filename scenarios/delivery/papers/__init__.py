"""The papers of a board and of a regulator are drawn from one stored programme."""

"""These tables show a deck study for one square metre and for whole decks."""

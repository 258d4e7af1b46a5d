"""Works programmes for a budget."""

"""A network's treatments are added, edited and removed under Settings."""

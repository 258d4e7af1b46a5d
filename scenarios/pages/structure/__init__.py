"""A structure's page and printed sheet join its inventory, its risk and its planned works."""

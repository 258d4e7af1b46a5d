"""These forms ask for a ship collision study."""

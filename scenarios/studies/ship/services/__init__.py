"""These services compute a ship collision study; they alone speak to the engine."""

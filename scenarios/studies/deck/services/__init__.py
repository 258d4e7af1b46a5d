"""These services compute a deck study; they alone speak to the engine."""

"""These services compute an inspection study; they alone speak to the engine."""

"""These services compute a budget strategy; they alone speak to the engine."""

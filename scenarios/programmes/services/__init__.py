"""These services compute a works programme; they alone speak to the engine."""

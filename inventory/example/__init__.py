"""The generated example network."""

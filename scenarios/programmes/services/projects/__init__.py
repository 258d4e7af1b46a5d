"""These services compute a programme of projects, each on a whole structure."""

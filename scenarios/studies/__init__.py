"""Engineering studies. Each is a kind of saved question; see `scenarios.pages.kinds`."""

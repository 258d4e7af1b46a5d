"""Risk of every structure, year by year."""

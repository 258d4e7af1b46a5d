"""Column generation and rounding for any units that share a few limited rows."""

"""Up to six results are set side by side, with their differences and their curves."""

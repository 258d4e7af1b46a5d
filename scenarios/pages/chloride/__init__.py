"""The chloride pages forecast corrosion on a network's faces."""

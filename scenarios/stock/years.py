"""Dates in the stock are decimal years, and a forecast reads each year on one day."""

MID_YEAR = 0.5
"""A year's condition is that of 1 July."""

"""Perimeters: the structures that have chosen values of a few fields."""

"""Risk settings as grids, with the effect of a change shown before it is saved."""

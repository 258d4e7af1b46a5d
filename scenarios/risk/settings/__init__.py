"""Risk settings are edited in grids, and the effect of a change shows before it is saved."""

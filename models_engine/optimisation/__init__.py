"""Column generation and rounding for any units that share a few limited rows.

Nothing here is released; see "The optimiser" in docs/methods/programmes.md.
"""

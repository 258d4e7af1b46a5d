"""Everything known of a structure as plain values, to merge, compare and store."""

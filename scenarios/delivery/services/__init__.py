"""These services record what becomes of a plan, and compute what follows from that."""

"""Chloride ingress on a network's faces."""

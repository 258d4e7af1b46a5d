"""Deterioration fitted on a network's inspections."""

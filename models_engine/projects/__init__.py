"""Programmes of projects on whole structures; see docs/methods/projects.md."""

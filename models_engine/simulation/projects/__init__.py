"""Programmes of projects and their baselines are run here as an owner would run them."""

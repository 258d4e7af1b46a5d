"""Every stored result builds on this package, from an ageing model to a scenario."""

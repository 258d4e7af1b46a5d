"""These services fit, store and publish a network's ageing model."""

"""These modules describe the delivery of a plan for its pages."""

"""What was observed: scales, structures, components, inspections and works."""

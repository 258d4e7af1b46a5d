"""What is computed from the inventory: ageing, risk and programmes."""

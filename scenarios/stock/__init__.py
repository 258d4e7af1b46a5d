"""The stock is the inventory in service, read as the arrays that the engine takes."""

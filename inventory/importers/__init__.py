"""From files to checked records, and from records to the inventory."""

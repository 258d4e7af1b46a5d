"""Networks of structures, their members and what each role may do."""

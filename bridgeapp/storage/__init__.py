"""The database as a whole: its schema, its upgrades, and its backups."""

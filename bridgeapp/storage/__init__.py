"""This package keeps the database as a whole: its schema, its upgrades and its backups."""

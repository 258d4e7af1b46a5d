"""Every kind of scenario and study builds its form, schema and summary on this package."""

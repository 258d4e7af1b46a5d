"""The Django project, and what every feature stands on."""

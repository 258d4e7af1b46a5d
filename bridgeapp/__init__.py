"""This package is the Django project, and holds what every feature stands on."""

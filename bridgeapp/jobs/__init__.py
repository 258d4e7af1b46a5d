"""One Job row and one Celery task behind all long work."""

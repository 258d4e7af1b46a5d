"""All long work goes through one Job row and one Celery task."""

"""The Celery application, found by `celery -A bridgeapp worker`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "bridgeapp.settings")

app = Celery("bridgeapp", include=["bridgeapp.jobs.tasks", "bridgeapp.jobs.sharing"])
app.config_from_object("django.conf:settings", namespace="CELERY")

"""`celery -A bridgeapp worker` finds the Celery application here."""

import logging
import os

from celery import Celery, signals

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "bridgeapp.settings")

app = Celery("bridgeapp", include=["bridgeapp.jobs.tasks", "bridgeapp.jobs.sharing"])
app.config_from_object("django.conf:settings", namespace="CELERY")


@signals.setup_logging.connect
def keep_the_project_s_logging(**_options: object) -> None:
    """With a receiver here, Celery leaves the handlers of `settings.LOGGING` in place."""
    logging.captureWarnings(True)

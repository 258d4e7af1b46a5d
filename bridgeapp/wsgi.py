"""A WSGI server finds the application here."""

import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "bridgeapp.settings")

application = get_wsgi_application()

"""The `bridgeapp` command starts here."""

import gc
import io
import os
import sys

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line

USAGE = """\
Usage: bridgeapp COMMAND [options]

  demo     build the example network and serve it
  serve    start the web server
  sweep    look after the job queue, beside Celery workers
  load     import inspection files into a network
  fit      fit a network's deterioration
  hindcast test past forecasts against what was later seen
  risk     print the structures at high risk and the condition shares, with no works
  plan     compute a works programme for a yearly budget
  user     add a user, or print a sign-in link
  backup   save everything in one file
  restore  fill the database from a backup

`bridgeapp COMMAND --help` lists a command's options, and `bridgeapp help` Django's own commands."""


def main() -> None:
    # Start-up and imports make many lasting objects, which the default keeps rescanning.
    gc.set_threshold(500_000, 20, 20)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "bridgeapp.settings")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    if sys.argv[1:] in ([], ["-h"], ["--help"]):
        print(USAGE)
        return
    try:
        from django.conf import settings

        settings.INSTALLED_APPS  # noqa: B018 - Django's own loader would hide a faulty setting
        execute_from_command_line(["bridgeapp", *sys.argv[1:]])
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        gc.freeze()  # The interpreter would otherwise scan every object once more as it ends.

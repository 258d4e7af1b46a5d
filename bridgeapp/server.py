"""The web server starts here, with the job runner beside it when there is no broker."""

import signal
import sys
from collections.abc import Callable
from contextlib import nullcontext

import waitress
from django.conf import settings
from django.core.management import CommandParser
from django.core.wsgi import get_wsgi_application
from django.utils.translation import gettext as _

from bridgeapp.accounts.services import first_administrator, sign_in_path
from bridgeapp.errors import UserError
from bridgeapp.jobs.embedded import job_runner

LOOPBACK = "127.0.0.1"
BEHIND_A_PROXY = {
    "trusted_proxy": "*",
    "trusted_proxy_headers": {"x-forwarded-for", "x-forwarded-proto"},
}
"""Behind a proxy, the client is the last address that it adds, which a visitor cannot forge."""


def add_server_arguments(parser: CommandParser) -> None:
    parser.add_argument("--port", type=int, default=8000, help="default 8000; 0 takes a free one")
    parser.add_argument("--host", default=LOOPBACK, help=f"address to listen on ({LOOPBACK})")


def serve(
    host: str,
    port: int,
    say: Callable[[str], None],
    always_link: bool = False,
    never_link: bool = False,
) -> None:
    """Serve until interrupted. A sign-in link is printed until the administrator has a password."""
    if not 0 <= port <= 65535:
        raise UserError(_("The port must be from 0 to 65535."))
    try:
        server = waitress.create_server(
            get_wsgi_application(),
            host=host,
            port=port,
            threads=8,
            **(BEHIND_A_PROXY if settings.SECURE_PROXY_SSL_HEADER else {}),
        )
    except (OSError, ValueError) as error:
        raise UserError(
            _("Cannot listen on %(host)s:%(port)s (%(cause)s); choose another with --port.")
            % {"host": host, "port": port, "cause": getattr(error, "strerror", error)}
        ) from error

    shown_host = "localhost" if host in ("0.0.0.0", "::") else host
    address = f"http://{shown_host}:{getattr(server, 'effective_port', port)}"
    say(_("Serving on %(address)s/ (Ctrl+C stops it)") % {"address": address})
    administrator = first_administrator()
    if settings.SECURE_PROXY_SSL_HEADER:
        address = f"https://{settings.ALLOWED_HOSTS[0].lstrip('.')}"
    if never_link:
        command = f"bridgeapp user {administrator.username} --address {address}"
        say(_("For a sign-in link, run: %s") % command)
    elif always_link or not administrator.has_usable_password():
        link = address + sign_in_path(administrator)
        say(_("Sign in with this link, which works once: %(link)s") % {"link": link})
    sys.stdout.flush()

    signal.signal(signal.SIGTERM, lambda *_args: sys.exit(0))
    with nullcontext() if settings.REDIS_URL else job_runner():
        server.run()

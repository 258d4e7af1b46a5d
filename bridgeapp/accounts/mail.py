"""These functions send the e-mails that carry a link."""

import logging
from concurrent.futures import ThreadPoolExecutor

from django.conf import settings
from django.core.mail import send_mail

logger = logging.getLogger(__name__)
background = ThreadPoolExecutor(max_workers=1, thread_name_prefix="mail")


def is_set_up() -> bool:
    return bool(settings.EMAIL_HOST)


def send(address: str, subject: str, *paragraphs: str) -> bool:
    """Send an e-mail, and return whether the mail server took it."""
    try:
        send_mail(" ".join(subject.split()), "\n\n".join(paragraphs) + "\n", None, [address])
    except (OSError, ValueError) as error:
        logger.error("An e-mail could not be sent: %s", error)
        return False
    return True


def send_unseen(address: str, subject: str, *paragraphs: str) -> None:
    """Send an e-mail outside the request, whose duration would tell that the account exists."""
    background.submit(send, address, subject, *paragraphs)

"""The `user` command finds or creates an account, and prints a link that signs it in."""

from typing import Any

from django.core.management import CommandParser
from django.db import transaction
from django.utils.translation import gettext as _

from bridgeapp.accounts.services import find_or_create_user, sign_in_path
from bridgeapp.commands import ProductCommand
from bridgeapp.errors import UserError
from bridgeapp.networks.roles import Role
from bridgeapp.networks.services import find_network, set_role


class Command(ProductCommand):
    help = "Add a user if new, give them a role, and print a sign-in link that works once."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--network", metavar="NAME")
        parser.add_argument("--role", choices=Role.values)
        parser.add_argument("--address", default="http://127.0.0.1:8000", help="of the server")

    @transaction.atomic
    def run(self, **options: Any) -> None:
        if bool(options["network"]) != bool(options["role"]):
            raise UserError(_("Give --network and --role together."))
        user, _created = find_or_create_user(options["username"])
        if options["network"]:
            set_role(find_network(options["network"]), user, Role(options["role"]))
        self.stdout.write(options["address"].rstrip("/") + sign_in_path(user))

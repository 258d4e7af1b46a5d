"""Each role in a network has its own rights."""

from enum import StrEnum, auto

from django.db import models
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    VIEWER = "viewer", _("Viewer")
    MANAGER = "manager", _("Manager")
    ENGINEER = "engineer", _("Engineer")
    DIRECTOR = "director", _("Director")
    ADMINISTRATOR = "administrator", _("Administrator")


class Right(StrEnum):
    READ = auto()
    COMPUTE = auto()
    """This right drafts scenarios and brings results up to date."""
    RECORD_WORKS = auto()
    """This right records works, and overrides gravities and targets."""
    EDIT = auto()
    """This right edits the inventory, campaigns, models and risk settings."""
    APPROVE = auto()
    ADMINISTER = auto()


RIGHTS: dict[Role, frozenset[Right]] = {
    Role.VIEWER: frozenset({Right.READ}),
    Role.MANAGER: frozenset({Right.READ, Right.COMPUTE, Right.RECORD_WORKS}),
    Role.ENGINEER: frozenset({Right.READ, Right.COMPUTE, Right.RECORD_WORKS, Right.EDIT}),
    Role.DIRECTOR: frozenset({Right.READ, Right.COMPUTE, Right.APPROVE}),
    Role.ADMINISTRATOR: frozenset(Right),
}

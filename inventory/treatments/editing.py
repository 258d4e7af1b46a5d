"""These services store and remove a treatment, and mark the results as out of date."""

from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any

from django.db import transaction
from django.utils.text import slugify
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.services import lock, note_settings_change
from inventory.importers.checks import squashed
from inventory.importers.languages import in_every_language
from inventory.models import Treatment


@transaction.atomic
def save_treatment(treatment: Treatment, parts: Sequence[Mapping[str, Any]]) -> None:
    """Store a new or edited treatment. Each of `parts` holds a kind, and its part's fields."""
    network = lock(treatment.network)
    if treatment.pk and not network.treatments.filter(pk=treatment.pk).exists():
        raise UserError(_("Someone has removed this treatment since you opened the form."))
    for other in network.treatments.exclude(pk=treatment.pk):
        if squashed(treatment.name) in map(squashed, (other.code, *in_every_language(other.name))):
            raise UserError(_("This name is taken; choose another."))
    if not treatment.pk:
        taken = set(Treatment.with_removed.filter(network=network).values_list("code", flat=True))
        stem = slugify(treatment.name)[:50] or "treatment"
        codes = (f"{stem}-{number}" if number > 1 else stem for number in count(1))
        treatment.code = next(code for code in codes if code not in taken)
    treatment.save()
    for values in parts:
        treatment.parts.update_or_create(kind=values["kind"], defaults=dict(values))
    note_settings_change(network)


@transaction.atomic
def remove_treatment(treatment: Treatment) -> None:
    network = lock(treatment.network)
    if network.treatments.filter(pk=treatment.pk).update(is_removed=True):
        note_settings_change(network)

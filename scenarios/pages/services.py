"""These services read, approve and delete scenarios and studies of any kind."""

from dataclasses import replace

from django.contrib.auth.models import User
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.ui.documents import Document, Notice, Reading
from scenarios.models import PLANS, Scenario
from scenarios.pages.kinds import KINDS


def document_of(scenario: Scenario, reading: Reading) -> Document:
    """Its kind's document, with what holds for every kind."""
    kind = KINDS[scenario.kind]
    saved = kind.saved(scenario)
    document = kind.document(saved, reading)
    notices = list(document.notices)
    if scenario.is_stale:
        text = _("The inventory or the settings have changed since. Copy it to use today's data.")
        notices.append(Notice(text))
    form = kind.form(scenario.network, initial=saved.inputs.to_values())
    inputs = form.described(scenario.currency)
    return replace(document, notices=notices, panels=[*document.panels, *inputs])


def remarks_on(scenario: Scenario) -> list[str]:
    """What a printed copy must say of its origin and standing."""
    standing = _("Draft")
    if scenario.approved_at:
        day = date_format(timezone.localdate(scenario.approved_at), "j F Y")
        standing = _("Approved on %(day)s by %(user)s") % {"day": day, "user": scenario.approved_by}
    remarks = [
        str(KINDS[scenario.kind].label),
        _("computed on %s") % date_format(timezone.localdate(scenario.created_at), "j F Y"),
    ]
    return [*remarks, standing] if scenario.kind in PLANS else remarks


def approve(scenario: Scenario, user: User) -> None:
    drafts = Scenario.objects.filter(pk=scenario.pk, approved_at=None)
    drafts.update(approved_at=timezone.now(), approved_by=str(user))


def delete(scenario: Scenario) -> None:
    if not Scenario.objects.filter(pk=scenario.pk, approved_at=None).delete()[0]:
        raise UserError(_("An approved scenario cannot be deleted."))

"""These services read, approve and delete scenarios and studies of any kind."""

from collections.abc import Iterator
from dataclasses import replace

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from bridgeapp.networks.services import lock
from bridgeapp.ui.documents import Document, Link, Notice, Reading, in_tab
from bridgeapp.ui.formats import number, short_money
from scenarios.delivery.papers.board import board_paper
from scenarios.delivery.papers.chapter import bridge_chapter
from scenarios.delivery.papers.handback import handback_report
from scenarios.delivery.report.moves import roll_panels
from scenarios.delivery.services.briefs import freeze_brief
from scenarios.delivery.services.course import request_course
from scenarios.delivery.services.plans import projects_in
from scenarios.delivery.services.statuses import contracts_left_out, take_over
from scenarios.models import PLANS, Scenario, approved_programme
from scenarios.pages.frozen import input_panels, wording_of
from scenarios.pages.kinds import KINDS
from scenarios.programmes.report.tabs import ASSUMPTIONS, PROJECTS

PAPERS = {"paper": board_paper, "handback": handback_report, "chapter": bridge_chapter}


def document_of(scenario: Scenario, reading: Reading) -> Document:
    """Return the document of the result's kind, with what holds for every kind."""
    kind = KINDS[scenario.kind]
    saved = kind.saved(scenario)
    document = kind.document(saved, reading)
    notices = [*_contract_notices(scenario), *document.notices]
    if scenario.is_stale and not scenario.approved_at:
        text = _("The inventory or the settings have changed since. Copy it to use today's data.")
        notices.append(Notice(text))
    panels = [
        *in_tab(PROJECTS, roll_panels(scenario)),
        *document.panels,
        *in_tab(ASSUMPTIONS, input_panels(scenario)),
    ]
    return replace(document, notices=notices, panels=panels)


def _contract_notices(scenario: Scenario) -> Iterator[Notice]:
    if (saved := projects_in(scenario)) and (left_out := contracts_left_out(saved)):
        text = ngettext(
            "It leaves out %(count)s running contract of the approved plan (%(sum)s), which "
            "approving it would stop following.",
            "It leaves out %(count)s running contracts of the approved plan (%(sum)s), which "
            "approving it would stop following.",
            len(left_out),
        )
        total = short_money(sum(delivery.cost for delivery in left_out), scenario.currency)
        link = Link(_("Roll forward"), scenario.network.url("delivery-roll"))
        yield Notice(text % {"count": number(len(left_out)), "sum": total}, link)


def papers_of(scenario: Scenario) -> dict[str, str]:
    """Return the title of each paper that a result offers, by its name in an address."""
    papers = {"paper": _("Board paper") if scenario.kind in PLANS else _("Calculation note")}
    if saved := projects_in(scenario):
        is_us = any(condition.key == "poor" for condition in saved.classes)
        papers |= {"chapter": _("Asset management plan: bridges")} if is_us else {}
        papers |= {} if is_us else {"handback": _("Handback report")}
    return papers


def paper_of(scenario: Scenario, name: str) -> Document:
    whole = document_of(scenario, Reading("pdf"))
    saved = projects_in(scenario)
    return PAPERS[name](saved, whole) if saved else whole


def remarks_on(scenario: Scenario) -> list[str]:
    """Return what a printed copy must say of its origin and standing."""
    standing = _("Draft")
    if scenario.approved_at:
        day = date_format(timezone.localdate(scenario.approved_at), "j F Y")
        text = (
            _("Approved on %(day)s by %(user)s")
            if scenario.approved_by
            else _("Approved on %(day)s")
        )
        standing = text % {"day": day, "user": scenario.approved_by}
    remarks = [
        *owner_remarks(scenario.network, scenario.frozen.get("network", "")),
        str(KINDS[scenario.kind].label),
        _("computed on %s") % date_format(timezone.localdate(scenario.created_at), "j F Y"),
    ]
    return [*remarks, standing] if scenario.kind in PLANS else remarks


def owner_remarks(network: Network, name: str = "") -> list[str]:
    return [name or str(network), *([_("Generated data")] if network.is_generated else [])]


def approve(scenario: Scenario, user: User | None) -> None:
    """Freeze a scenario. A programme takes over the contracts of the one approved before it."""
    wording = wording_of(scenario)
    with transaction.atomic():
        lock(scenario.network)
        previous = approved_programme(scenario.network)
        if not Scenario.objects.filter(pk=scenario.pk, approved_at=None).exists():
            return
        if saved := projects_in(scenario):
            freeze_brief(saved)
            take_over(saved, previous, user)
        Scenario.objects.filter(pk=scenario.pk).update(
            approved_at=timezone.now(), approved_by=str(user or ""), frozen=wording
        )
    request_course(scenario.network, user)


@transaction.atomic
def delete(scenario: Scenario, user: User | None = None) -> None:
    if take_back := KINDS[scenario.kind].when_deleted:
        take_back(KINDS[scenario.kind].saved(scenario), user)
    if not Scenario.objects.filter(pk=scenario.pk, approved_at=None).delete()[0]:
        raise UserError(_("An approved scenario cannot be deleted."))

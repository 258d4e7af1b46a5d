"""A board paper's brief is written on a draft, and is frozen with it."""

from collections.abc import Sequence
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.jobs.reporting import Report
from bridgeapp.networks.services import lock
from scenarios.delivery.models import Supplement
from scenarios.delivery.schema import Brief, NamedProject, Option
from scenarios.delivery.services.plans import firm_projects, followed_plan, projects_in, totals_of
from scenarios.models import PROGRAMME, Scenario
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report.shares import leading_shares
from scenarios.programmes.schema.inputs import Goal
from scenarios.programmes.services.compute import compute
from scenarios.risk.register import register_rows

SURE = 0.9
LARGEST_SHOWN, SEARCH_FUTURES = 10, 500
SHARED_INPUTS = ("first_year", "last_year", "stake", "perimeter", "centre", "road", "family")


def stored_brief(saved: SavedProgramme) -> Brief:
    row = saved.scenario.supplements.filter(kind=Supplement.Kind.BRIEF).first()
    return Brief.from_stored(row.content) if row else Brief()


def brief_of(saved: SavedProgramme) -> Brief:
    """Return the brief. A draft's has the approved plan's delivery and the register of today."""
    brief = stored_brief(saved)
    if saved.scenario.approved_at:
        return brief
    followed, rows = followed_plan(saved.network), register_rows(saved.network)
    return brief.replace(delivery=totals_of(followed) if followed else None, risk_register=rows)


def freeze_brief(saved: SavedProgramme) -> None:
    _store(saved, brief_of(saved))


def _store(saved: SavedProgramme, brief: Brief) -> None:
    values = {"content": brief.to_stored()}
    saved.scenario.supplements.update_or_create(kind=Supplement.Kind.BRIEF, defaults=values)


@transaction.atomic
def change_brief(saved: SavedProgramme, **changes: Any) -> None:
    lock(saved.network)
    if not Scenario.objects.filter(pk=saved.scenario.pk, approved_at=None).exists():
        raise UserError(
            _("This scenario is approved or deleted, so its paper can no longer change.")
        )
    _store(saved, stored_brief(saved).replace(**changes))


def comparable(saved: SavedProgramme) -> list[SavedProgramme]:
    """Return the other programmes of projects on the same data, years, perimeter and targets."""

    def terms(other: SavedProgramme) -> list[Any]:
        targets = [target.model_dump(exclude={"force"}) for target in other.inputs.targets]
        return [targets, *(getattr(other.inputs, name) for name in SHARED_INPUTS)]

    scenario = saved.scenario
    others = saved.network.scenarios.filter(
        kind=PROGRAMME,
        data_version=scenario.data_version,
        settings_version=scenario.settings_version,
    ).exclude(pk=scenario.pk)
    found = filter(None, map(projects_in, others))
    return [other for other in found if terms(other) == terms(saved)]


def option_of(other: SavedProgramme, paper: SavedProgramme) -> Option:
    result, largest = other.outcome.optimised, firm_projects(other).order_by("-cost", "pk")
    return Option(
        scenario=other.scenario.pk,
        name=other.scenario.name,
        budget=other.outcome.mean_budget,
        spend=sum(result.spend),
        chance=result.chance,
        share=next((share.of(result)[-1] for share in leading_shares(paper)), None),
        high_risks=result.high_risks[-1],
        largest=list(map(NamedProject.of, largest[:LARGEST_SHOWN])),
    )


def sure_option(options: Sequence[Option]) -> Option | None:
    """Return the cheapest that meets the targets nine times in ten."""
    sure = [option for option in options if option.chance and option.chance.value >= SURE]
    return min(sure, key=lambda option: option.budget, default=None)


def lacks_sure_budget(saved: SavedProgramme) -> bool:
    """Say whether the paper asks for a budget that has yet to be searched for."""
    brief = stored_brief(saved)
    has_sure = sure_option([option_of(saved, saved), *brief.options])
    return brief.asks_for_sure_budget and not (has_sure or brief.no_sure_budget)


def find_sure_budget(saved: SavedProgramme, user: User | None, report: Report) -> None:
    """Compute the least budget that gives nine in ten, as a scenario that the paper compares."""
    if saved.scenario.is_stale:
        raise UserError(_("The data has changed since this scenario. Analyse a fresh copy of it."))
    inputs = saved.inputs.replace(
        name="",
        question=Goal.LEAST_BUDGET,
        confidence_pct=100 * SURE,
        futures=max(saved.inputs.futures, SEARCH_FUTURES),
    )
    try:
        found = SavedProgramme(compute(saved.network, inputs, user, report))
    except UserError as error:
        if not error.offers:
            raise
        change_brief(saved, no_sure_budget=True)
    else:
        options = [*stored_brief(saved).options, option_of(found, saved)]
        change_brief(saved, options=options, no_sure_budget=False)

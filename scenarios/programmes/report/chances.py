"""A result says how its chance was raised, and what may help where more money cannot."""

from collections.abc import Iterator

import django_tables2 as tables
from django.utils.translation import gettext as _

from bridgeapp.networks.roles import Right
from bridgeapp.ui.documents import Link, Notice, Panel, Reading, sentence
from bridgeapp.ui.formats import number, percent, short_estimate, short_money
from bridgeapp.ui.tables import RIGHT, EstimateColumn, NumberColumn, PercentColumn, table_of
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.schema.inputs import TargetRow
from scenarios.programmes.schema.outcome import Method
from scenarios.programmes.schema.targets import write_in_unit
from scenarios.programmes.schema.variants import variant_name

MIDDLING_CHANCE = 0.7


def how_chosen(saved: SavedProgramme) -> str:
    """Say that a rule's programme is the one recommended, or by what margin the plan aims."""
    outcome = saved.outcome
    if rule := outcome.optimised.rule:
        text = (
            _("*Worst first* did better here than any fixed plan found, so this is its programme.")
            if rule == Method.RANKING
            else _(
                "*Benefit/cost* did better here than any fixed plan found, so this is its "
                "programme."
            )
        )
        return sentence(text)
    if not (limits := outcome.optimised.planned_limits):
        return ""
    text = _(
        "To raise that chance, it keeps a margin: it aims at %(limits)s in place of %(asked)s."
    )
    asked = ", ".join(write_in_unit(target, target.limit) for target in outcome.targets)
    return sentence(
        text, limits=", ".join(map(write_in_unit, outcome.targets, limits)), asked=asked
    )


def keeps_no_margin(saved: SavedProgramme) -> bool:
    """Say whether the chance is near one half only because the plan was asked for no more."""
    result = saved.outcome.optimised
    is_middling = result.chance is not None and result.chance.value < MIDDLING_CHANCE
    is_asked = saved.is_of_projects and not saved.inputs.aims_at_chance
    return is_middling and is_asked and all(result.meets) and not result.rule


def margin_advice(saved: SavedProgramme) -> str:
    if not keeps_no_margin(saved):
        return ""
    return _(
        "This programme stops once the targets are met on average, so more money lowers its risk "
        "but hardly raises its chance. For that, copy it and ask for the best chance."
    )


def knowledge_notices(saved: SavedProgramme) -> Iterator[Notice]:
    inputs, outcome = saved.inputs, saved.outcome
    if outcome.variants:
        own = outcome.variants[0]
        text = _("More money cannot meet the targets: what inspections show comes too late.")
        if own.chance and all(map(TargetRow.allows, outcome.targets, own.floors)):
            text = _(
                "More money cannot make the targets sure: with no limit on it, the chance is %s."
            )
            text %= percent(own.chance.value)
        yield Notice(text, Link(_("See what may help"), "#variants"))
    if visits := outcome.extra_inspections:
        text = _(
            "This scenario adds %(count)s inspections from %(year)s, for about %(cost)s on top of "
            "its budget."
        )
        cost = short_estimate(visits * inputs.inspection_cost, saved.currency)
        values = {"count": number(visits), "year": inputs.yearly_inspections_from, "cost": cost}
        yield Notice(text % values, level="info")


def variant_panels(saved: SavedProgramme, reading: Reading) -> Iterator[Panel]:
    inputs, outcome = saved.inputs, saved.outcome
    if not outcome.variants:
        return
    columns: dict[str, tables.Column] = {"variant": tables.Column(_("Variant"))}
    for place in range(len(outcome.targets)):
        title = _("Floor of target %s") % (place + 1) if outcome.targets[1:] else _("Floor")
        columns[f"floor_{place}"] = tables.Column(title, attrs=RIGHT)
    if inputs.futures:
        columns["chance"] = PercentColumn(_("Chance with no limit on money"))
    columns["inspections"] = NumberColumn(_("Extra inspections"))
    columns["cost"] = EstimateColumn(_("Extra cost, in all"))
    rows = [
        {
            "variant": variant_name(variant, inputs),
            "chance": variant.chance.value if variant.chance else None,
            "inspections": variant.extra_inspections,
            "cost": variant.extra_cost,
        }
        | {
            f"floor_{place}": floor
            for place, floor in enumerate(map(write_in_unit, outcome.targets, variant.floors))
        }
        for variant in outcome.variants
    ]
    url = saved.network.url("scenario-variant", saved.scenario.pk)
    buttons = [
        Link(variant_name(variant, inputs), f"{url}?number={place}", posts=True)
        for place, variant in enumerate(outcome.variants)
        if place and reading.medium == "page" and Right.COMPUTE in reading.rights
    ]
    note = _(
        "The floor is the best expected value with no limit on money. An inspection is priced at "
        "%(price)s, and acting sooner at %(markup)s of the works; both are inputs, with "
        "placeholders as defaults."
    ) % {
        "price": short_money(inputs.inspection_cost, saved.currency),
        "markup": percent(inputs.haste_markup_pct / 100),
    }
    yield Panel(
        _("Where money cannot help"),
        table=table_of("variants", columns, rows, saved.network, saved.currency, orderable=False),
        note=note + " " + _("Each button computes its variant as a scenario.") if buttons else note,
        buttons=buttons,
        is_wide=True,
        anchor="variants",
    )

"""Each structure has a PDF sheet to take on a site visit, of one page unless its notes are long."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from django.http import HttpResponse
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.text import Truncator, capfirst
from django.utils.translation import gettext as _

from bridgeapp.networks.models import Network
from bridgeapp.ui.colours import text_on
from bridgeapp.ui.formats import labelled, number, percent, short_date
from bridgeapp.ui.papers import typeset
from bridgeapp.ui.spreadsheets import download
from inventory.models import Structure
from inventory.views.structures import facts
from scenarios.models import Scenario, leading_scenario
from scenarios.pages.structure.hazards import hazard_rows
from scenarios.pages.structure.planned import planned_rows
from scenarios.risk.models import CONTRACT, VIEWS
from scenarios.risk.services import explanation
from scenarios.risk.services.cartography import Cartography, cartography_of
from scenarios.studies.ship.services.screening import standing_of

MOST_SHEETS = 50
MOST_RECORDS, MOST_YEARS = 4, 12
LAYOUT = Path(__file__).with_name("sheet.typ")


def sheets_download(
    network: Network, ids: Sequence[int], cartography: Cartography, year: int, selection: str = ""
) -> HttpResponse:
    """Print whole structures, whatever kind of component the `selection` picked them by."""
    cartography = cartography_of(cartography.assessment, cartography.stake)
    structures = network.structures.select_related("family").in_bulk(ids)
    assessment = cartography.assessment
    scenario = assessment.scenario or leading_scenario(network)
    remarks = [
        str(network),
        _("Generated data") if network.is_generated else "",
        date_format(timezone.localdate(), "j F Y"),
        _("ageing model %s") % assessment.ageing_model,
        str(assessment.scenario or _("no works")),
        labelled(_("Selection"), selection) if selection else "",
        _("out of date") if assessment.is_stale else "",
        "" if assessment.rests_on.rules_are_own else _("default gravity tables"),
    ]
    data = {
        "footer": " · ".join(filter(None, remarks)),
        "sheets": [_sheet(structures[pk], cartography, year, scenario) for pk in ids],
    }
    return download(typeset(LAYOUT, data), f"{network.slug}-sheets.pdf", "application/pdf")


def _sheet(
    structure: Structure, cartography: Cartography, year: int, scenario: Scenario | None
) -> dict[str, Any]:
    is_contract = cartography.stake == CONTRACT
    risk = explanation.trajectory(cartography, structure)
    rows = explanation.explain_components(cartography, structure, year)
    planned = planned_rows(structure, scenario) if scenario else []
    inspections = structure.inspections.select_related("grade").reverse()
    works = structure.works.select_related("component__kind").reverse()
    tables: dict[str, Any] = {
        _("%(stake)s in %(year)s, by component")
        % {"stake": dict(VIEWS)[cartography.stake], "year": year}: [
            [
                _("Component"),
                _("Indicator"),
                *((_("Index"), _("Target")) if is_contract else (_("Danger"), _("Gravity"))),
                _("Because"),
                _("Band"),
                _("Chance off target") if is_contract else _("Chance of high"),
            ],
            *(
                [
                    row.component,
                    number(row.indicator, 2),
                    row.danger,
                    row.gravity,
                    row.gravity_basis,
                    row.band.label,
                    percent(row.chance_high),
                ]
                for row in rows
            ),
        ],
        _("Hazards"): [
            [_("Hazard"), _("Level"), _("Danger"), _("Date"), _("Source")],
            *(
                [
                    *(row.name, row.level.label, row.danger, short_date(row.day)),
                    f"{row.source} ({_('out of date')})" if row.is_out_of_date else row.source,
                ]
                for row in hazard_rows(structure, standing_of(structure))
            ),
        ],
        _("Overrides"): [
            [_("Value"), _("Reason")],
            *([override, override.reason] for override in structure.overrides.all()),
        ],
        _("Latest inspections"): [
            [_("Date"), _("Grade"), _("Inspector"), _("Notes")],
            *(
                [
                    inspection.when,
                    f"{inspection.grade or '–'}{' S' * inspection.safety_flag}",
                    inspection.inspector,
                    inspection.notes,
                ]
                for inspection in inspections[:MOST_RECORDS]
            ),
        ],
        _("Latest works"): [
            [_("Year"), _("Works"), _("Component")],
            *([work.year, work, work.component or ""] for work in works[:MOST_RECORDS]),
        ],
        _("Planned in “%s”") % scenario: [
            [_("Year"), _("Works"), _("Component"), _("Chance needed")],
            *planned[:MOST_RECORDS],
        ],
    }
    return {
        "number": structure.number,
        "title": Truncator(structure.title).chars(90),
        "facts": [
            [capfirst(str(label)), Truncator(value).chars(40)] for label, value in facts(structure)
        ],
        "years_title": " · ".join(
            [
                _("%s, year by year") % dict(VIEWS)[cartography.stake],
                str(cartography.assessment.scenario or _("no works")),
            ]
        ),
        "unassessed": _("Its risk has not been assessed."),
        "years": [
            {
                "year": str(shown.year),
                "band": shown.band.label,
                "fill": shown.band.colour,
                "ink": text_on(shown.band.colour),
            }
            for shown in (
                _spaced(risk.years, {year, structure.network.handback_year}) if risk else []
            )
        ],
        "tables": [
            {
                "title": title,
                "rows": [list(map(str, row)) for row in table],
            }
            for title, table in tables.items()
            if table[1:]
        ],
    }


def _spaced(
    years: Sequence[explanation.YearOfRisk], wanted: set[int]
) -> list[explanation.YearOfRisk]:
    """Return evenly spaced years, with the last one and those wanted."""
    shown = (
        {forecast.year for forecast in years[:: len(years) // MOST_YEARS + 1]}
        | wanted
        | {years[-1].year}
    )
    return [forecast for forecast in years if forecast.year in shown]

"""These tables list a ship collision study's options, sets, piers and terms."""

import django_tables2 as tables
from django.utils.translation import gettext as _

from bridgeapp.ui import colours
from bridgeapp.ui.formats import significant
from bridgeapp.ui.tables import (
    ChipColumn,
    MoneyColumn,
    NetworkTable,
    NumberColumn,
    PercentColumn,
)
from scenarios.questions.tables import Columns, result_table
from scenarios.studies.ship.models import RAREST, SavedShipStudy, letters, odds
from scenarios.studies.ship.schema.inputs import PierOptionRow
from scenarios.studies.ship.schema.outcome import AashtoSet, CollisionMethod, ScoredSet


class FiveDigitColumn(NumberColumn):
    """This column shows five digits of a figure of any size, and exports all of them."""

    def render(self, value: float, table: NetworkTable) -> str:
        return significant(value, 5)

    def value(self, value: float) -> float:
        return value


class OddsColumn(FiveDigitColumn):
    def render(self, value: float, table: NetworkTable) -> str:
        return odds(value).replace(" ", "\N{NO-BREAK SPACE}") if value >= RAREST else "≈ 0"


def _verdict(meets: bool) -> tuple[str, str]:
    return (_("Met"), colours.BANDS[1]) if meets else (_("Missed"), colours.BANDS[3])


def _set_name(study: SavedShipStudy, method: CollisionMethod, scored: ScoredSet) -> str:
    roles = []
    if scored.options == study.outcome.by(method).best:
        roles.append(_("best net benefit"))
    if method == CollisionMethod.AASHTO and scored.options == study.outcome.aashto.compliant:
        roles.append(_("cheapest compliant"))
    name = letters(scored.options)
    return f"{name} ({', '.join(roles)})" if roles else name


def _set_row(
    study: SavedShipStudy, method: CollisionMethod, scored: ScoredSet
) -> dict[str, object]:
    low, high = scored.net_spread
    row: dict[str, object] = {
        "code": letters(scored.options),
        "name": _set_name(study, method, scored),
        "risk": scored.risk,
        "cost": scored.cost,
        "residual": scored.residual,
        "net": scored.net,
        "ratio": scored.ratio,
        "break_even": scored.break_even,
        "low": low,
        "high": high,
        "chance_pays": scored.chance_pays,
    }
    if isinstance(scored, AashtoSet):
        row |= {
            "frequency": scored.frequency,
            "meets": scored.frequency <= study.outcome.limit,
            "chance_meets": scored.chance_meets,
        }
    return row


def options(study: SavedShipStudy) -> NetworkTable:
    columns = {
        "code": tables.Column(_("Letter")),
        "name": tables.Column(_("Option")),
        "installation": MoneyColumn(_("Installation")),
        "upkeep": MoneyColumn(_("Upkeep a year")),
        "repair": MoneyColumn(_("Repair after a strike")),
    }
    rows = (
        {
            "code": letters([place]),
            "name": study.in_words([place]),
            "installation": option.installation,
            "upkeep": option.upkeep,
            "repair": option.repair if isinstance(option, PierOptionRow) else None,
        }
        for place, option in enumerate(study.inputs.options)
    )
    return result_table(study.scenario, "options", columns, rows)


def sets(study: SavedShipStudy, method: CollisionMethod) -> NetworkTable:
    columns: Columns = {
        "name": tables.Column(_("Set")),
        "risk": MoneyColumn(_("Risk without")),
        "cost": MoneyColumn(_("Protection")),
        "residual": MoneyColumn(_("Residual risk")),
        "net": MoneyColumn(_("Net benefit")),
        "ratio": NumberColumn(_("Benefit / cost"), decimals=2),
        "break_even": NumberColumn(_("Break-even transits")),
    }
    if method == CollisionMethod.AASHTO:
        columns["frequency"] = OddsColumn(_("Collapse a year"))
        columns["meets"] = ChipColumn(_("Limit"), describe=_verdict)
    rows = (_set_row(study, method, scored) for scored in study.outcome.by(method).sets)
    return result_table(study.scenario, f"sets-{method}", columns, rows)


def chances(study: SavedShipStudy, method: CollisionMethod) -> NetworkTable:
    columns = {
        "code": tables.Column(_("Set")),
        "low": MoneyColumn(_("Net benefit, low")),
        "high": MoneyColumn(_("Net benefit, high")),
        "chance_pays": PercentColumn(_("Pays")),
    }
    if method == CollisionMethod.AASHTO:
        columns["chance_meets"] = PercentColumn(_("Meets the limit"))
    rows = (_set_row(study, method, scored) for scored in study.outcome.by(method).sets)
    return result_table(study.scenario, f"chances-{method}", columns, rows)


def piers(study: SavedShipStudy) -> NetworkTable:
    feasibility, aashto = study.outcome.feasibility, study.outcome.aashto
    columns = {
        "name": tables.Column(_("Pier")),
        "offset_m": NumberColumn(_("Offset (m)")),
        "geometric": FiveDigitColumn(_("1983: chance of a strike")),
        "losses": FiveDigitColumn(_("1983: losses in the life")),
        "risk": MoneyColumn(_("1983: risk")),
        "frequency": OddsColumn(_("Method II: collapse a year")),
    }
    if aashto.advised:
        label = _("Method II: with %(options)s") % {"options": letters(aashto.advised)}
        columns["protected"] = OddsColumn(label)
    rows = (
        {
            "name": pier.name,
            "offset_m": pier.offset_m,
            "geometric": feasibility.piers[place].geometric,
            "losses": feasibility.piers[place].losses,
            "risk": feasibility.piers[place].risk,
            "frequency": aashto.piers[place],
            "protected": aashto.piers_protected[place],
        }
        for place, pier in enumerate(study.inputs.piers)
    )
    return result_table(study.scenario, "piers", columns, rows)


def feasibility_terms(study: SavedShipStudy) -> NetworkTable:
    columns = {
        "code": tables.Column(_("Set")),
        "destruction": FiveDigitColumn(_("Destruction a transit")),
        "rebuilding_years": FiveDigitColumn(_("Rebuilding (years)")),
        "stopped": FiveDigitColumn(_("Share stopped")),
        "window_chance": FiveDigitColumn(_("Loss in one rebuilding time")),
        "losses": FiveDigitColumn(_("Losses in the life")),
        "loss_cost": MoneyColumn(_("Cost of one loss")),
    }
    rows = (
        {
            "code": letters(scored.options),
            "destruction": scored.destruction,
            "rebuilding_years": scored.rebuilding_years,
            "stopped": scored.stopped,
            "window_chance": scored.window_chance,
            "losses": scored.losses,
            "loss_cost": scored.loss_cost,
        }
        for scored in study.outcome.feasibility.sets
    )
    return result_table(study.scenario, "terms-feasibility", columns, rows)


def aashto_terms(study: SavedShipStudy) -> NetworkTable:
    terms = study.outcome.aashto.terms
    columns = {
        "pier": tables.Column(_("Pier")),
        "vessel": tables.Column(_("Class")),
        "transits": FiveDigitColumn(_("Transits N")),
        "aberrancy": FiveDigitColumn(_("Off course PA")),
        "geometric": FiveDigitColumn(_("Strike PG")),
        "speed_m_s": FiveDigitColumn(_("Speed (m/s)")),
        "force_mn": FiveDigitColumn(_("Force (MN)")),
        "collapse": FiveDigitColumn(_("Collapse PC")),
        "frequency": FiveDigitColumn(_("Frequency AF")),
    }
    rows = (
        {
            "pier": pier.name,
            "vessel": vessel.name,
            "transits": terms.transits[pier_place][vessel_place],
            "aberrancy": terms.aberrancy[pier_place][vessel_place],
            "geometric": terms.geometric[pier_place][vessel_place],
            "speed_m_s": terms.speed_m_s[pier_place][vessel_place],
            "force_mn": terms.force_mn[pier_place][vessel_place],
            "collapse": terms.collapse[pier_place][vessel_place],
            "frequency": terms.frequency[pier_place][vessel_place],
        }
        for pier_place, pier in enumerate(study.inputs.piers)
        for vessel_place, vessel in enumerate(study.inputs.vessels)
    )
    return result_table(study.scenario, "terms-aashto", columns, rows)

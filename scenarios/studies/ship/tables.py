"""The tables of a ship collision study."""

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
from scenarios.models import Scenario
from scenarios.questions.schema import Values
from scenarios.questions.tables import result_table
from scenarios.studies.ship.report.answers import RAREST, in_words, letters, odds
from scenarios.studies.ship.services.model_inputs import option_rows


class FigureColumn(NumberColumn):
    """For chances and terms of any size: five digits on the page, and all of them in exports."""

    def render(self, value: float, table: NetworkTable) -> str:
        return significant(value, 5)

    def value(self, value: float) -> float:
        return value


class OddsColumn(FigureColumn):
    def render(self, value: float, table: NetworkTable) -> str:
        return odds(value).replace(" ", "\N{NO-BREAK SPACE}") if value >= RAREST else "≈ 0"


def _verdict(meets: bool) -> tuple[str, str]:
    return (_("Met"), colours.BANDS[1]) if meets else (_("Missed"), colours.BANDS[3])


def _sets(study: Scenario, method: str) -> list[Values]:
    outcome = study.outcome[method]
    roles = {"best": _("best net benefit"), "compliant": _("cheapest compliant")}
    rows = []
    for row in outcome["sets"]:
        own = [label for key, label in roles.items() if outcome.get(key) == row["options"]]
        name = letters(row["options"])
        low, high = row["net_spread"]
        more = {"code": name, "name": f"{name} ({', '.join(own)})" if own else name}
        rows.append(row | more | {"low": low, "high": high})
    return rows


def options(study: Scenario) -> NetworkTable:
    columns = {
        "code": tables.Column(_("Letter")),
        "name": tables.Column(_("Option")),
        "installation": MoneyColumn(_("Installation")),
        "upkeep": MoneyColumn(_("Upkeep a year")),
        "repair": MoneyColumn(_("Repair after a strike")),
    }
    rows = (
        row | {"code": letters([place]), "name": in_words(study, [place])}
        for place, row in enumerate(option_rows(study.inputs))
    )
    return result_table(study, "options", columns, rows)


def sets(study: Scenario, method: str) -> NetworkTable:
    columns: dict[str, tables.Column] = {
        "name": tables.Column(_("Set")),
        "risk": MoneyColumn(_("Risk without")),
        "cost": MoneyColumn(_("Protection")),
        "residual": MoneyColumn(_("Residual risk")),
        "net": MoneyColumn(_("Net benefit")),
        "ratio": NumberColumn(_("Benefit / cost"), decimals=2),
        "break_even": NumberColumn(_("Break-even transits")),
    }
    rows = _sets(study, method)
    if method == "aashto":
        columns["frequency"] = OddsColumn(_("Collapse a year"))
        columns["meets"] = ChipColumn(_("Limit"), describe=_verdict)
        rows = [row | {"meets": row["frequency"] <= study.outcome["limit"]} for row in rows]
    return result_table(study, f"sets-{method}", columns, rows)


def chances(study: Scenario, method: str) -> NetworkTable:
    columns = {
        "code": tables.Column(_("Set")),
        "low": MoneyColumn(_("Net benefit, low")),
        "high": MoneyColumn(_("Net benefit, high")),
        "chance_pays": PercentColumn(_("Pays")),
    }
    if method == "aashto":
        columns["chance_meets"] = PercentColumn(_("Meets the limit"))
    return result_table(study, f"chances-{method}", columns, _sets(study, method))


def piers(study: Scenario) -> NetworkTable:
    earlier, method = study.outcome["feasibility"], study.outcome["aashto"]
    columns = {
        "name": tables.Column(_("Pier")),
        "offset_m": NumberColumn(_("Offset (m)")),
        "geometric": FigureColumn(_("1983: chance of a strike")),
        "losses": FigureColumn(_("1983: losses in the life")),
        "risk": MoneyColumn(_("1983: risk")),
        "frequency": OddsColumn(_("Method II: collapse a year")),
    }
    if method["advised"]:
        label = _("Method II: with %(options)s") % {"options": letters(method["advised"])}
        columns["protected"] = OddsColumn(label)
    rows = (
        pier
        | earlier["piers"][n]
        | {"frequency": method["piers"][n], "protected": method["piers_protected"][n]}
        for n, pier in enumerate(study.inputs["piers"])
    )
    return result_table(study, "piers", columns, rows)


def feasibility_terms(study: Scenario) -> NetworkTable:
    columns = {
        "code": tables.Column(_("Set")),
        "destruction": FigureColumn(_("Destruction a transit")),
        "rebuilding_years": FigureColumn(_("Rebuilding (years)")),
        "stopped": FigureColumn(_("Share stopped")),
        "window_chance": FigureColumn(_("Loss in one rebuilding time")),
        "losses": FigureColumn(_("Losses in the life")),
        "loss_cost": MoneyColumn(_("Cost of one loss")),
    }
    return result_table(study, "terms-feasibility", columns, _sets(study, "feasibility"))


def aashto_terms(study: Scenario) -> NetworkTable:
    terms = study.outcome["aashto"]["terms"]
    columns = {
        "pier": tables.Column(_("Pier")),
        "vessel": tables.Column(_("Class")),
        "transits": FigureColumn(_("Transits N")),
        "aberrancy": FigureColumn(_("Off course PA")),
        "geometric": FigureColumn(_("Strike PG")),
        "speed_m_s": FigureColumn(_("Speed (m/s)")),
        "force_mn": FigureColumn(_("Force (MN)")),
        "collapse": FigureColumn(_("Collapse PC")),
        "frequency": FigureColumn(_("Frequency AF")),
    }
    rows = (
        {name: each[p][v] for name, each in terms.items()}
        | {"pier": pier["name"], "vessel": vessel["name"]}
        for p, pier in enumerate(study.inputs["piers"])
        for v, vessel in enumerate(study.inputs["vessels"])
    )
    return result_table(study, "terms-aashto", columns, rows)

"""A stored inspection study, with its policies and amounts in words."""

from dataclasses import dataclass
from functools import cached_property
from math import floor, log10

from babel.numbers import format_currency
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridgeapp.ui.formats import current_locale, short_money, significant
from scenarios.models import Scenario
from scenarios.questions.schema import Values

MOST_DECIMALS = 6


def cost_parts() -> dict[str, str]:
    return {
        "inspection_cost": _("Inspections"),
        "repair_cost": _("Repairs"),
        "failure_cost": _("Failures"),
    }


def endings() -> dict[str, str]:
    return {
        "premature_repairs": _("Premature repairs"),
        "justified_repairs": _("Justified repairs"),
        "failures": _("Failures"),
    }


def every(years: int) -> str:
    if years == 1:
        return _("every year")
    return ngettext("every %(years)s year", "every %(years)s years", years) % {"years": years}


@dataclass(frozen=True)
class Study:
    scenario: Scenario

    @property
    def inputs(self) -> Values:
        return dict(self.scenario.inputs)

    @property
    def outcome(self) -> Values:
        return dict(self.scenario.outcome)

    @property
    def policies(self) -> list[Values]:
        return list(self.outcome["policies"])

    @cached_property
    def best(self) -> Values:
        return self.policies[int(self.outcome["best"])]

    @property
    def labels(self) -> list[str]:
        """Of the grades; a defect has none."""
        return list(self.outcome.get("labels", []))

    def varying(self, name: str) -> list[Values]:
        """The policies that differ from the best in "years", "technique" or "threshold" alone."""
        fixed = {"years", "technique", "threshold"} - {name}
        return [row for row in self.policies if all(row[key] == self.best[key] for key in fixed)]

    @cached_property
    def decimals(self) -> int:
        """Enough for four digits of the best policy's cost."""
        cost = self.best["cost"]
        return min(max(3 - floor(log10(cost)), 0), MOST_DECIMALS) if cost > 0 else 0

    def amount(self, value: float) -> str:
        if not self.decimals or abs(value) >= 1000:
            return short_money(value, self.scenario.currency)
        locale = current_locale()
        pattern = locale.currency_formats["standard"].pattern
        pattern = pattern.replace(".00", "." + "0" * self.decimals)
        return format_currency(value, self.scenario.currency, pattern, locale, False)

    def technique(self, place: int) -> str:
        named = self.outcome["techniques"][place]
        return str(named.get("name") or _("Quality %s") % significant(named["quality"], 4))

    def threshold(self, row: Values) -> str:
        value = row["threshold"]
        return self.labels[int(value)] if self.labels else significant(value)

    def in_words(self, row: Values) -> str:
        text = (
            _("“%(technique)s” %(every)s, repair from grade %(threshold)s")
            if self.labels
            else _("“%(technique)s” %(every)s, repair from size %(threshold)s")
        )
        return text % self.terms(row)

    def terms(self, row: Values) -> dict[str, str]:
        return {
            "technique": self.technique(row["technique"]),
            "every": every(row["years"]),
            "threshold": self.threshold(row),
            "cost": self.amount(row["cost"]),
        }

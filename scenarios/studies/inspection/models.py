"""A stored inspection study is read through its schema, and words its policies and amounts."""

from functools import cached_property
from math import floor, log10

from babel.numbers import format_currency
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridgeapp.ui.formats import current_locale, short_money, significant
from scenarios.questions.models import Saved
from scenarios.studies.inspection.schema.inputs import Inputs
from scenarios.studies.inspection.schema.outcome import Assumptions, Outcome, TriedPolicy

MOST_DECIMALS = 6


def _interval_in_words(years: int) -> str:
    if years == 1:
        return _("every year")
    return ngettext("every %(years)s year", "every %(years)s years", years) % {"years": years}


class SavedInspectionStudy(Saved[Inputs, Outcome, Assumptions]):
    inputs_model = Inputs
    outcome_model = Outcome
    assumptions_model = Assumptions

    @property
    def best(self) -> TriedPolicy:
        return self.outcome.policies[self.outcome.best]

    @property
    def grade_labels(self) -> list[str]:
        """Return the label of each state, or none for a defect."""
        return self.outcome.grades.labels if self.outcome.grades else []

    @property
    def policies_by_interval(self) -> list[TriedPolicy]:
        """Return the policies that have the recommended technique and threshold."""
        best = self.best
        return [
            policy
            for policy in self.outcome.policies
            if (policy.technique, policy.threshold) == (best.technique, best.threshold)
        ]

    @property
    def policies_by_technique(self) -> list[TriedPolicy]:
        """Return the policies that have the recommended interval and threshold."""
        best = self.best
        return [
            policy
            for policy in self.outcome.policies
            if (policy.years, policy.threshold) == (best.years, best.threshold)
        ]

    @cached_property
    def decimals(self) -> int:
        """Return how many decimals show four digits of the recommended policy's cost."""
        cost = self.best.cost
        return min(max(3 - floor(log10(cost)), 0), MOST_DECIMALS) if cost > 0 else 0

    def amount(self, value: float) -> str:
        if not self.decimals or abs(value) >= 1000:
            return short_money(value, self.currency)
        locale = current_locale()
        pattern = locale.currency_formats["standard"].pattern
        pattern = pattern.replace(".00", "." + "0" * self.decimals)
        return format_currency(value, self.currency, pattern, locale, False)

    def technique_name(self, policy: TriedPolicy) -> str:
        technique = self.outcome.techniques[policy.technique]
        return technique.name or _("Quality %s") % significant(technique.quality, 4)

    def threshold_label(self, policy: TriedPolicy) -> str:
        labels = self.grade_labels
        return labels[int(policy.threshold)] if labels else significant(policy.threshold)

    def in_words(self, policy: TriedPolicy) -> str:
        text = (
            _("“%(technique)s” %(every)s, repair from grade %(threshold)s")
            if self.outcome.grades
            else _("“%(technique)s” %(every)s, repair from size %(threshold)s")
        )
        return text % self.terms(policy)

    def terms(self, policy: TriedPolicy) -> dict[str, str]:
        """Return the words that fill the placeholders of a sentence about a policy."""
        return {
            "technique": self.technique_name(policy),
            "every": _interval_in_words(policy.years),
            "threshold": self.threshold_label(policy),
            "cost": self.amount(policy.cost),
        }

"""A study's inputs as the engine takes them."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from models_engine import markov
from models_engine.arrays import FloatArray
from models_engine.progress import Progress, unreported
from models_engine.studies import inspection as engine
from scenarios.questions.schema import Values
from scenarios.studies.inspection.choices import Offer, Subject, ceiling_months, own

QUALITIES = (2, 3, 4, 5, 6, 7, 8, 10, 16, 32, 64, 128, 256, 512)
THRESHOLD_FACTORS = (0.001, 0.01, 0.1, 1, 3, 10)
"""Of the failure probability that calls for a repair."""
PER_YEARS = 10_000

Aged = engine.Defect | engine.GradedComponent
Technique = engine.Gauge | engine.Rater


@dataclass(frozen=True)
class Brief:
    """`techniques` pairs each with what names it: a "name" or a "quality"."""

    inputs: Values
    subject: Aged
    techniques: Sequence[tuple[Values, Technique]]
    thresholds: Sequence[float]

    @property
    def discount_rate(self) -> float:
        return float(self.inputs["discount_pct"] / 100)

    @property
    def limits(self) -> engine.Limits:
        most = self.inputs["most_failures"]
        return engine.Limits(
            ceiling_months(self.inputs) or inf, inf if most is None else most / PER_YEARS
        )

    def policies(self) -> list[engine.Policy]:
        intervals = range(self.inputs["shortest_years"], own(self.inputs, "longest_years") + 1)
        return [
            engine.Policy(technique, years, threshold)
            for _naming, technique in self.techniques
            for threshold in self.thresholds
            for years in intervals
        ]

    def solve(
        self, policies: Sequence[engine.Policy], progress: Progress = unreported
    ) -> list[engine.Performance]:
        if isinstance(self.subject, engine.Defect):
            return engine.solve_defect(self.subject, policies, self.discount_rate, progress)
        return engine.solve_grades(self.subject, policies, self.discount_rate)


def _column(inputs: Values, name: str) -> FloatArray:
    return np.array([row[name] or 0 for row in own(inputs, "grades")], float)


def gauge_of_quality(inputs: Values, quality: float) -> engine.Gauge:
    share = inputs["inspection_weight"] * quality / inputs["reference_quality"]
    return engine.Gauge(inputs["construction_cost"] * share, inputs["detection_size"] / quality)


def _catalogued_gauge(inputs: Values, row: Values) -> engine.Gauge:
    curve = inputs["detection_size"], inputs["initial_size"], row["exponent"]
    detection = engine.Detection(*curve) if row["exponent"] else None
    return engine.Gauge(row["price"], row["noise"], row["bias"] or 0, detection)


def _gauges(inputs: Values) -> list[tuple[Values, Technique]]:
    if inputs["offer"] == Offer.CATALOGUE:
        rows = own(inputs, "techniques")
        return [({"name": row["name"]}, _catalogued_gauge(inputs, row)) for row in rows]
    qualities = QUALITIES if inputs["offer"] == Offer.QUALITIES else [inputs["quality"]]
    return [({"quality": each}, gauge_of_quality(inputs, each)) for each in qualities]


def _defect_brief(inputs: Values) -> Brief:
    construction = inputs["construction_cost"]
    defect = engine.Defect(
        growth_mean=inputs["growth_pct"] / 100,
        growth_deviation=inputs["growth_deviation_pct"] / 100,
        abruptness=inputs["abruptness"],
        start=inputs["initial_size"],
        harmless_size=inputs["harmless_size"],
        failure_exponent=inputs["failure_exponent"],
        repair_cost_a_size=construction * inputs["repair_weight"] / inputs["reference_size"],
        failure_cost=construction * inputs["failure_weight"],
    )
    factors = THRESHOLD_FACTORS if inputs["searches_threshold"] else [1]
    chances = [each * inputs["acceptable_pct"] / 100 for each in factors]
    thresholds = [defect.size_at(each) for each in chances if each < 1]
    return Brief(inputs, defect, _gauges(inputs), thresholds)


def _graded_brief(inputs: Values, component: engine.GradedComponent, threshold: int) -> Brief:
    """A threshold of 0 stands for all that are possible."""
    grades = len(component.yearly_matrix)
    raters = [
        (
            {"name": row["name"]},
            engine.Rater.off_by_one(
                row["price"], grades, row["too_good_pct"] / 100, row["too_bad_pct"] / 100
            ),
        )
        for row in own(inputs, "techniques")
    ]
    thresholds = [threshold] if threshold else range(component.start + 1, grades)
    return Brief(inputs, component, raters, thresholds)


def typed_brief(inputs: Values) -> Brief:
    """For the subjects that need no inventory."""
    if inputs["subject"] == Subject.DEFECT:
        return _defect_brief(inputs)
    moves = np.diag(_column(inputs, "worsening_pct")[:-1] / 100, k=1)
    component = engine.GradedComponent(
        moves + np.diag(1 - moves.sum(axis=1)),
        _column(inputs, "failure_pct") / 100,
        _column(inputs, "repair_cost"),
        inputs["failure_cost"],
    )
    return _graded_brief(inputs, component, (own(inputs, "threshold") or 1) - 1)


def fitted_brief(inputs: Values, chain: markov.ChainFit, quantity: float) -> Brief:
    repairs = _column(inputs, "fixed_cost") + quantity * _column(inputs, "unit_cost")
    component = engine.GradedComponent(
        markov.transition_matrices(chain.generator, np.ones(1))[0],
        _column(inputs, "failure_pct") / 100,
        repairs,
        float(own(inputs, "failure_multiple") * repairs[-1]),
        int(own(inputs, "restored")),
    )
    return _graded_brief(inputs, component, int(own(inputs, "threshold") or 0))

"""These functions turn an inspection study's inputs into what the engine takes."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from models_engine import markov
from models_engine.progress import Progress, unreported
from models_engine.studies import inspection as engine
from scenarios.studies.inspection.schema.inputs import (
    PER_YEARS,
    FittedComponent,
    GradingTechnique,
    GrowingDefect,
    Inputs,
    MeasuringTechnique,
    TechniqueSearch,
    TypedComponent,
)
from scenarios.studies.inspection.schema.outcome import TriedTechnique

QUALITIES = (2, 3, 4, 5, 6, 7, 8, 10, 16, 32, 64, 128, 256, 512)
THRESHOLD_FACTORS = (0.001, 0.01, 0.1, 1, 3, 10)
"""A search for the threshold multiplies the acceptable probability of failure by these."""

Technique = engine.Gauge | engine.Rater


@dataclass(frozen=True)
class PolicyModelInputs:
    """The engine solves one subject under every technique, threshold and interval."""

    inputs: Inputs
    subject: engine.Defect | engine.GradedComponent
    techniques: Sequence[Technique]
    descriptions: list[TriedTechnique]
    """The result stores these records, one for each of `techniques`."""
    thresholds: Sequence[float]

    @property
    def limits(self) -> engine.Limits:
        most_failures = self.inputs.most_failures
        return engine.Limits(
            self.inputs.ceiling_months or inf,
            inf if most_failures is None else most_failures / PER_YEARS,
        )

    def policies(self) -> list[engine.Policy]:
        return [
            engine.Policy(technique, years, threshold)
            for technique in self.techniques
            for threshold in self.thresholds
            for years in range(self.inputs.shortest_years, self.inputs.longest_years + 1)
        ]

    def solve(
        self, policies: Sequence[engine.Policy], progress: Progress = unreported
    ) -> list[engine.Performance]:
        if isinstance(self.subject, engine.Defect):
            return engine.solve_defect(self.subject, policies, self.inputs.discount_rate, progress)
        return engine.solve_grades(self.subject, policies, self.inputs.discount_rate)


def gauge_of_quality(defect: GrowingDefect, quality: float) -> engine.Gauge:
    share = defect.inspection_weight * quality / defect.reference_quality
    return engine.Gauge(defect.construction_cost * share, defect.detection_size / quality)


def _catalogued_gauge(defect: GrowingDefect, technique: MeasuringTechnique) -> engine.Gauge:
    detection = None
    if technique.exponent:
        detection = engine.Detection(defect.detection_size, defect.initial_size, technique.exponent)
    return engine.Gauge(technique.price, technique.noise, technique.bias or 0, detection)


def _described(catalogue: Sequence[MeasuringTechnique | GradingTechnique]) -> list[TriedTechnique]:
    return [TriedTechnique(name=technique.name, price=technique.price) for technique in catalogue]


def _gauges(defect: GrowingDefect) -> tuple[list[engine.Gauge], list[TriedTechnique]]:
    if defect.uses_catalogue:
        gauges = [_catalogued_gauge(defect, technique) for technique in defect.techniques]
        return gauges, _described(defect.techniques)
    qualities = QUALITIES if defect.offer == TechniqueSearch.QUALITIES else [defect.quality]
    gauges = [gauge_of_quality(defect, quality) for quality in qualities]
    return gauges, [
        TriedTechnique(quality=quality, price=gauge.price)
        for quality, gauge in zip(qualities, gauges, strict=True)
    ]


def defect_model(inputs: Inputs, defect: GrowingDefect) -> PolicyModelInputs:
    subject = engine.Defect(
        growth_mean=defect.growth_pct / 100,
        growth_deviation=defect.growth_deviation_pct / 100,
        abruptness=defect.abruptness,
        start=defect.initial_size,
        harmless_size=defect.harmless_size,
        failure_exponent=defect.failure_exponent,
        repair_cost_a_size=defect.construction_cost * defect.repair_weight / defect.reference_size,
        failure_cost=defect.construction_cost * defect.failure_weight,
    )
    factors = THRESHOLD_FACTORS if defect.searches_threshold else [1]
    chances = [factor * defect.acceptable_pct / 100 for factor in factors]
    thresholds = [subject.size_at(chance) for chance in chances if chance < 1]
    return PolicyModelInputs(inputs, subject, *_gauges(defect), thresholds)


def _graded_model(
    inputs: Inputs,
    subject: engine.GradedComponent,
    catalogue: Sequence[GradingTechnique],
    threshold: int | None,
) -> PolicyModelInputs:
    """With no state given as the threshold, try every state worse than a repair gives."""
    state_count = len(subject.yearly_matrix)
    raters = [
        engine.Rater.off_by_one(
            technique.price, state_count, technique.too_good_pct / 100, technique.too_bad_pct / 100
        )
        for technique in catalogue
    ]
    thresholds = [threshold] if threshold else range(subject.start + 1, state_count)
    return PolicyModelInputs(inputs, subject, raters, _described(catalogue), thresholds)


def typed_model(inputs: Inputs, component: TypedComponent) -> PolicyModelInputs:
    grades = component.grades
    moves = np.diag([(grade.worsening_pct or 0) / 100 for grade in grades[:-1]], k=1)
    subject = engine.GradedComponent(
        moves + np.diag(1 - moves.sum(axis=1)),
        np.array([grade.failure_pct / 100 for grade in grades]),
        np.array([grade.repair_cost for grade in grades]),
        component.failure_cost,
    )
    threshold = component.threshold - 1 if component.threshold else None
    return _graded_model(inputs, subject, component.techniques, threshold)


def fitted_model(
    inputs: Inputs, component: FittedComponent, chain: markov.ChainFit, quantity: float
) -> PolicyModelInputs:
    """Model a component of this quantity, which ages by this chain."""
    grades = component.grades
    repair_costs = np.array([grade.fixed_cost + quantity * grade.unit_cost for grade in grades])
    subject = engine.GradedComponent(
        markov.transition_matrices(chain.generator, np.ones(1))[0],
        np.array([grade.failure_pct / 100 for grade in grades]),
        repair_costs,
        float(component.failure_multiple * repair_costs[-1]),
        component.restored,
    )
    return _graded_model(inputs, subject, component.techniques, component.threshold)

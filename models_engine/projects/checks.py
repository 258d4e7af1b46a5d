"""Refuses a portfolio whose pieces do not fit together, before any arithmetic hides the fault."""

import numpy as np

from models_engine.projects.portfolio import PartCohort, Portfolio, Treatment
from models_engine.projects.terms import LONGEST_WINDOW_YEARS, Ban, Pin, ProjectTerms


def check_portfolio(portfolio: Portfolio) -> None:
    """Raise a ValueError that names the first fault found."""
    if not (portfolio.trades and any(len(cohort.structure) for cohort in portfolio.cohorts)):
        raise ValueError("A portfolio needs a trade and a part.")
    if not 1 <= portfolio.steps <= LONGEST_WINDOW_YEARS:
        raise ValueError(f"The planning window lasts from 1 to {LONGEST_WINDOW_YEARS} years.")
    if not np.all(np.isfinite(portfolio.area) & (portfolio.area >= 0)):
        raise ValueError("Every structure needs an area of 0 or more.")
    shape = portfolio.steps, len(portfolio.area)
    if any(trade.inspections.shape != shape for trade in portfolio.trades):
        raise ValueError("Each trade needs its inspections by (year, structure).")
    class_trade = np.full(len(portfolio.area), -1)
    for cohort in portfolio.cohorts:
        _check_cohort(portfolio, cohort)
        if cohort.grade_classes is not None:
            if not np.isin(class_trade[cohort.structure], (-1, cohort.trade)).all():
                raise ValueError("The parts that set a structure's class must be of one trade.")
            class_trade[cohort.structure] = cohort.trade
    for treatment in portfolio.treatments:
        _check_treatment(portfolio, treatment)


def check_terms(portfolio: Portfolio, terms: ProjectTerms) -> None:
    """Raise a ValueError if the terms name a year, structure, class or centre that is not there."""
    steps, structures = range(portfolio.steps), range(len(portfolio.area))
    for pin in terms.pins:
        if pin.treatment not in range(len(portfolio.treatments)) or (pin.price or 0) < 0:
            raise ValueError("A pin needs one of the treatments, and a price of 0 or more.")
    orders: list[Pin | Ban] = [*terms.pins, *terms.bans]
    for order in orders:
        if order.structure not in structures or (order.step or 0) not in steps:
            raise ValueError("An order must name one of the structures, and a year of the window.")
    for target in terms.targets:
        if not target.steps or not all(-len(steps) <= step < len(steps) for step in target.steps):
            raise ValueError("A target's years must lie in the planning window.")
    for measure in (terms.minimised, *(target.measure for target in terms.targets)):
        if measure and not set(measure.classes or ()) <= set(range(portfolio.classes)):
            raise ValueError("A measure names a class that no part sets.")
    if terms.centre_shares is not None and (
        portfolio.centre is None
        or not np.isin(portfolio.centre, range(len(terms.centre_shares))).all()
    ):
        raise ValueError("With shares by centre, every structure needs one of those centres.")


def _check_cohort(portfolio: Portfolio, cohort: PartCohort) -> None:
    if cohort.trade not in range(len(portfolio.trades)):
        raise ValueError("A cohort belongs to a trade that is not there.")
    if np.any((cohort.structure < 0) | (cohort.structure >= len(portfolio.area))):
        raise ValueError("A part belongs to a structure that is not there.")
    if np.any(np.diff(cohort.grade_indicators) <= 0):
        raise ValueError("Each grade needs a higher indicator than the one before.")
    if cohort.grade_classes is not None and len(cohort.grade_classes) != len(
        cohort.grade_indicators
    ):
        raise ValueError("Parts that set the class need one for each grade.")


def _check_treatment(portfolio: Portfolio, treatment: Treatment) -> None:
    if treatment.lead_years < 0 or not np.all(treatment.fixed_sum >= 0):
        raise ValueError("A treatment's lead time and fixed sum cannot be negative.")
    for number in (*treatment.effects, *treatment.seen_ranges):
        is_foreign = portfolio.cohorts[number].trade != treatment.trade
        if is_foreign and not treatment.replaces_structure:
            raise ValueError("Only a replacement may concern the parts of another trade.")
    for number, effect in treatment.effects.items():
        cohort = portfolio.cohorts[number]
        shape = len(cohort.grade_indicators), len(cohort.structure)
        if len(effect.leaves) != shape[0] or effect.prices.shape != shape:
            raise ValueError("An effect needs a result by grade, and prices by (grade, part).")
        if not np.all(np.isfinite(effect.prices) & (effect.prices >= 0)):
            raise ValueError("Every price must be a number, of 0 or more.")
        if not 0 <= effect.ageing_factor <= 1:
            raise ValueError("Protection multiplies ageing by a factor from 0 to 1.")
        if treatment.may_stand and (effect.protected_years or treatment.replaces_structure):
            raise ValueError("A treatment that protects or replaces cannot be standing.")

"""A hindcast forecasts from past years, on what was known then, and compares with what came.

See docs/methods/odds.md.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import FloatArray, IntArray
from models_engine.markov.chain import ChainFit
from models_engine.markov.drift import PaceError, learnt_drift
from models_engine.markov.measures import Total, Worsening, class_crossings
from models_engine.markov.pairs import Pairs, PastWorks, Visits, pair_across, pair_visits
from models_engine.markov.together import Parts, together_factors
from models_engine.progress import Progress, unreported

FIRST_ORIGIN_YEARS = 4
"""The first fit has two usual cycles of inspections to learn from."""
STEP_YEARS = 2
YEARS_AHEAD = (2, 4, 6)
"""Further ahead, many parts that fell have been mended and left out, which biases the outcome."""
FEWEST_NEW_PAIRS = 100
"""An origin has this many pairs of inspections to learn from that the one before had not."""
FEWEST_PAIRS = 30
"""A kind is fitted on at least this many pairs, and a case follows at least as many subjects."""
FEWEST_FALLS = 5
"""A case that expects fewer falls has a band from about nothing, and so tests nothing."""


@dataclass(frozen=True)
class History:
    """These are all the visits to one kind of part, and the works on it."""

    name: str
    visits: Visits
    works: PastWorks | None
    structure_of: Callable[[IntArray], IntArray]
    """This gives the structure of each of some components."""
    fit: Callable[[Pairs, int], ChainFit | None]
    """This fits the pairs known at the end of a year, or gives None if it cannot."""


@dataclass(frozen=True)
class Siblings:
    """These kinds are graded on one scale, and age together where they share a structure."""

    name: str
    kinds: Sequence[History]
    classes: IntArray | None = None
    """If a structure's class is its worst part's, this gives each state's class, rising from 0."""


@dataclass(frozen=True)
class Case:
    """A case sets one forecast, made at the end of `origin`, beside what was seen."""

    origin: int
    years_ahead: int
    subject: str
    """This names the kind whose parts worsened, or the siblings whose structures changed class."""
    is_of_structures: bool
    by_area: bool
    drift: float
    total: Total
    error: PaceError | None = None


@dataclass(frozen=True)
class Hindcast:
    cases: Sequence[Case]
    drift: float
    """This is learnt from all the cases, for forecasts made today."""


def hindcast(
    groups: Sequence[Siblings],
    area_of: Callable[[IntArray], FloatArray],
    progress: Progress = unreported,
) -> Hindcast:
    """Forecast from each origin that the history allows. `area_of` gives structures' deck areas."""
    pairs = [[pair_visits(kind.visits, kind.works) for kind in group.kinds] for group in groups]
    origins = origin_years([of_kind for of_group in pairs for of_kind in of_group])
    cases: list[Case] = []
    for done, origin in enumerate(origins):
        errors = [case.error for case in cases if case.error and case.error.seen_by <= origin]
        drift = learnt_drift(errors)
        for group, of_group in zip(groups, pairs, strict=True):
            progress(done / len(origins))
            cases += _cases_from(origin, group, of_group, area_of, drift)
    return Hindcast(cases, learnt_drift(case.error for case in cases if case.error))


def origin_years(pairs: Sequence[Pairs]) -> list[int]:
    """Return the years to forecast from. Later data adds origins, and never moves one."""
    usable = [of_kind.pure_deterioration() for of_kind in pairs]
    if not sum(map(len, usable)):
        return []
    ends = np.concatenate([of_kind.end_year for of_kind in usable])
    origins, learnt = [], 0
    previous = int(np.concatenate([of_kind.start_year for of_kind in usable]).min())
    for year in range(previous + FIRST_ORIGIN_YEARS, int(ends.max())):
        known = int((ends < year + 1).sum())
        if year >= previous + STEP_YEARS and known >= learnt + FEWEST_NEW_PAIRS:
            origins.append(year)
            previous, learnt = year, known
    return origins


def _cases_from(
    origin: int,
    group: Siblings,
    pairs: Sequence[Pairs],
    area_of: Callable[[IntArray], FloatArray],
    drift: float,
) -> Iterator[Case]:
    kinds, known = [], []
    for kind, of_kind in zip(group.kinds, pairs, strict=True):
        early = of_kind.where(of_kind.end_year < origin + 1)
        fit = kind.fit(early, origin) if (~early.is_disturbed).sum() >= FEWEST_PAIRS else None
        if fit is not None and len(fit.rates):
            kinds.append(kind)
            known.append(Parts(early, kind.structure_of(early.component), fit))
    if not kinds:
        return
    factors = together_factors(known) if group.classes is not None else None
    for ahead in YEARS_AHEAD:
        later = []
        for kind, fitted in zip(kinds, known, strict=True):
            window = origin + ahead - STEP_YEARS + 1, origin + ahead + 1
            across = pair_across(kind.visits, kind.works, origin + 1, window)
            later.append(Parts(across, kind.structure_of(across.component), fitted.fit))
            if len(ageing := later[-1].where(~across.is_disturbed)) < FEWEST_PAIRS:
                continue
            worsening = Worsening(ageing)
            if _is_telling(total := worsening.total(drift)):
                error = PaceError(origin, origin + ahead, *worsening.pace_error())
                yield Case(origin, ahead, kind.name, False, False, drift, total, error)
        if factors is None or group.classes is None:
            continue
        structures, numbered = _undisturbed(later)
        if len(structures) < FEWEST_PAIRS:
            continue
        present = [place for place, parts in enumerate(numbered) if len(parts)]
        crossings = class_crossings(
            [numbered[place] for place in present],
            factors[present],
            group.classes,
            area_of(structures),
            drift,
        )
        for by_area, total in crossings:
            if _is_telling(total):
                yield Case(origin, ahead, group.name, True, by_area, drift, total)


def _is_telling(total: Total) -> bool:
    return total.at_risk >= FEWEST_PAIRS and total.expected_falls >= FEWEST_FALLS


def _undisturbed(kinds: Sequence[Parts]) -> tuple[IntArray, list[Parts]]:
    """Return the structures of which no part improved or had works, and their parts renumbered."""
    structures = np.setdiff1d(
        np.concatenate([parts.structure for parts in kinds]),
        np.concatenate([parts.structure[parts.pairs.is_disturbed] for parts in kinds]),
    )
    kept = [parts.where(np.isin(parts.structure, structures)) for parts in kinds]
    return structures, [
        Parts(parts.pairs, np.searchsorted(structures, parts.structure), parts.fit)
        for parts in kept
    ]

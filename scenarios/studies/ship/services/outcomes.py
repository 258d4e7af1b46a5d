"""What a ship collision study stores of each method: plain figures for the sets worth showing."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from models_engine.progress import Progress, part_of
from models_engine.studies.ship import Barrier, Crossing, aashto, feasibility, uncertainty
from models_engine.studies.ship.internal import Chosen, Factors, Option, count_sets, impacts
from scenarios.questions.schema import Values

RANKED = 5
SPREAD = (0.05, 0.95)
CURVE_POINTS = 41
FURTHEST_CURVE = 20
"""Times today's traffic."""


@dataclass(frozen=True)
class Case:
    crossing: Crossing
    options: Sequence[Option]
    limit: float
    cases: Factors
    ranges: uncertainty.Ranges

    def taken(self, chosen: Sequence[int]) -> list[Any]:
        return [self.options[each] for each in chosen]


def by_feasibility(case: Case, progress: Progress) -> Values:
    crossing = case.crossing
    barriers = [each for each in case.options if isinstance(each, Barrier)]
    ranked = feasibility.search(crossing, barriers, RANKED)
    shown = [each for each in [*ranked, *((n,) for n in range(len(barriers)))] if each]
    rows = _rows(feasibility, case, shown, progress)
    lead = rows[0]["options"] if rows else None
    piers = [
        _figures(feasibility.unprotected(crossing, [place]))
        | {"geometric": feasibility.geometric_chance(pier, crossing.mean_length_m)}
        for place, pier in enumerate(crossing.piers)
    ]
    return {
        "sets": rows,
        "count": count_sets(barriers),
        "best": list(ranked[0]),
        "piers": piers,
        "bare": _figures(feasibility.unprotected(crossing, range(len(crossing.piers)))),
        "lead": _sensitivity(feasibility, case, lead),
    }


def by_aashto(case: Case, progress: Progress) -> Values:
    crossing = case.crossing
    found = aashto.search(crossing, case.options, case.limit, RANKED, part_of(progress, 0, 0.4))
    best, compliant = found.ranked[0], found.cheapest_compliant
    needed = found.safest if compliant is None else compliant
    shown = [(), needed, *found.ranked, *((n,) for n in range(len(case.options)))]
    rows = _rows(aashto, case, shown, part_of(progress, 0.4, 1))
    advised = needed or best
    nearest = max(rows, key=lambda row: (row["ratio"] or 0, bool(row["options"])))
    lead = advised or nearest["options"] or None
    terms = impacts(crossing)
    arrays = vars(terms) | {"collapse": terms.collapse(), "frequency": terms.frequency()}
    protected = impacts(crossing, case.taken(advised)).frequency()
    return {
        "sets": rows,
        "count": count_sets(case.options),
        "best": list(best),
        "compliant": None if compliant is None else list(compliant),
        "safest": list(found.safest),
        "advised": list(advised),
        "terms": {name: each.tolist() for name, each in arrays.items()},
        "piers": terms.frequency().sum(axis=1).tolist(),
        "piers_protected": protected.sum(axis=1).tolist(),
        "lead": _sensitivity(aashto, case, lead),
    }


def row_of(method: Values, chosen: Sequence[int]) -> Values:
    """The stored figures of one of a method's sets."""
    return next(each for each in method["sets"] if each["options"] == list(chosen))


def _figures(appraisal: Any) -> Values:
    figures = {name: float(each[0]) for name, each in vars(appraisal).items()}
    benefit, cost = float(appraisal.benefit[0]), figures["cost"]
    return figures | {"net": benefit - cost, "ratio": benefit / cost if cost else None}


def _rows(method: Any, case: Case, shown: Sequence[Chosen], progress: Progress) -> list[Values]:
    """By falling net benefit."""
    rows, distinct = [], list(dict.fromkeys(shown))
    for done, chosen in enumerate(distinct):
        progress(done / len(distinct))
        taken = case.taken(chosen)
        drawn = method.appraise(case.crossing, taken, case.cases)
        row = _figures(method.appraise(case.crossing, taken)) | {
            "options": list(chosen),
            "break_even": method.break_even_transits(case.crossing, taken),
            "chance_pays": float((drawn.net > 0).mean()) if chosen else None,
            "net_spread": np.quantile(drawn.net, SPREAD).tolist(),
        }
        if method is aashto:
            row["chance_meets"] = float((drawn.frequency <= case.limit).mean())
            row["frequency_spread"] = np.quantile(drawn.frequency, SPREAD).tolist()
        rows.append(row)
    return sorted(rows, key=lambda row: (-row["net"], len(row["options"])))


def _sensitivity(method: Any, case: Case, chosen: Sequence[int] | None) -> Values | None:
    """One set's net benefit against traffic, and at the ends of each uncertain input."""
    if chosen is None:
        return None
    crossing, taken = case.crossing, case.taken(chosen)
    break_even = method.break_even_transits(crossing, taken) or 0
    furthest = max(2 * crossing.transits, 1.25 * break_even)
    if furthest > FURTHEST_CURVE * crossing.transits:
        furthest = 2 * crossing.transits
    transits = np.linspace(0, furthest, CURVE_POINTS).tolist()
    nets = [float(method.appraise(crossing.with_transits(n), taken).net[0]) for n in transits]
    ends = method.appraise(crossing, taken, uncertainty.one_at_a_time(case.ranges))
    return {
        "options": list(chosen),
        "transits": transits,
        "nets": nets,
        "swings": ends.net.reshape(-1, 2).tolist(),
    }

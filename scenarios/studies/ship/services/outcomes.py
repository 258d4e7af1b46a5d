"""These functions run both methods, and keep the figures of the sets that are worth showing."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.progress import Progress, part_of
from models_engine.studies.ship import Barrier, Crossing, aashto, feasibility, uncertainty
from models_engine.studies.ship.internal import (
    AS_STATED,
    Balance,
    Chosen,
    Factors,
    Impacts,
    Option,
    count_sets,
    impacts,
)
from scenarios.studies.ship.schema.outcome import (
    AashtoOutcome,
    AashtoSet,
    FeasibilityOutcome,
    FeasibilityPier,
    FeasibilitySet,
    FeasibilityValues,
    ImpactTerms,
    ProtectionValues,
    ScoredSet,
    SetSensitivity,
    SetT,
)
from scenarios.studies.ship.services.model_inputs import CollisionModelInputs

RANKED = 5
SPREAD = (0.05, 0.95)
CURVE_POINTS = 41
FURTHEST_CURVE = 20
"""The curve against traffic reaches a break-even of up to this many times today's traffic."""

OptionT = TypeVar("OptionT", bound=Option)


def by_feasibility(model: CollisionModelInputs, progress: Progress) -> FeasibilityOutcome:
    crossing = model.crossing
    barriers = [option for option in model.options if isinstance(option, Barrier)]

    def score(chosen: Chosen) -> FeasibilitySet:
        taken = [barriers[place] for place in chosen]
        stated = feasibility.appraise(crossing, taken)
        drawn = feasibility.appraise(crossing, taken, model.cases)
        scored = _scored(chosen, stated, drawn, feasibility.break_even_transits(crossing, taken))
        return FeasibilitySet(**dict(scored) | dict(_feasibility_values(stated)))

    ranked = feasibility.search(crossing, barriers, RANKED)
    shown = [chosen for chosen in [*ranked, *_alone(barriers)] if chosen]
    sets = _by_net_benefit(score, shown, progress)
    piers = [
        FeasibilityPier(
            geometric=feasibility.geometric_chance(pier, crossing.mean_length_m),
            **dict(_feasibility_values(feasibility.unprotected(crossing, [place]))),
        )
        for place, pier in enumerate(crossing.piers)
    ]
    return FeasibilityOutcome(
        sets=sets,
        count=count_sets(barriers),
        best=list(ranked[0]),
        lead=_sensitivity(model, feasibility.appraise, barriers, sets[0]) if sets else None,
        piers=piers,
        bare=_feasibility_values(feasibility.unprotected(crossing, range(len(crossing.piers)))),
    )


def by_aashto(model: CollisionModelInputs, progress: Progress) -> AashtoOutcome:
    crossing, options = model.crossing, model.options

    def score(chosen: Chosen) -> AashtoSet:
        taken = [options[place] for place in chosen]
        stated = aashto.appraise(crossing, taken)
        drawn = aashto.appraise(crossing, taken, model.cases)
        return AashtoSet(
            frequency=stated.frequency[0],
            chance_meets=(drawn.frequency <= model.limit).mean(),
            frequency_spread=_spread(drawn.frequency),
            **dict(_scored(chosen, stated, drawn, aashto.break_even_transits(crossing, taken))),
        )

    found = aashto.search(crossing, options, model.limit, RANKED, part_of(progress, 0, 0.4))
    best, compliant = found.ranked[0], found.cheapest_compliant
    needed = found.safest if compliant is None else compliant
    shown = [(), needed, *found.ranked, *_alone(options)]
    sets = _by_net_benefit(score, shown, part_of(progress, 0.4, 1))
    advised = list(needed or best)
    if advised:
        lead = next(scored for scored in sets if scored.options == advised)
    else:
        lead = max(sets, key=lambda scored: (scored.ratio or 0, bool(scored.options)))
    unprotected = impacts(crossing)
    protected = impacts(crossing, [options[place] for place in advised])
    return AashtoOutcome(
        sets=sets,
        count=count_sets(options),
        best=list(best),
        lead=_sensitivity(model, aashto.appraise, options, lead) if lead.options else None,
        compliant=None if compliant is None else list(compliant),
        safest=list(found.safest),
        advised=advised,
        terms=_impact_terms(unprotected),
        piers=unprotected.frequency().sum(axis=1).tolist(),
        piers_protected=protected.frequency().sum(axis=1).tolist(),
    )


def _alone(options: Sequence[Option]) -> list[Chosen]:
    """Return the sets that hold a single option."""
    return [(place,) for place in range(len(options))]


def _by_net_benefit(
    score: Callable[[Chosen], SetT], shown: Iterable[Chosen], progress: Progress
) -> list[SetT]:
    """Score each distinct set, and sort them by falling net benefit, then by size."""
    sets, distinct = [], list(dict.fromkeys(shown))
    for done, chosen in enumerate(distinct):
        progress(done / len(distinct))
        sets.append(score(chosen))
    return sorted(sets, key=lambda scored: (-scored.net, len(scored.options)))


def _spread(drawn: FloatArray) -> tuple[float, float]:
    low, high = np.quantile(drawn, SPREAD).tolist()
    return low, high


def _present_values(stated: Balance) -> ProtectionValues:
    benefit, cost = stated.benefit[0], stated.cost[0]
    return ProtectionValues(
        risk=stated.risk[0],
        residual=stated.residual[0],
        cost=cost,
        net=benefit - cost,
        ratio=benefit / cost if cost else None,
    )


def _scored(chosen: Chosen, stated: Balance, drawn: Balance, break_even: float | None) -> ScoredSet:
    return ScoredSet(
        options=list(chosen),
        break_even=break_even,
        chance_pays=(drawn.net > 0).mean() if chosen else None,
        net_spread=_spread(drawn.net),
        **dict(_present_values(stated)),
    )


def _feasibility_values(stated: feasibility.Appraisal) -> FeasibilityValues:
    return FeasibilityValues(
        destruction=stated.destruction[0],
        rebuilding_years=stated.rebuilding_years[0],
        stopped=stated.stopped[0],
        window_chance=stated.window_chance[0],
        losses=stated.losses[0],
        loss_cost=stated.loss_cost[0],
        **dict(_present_values(stated)),
    )


def _impact_terms(terms: Impacts) -> ImpactTerms:
    return ImpactTerms(
        transits=terms.transits.tolist(),
        aberrancy=terms.aberrancy.tolist(),
        geometric=terms.geometric.tolist(),
        speed_m_s=terms.speed_m_s.tolist(),
        force_mn=terms.force_mn.tolist(),
        resistance_mn=terms.resistance_mn.tolist(),
        unstopped=terms.unstopped.tolist(),
        collapse=terms.collapse().tolist(),
        frequency=terms.frequency().tolist(),
    )


def _sensitivity(
    model: CollisionModelInputs,
    appraise: Callable[[Crossing, Sequence[OptionT], Factors], Balance],
    options: Sequence[OptionT],
    scored: ScoredSet,
) -> SetSensitivity:
    """Follow one set's net benefit against traffic, and to the ends of each uncertain input."""
    crossing, taken = model.crossing, [options[place] for place in scored.options]
    furthest = max(2 * crossing.transits, 1.25 * (scored.break_even or 0))
    if furthest > FURTHEST_CURVE * crossing.transits:
        furthest = 2 * crossing.transits
    curve = np.linspace(0, furthest, CURVE_POINTS).tolist()
    nets = [
        appraise(crossing.with_transits(transits), taken, AS_STATED).net[0] for transits in curve
    ]
    ends = appraise(crossing, taken, uncertainty.one_at_a_time(model.ranges))
    swings = [(low, high) for low, high in ends.net.reshape(-1, 2).tolist()]
    return SetSensitivity(options=scored.options, transits=curve, nets=nets, swings=swings)

"""The hindcast on generated networks, whose drift and shared shocks are known."""

import numpy as np
import pytest

from models_engine.markov import pair_visits
from models_engine.markov.drift import USUAL_DRIFT, PaceError, learnt_drift
from models_engine.markov.internal import Parts, together_factors
from models_engine.markov.together import WorstParts
from tests.support.drifting import FIRST_YEAR, fitted, grades, hindcast_of, visits_of


def held(case):
    return case.total.low <= case.total.observed <= case.total.high


# Six spells say little of a wide drift, whose bands therefore hold less often than they should.
@pytest.mark.parametrize(("drift", "least"), [(0.2, 0.8), (0.5, 0.7)])
def test_bands_cover_at_about_their_rate(drift, least):
    found = [
        hindcast_of(grades(seed, drift, structures=600, years=36, parts=1)) for seed in range(10)
    ]
    cases = [case for hindcast in found for case in hindcast.cases]
    assert len(cases) > 300
    assert least <= np.mean(list(map(held, cases))) <= 0.97
    assert np.median([hindcast.drift for hindcast in found]) == pytest.approx(drift, rel=0.2)


def test_later_data_changes_no_earlier_case():
    states = grades(0, 0.3, structures=400, parts=2)
    early, late = hindcast_of(states[:15]).cases, hindcast_of(states).cases
    known = [case for case in late if case.origin + case.years_ahead <= FIRST_YEAR + 14]
    assert len(known) > 20
    assert [case for case in early if case.origin + case.years_ahead <= FIRST_YEAR + 14] == known


def test_with_too_little_history_the_drift_is_the_usual_one():
    found = hindcast_of(grades(0, structures=20, years=6))
    assert (found.cases, found.drift) == ([], pytest.approx(USUAL_DRIFT))


def test_the_drift_is_the_root_mean_square_with_the_usual_one_as_three_errors():
    errors = [PaceError(2000 + number, 2002, size, 0) for number, size in enumerate([0.5, -0.1])]
    assert learnt_drift(errors) == pytest.approx(np.sqrt((3 * 0.04 + 0.25 + 0.01) / 5))


def parts_of(states):
    pairs = [pair_visits(visits_of(states[:, part])) for part in range(states.shape[1])]
    return [Parts(own, own.component, fitted(own)) for own in pairs]


def test_independent_parts_are_not_corrected():
    assert np.all(together_factors(parts_of(grades(1))) == 1)


def test_the_correction_forecasts_how_many_other_structures_fall():
    learnt = parts_of(grades(1, structures=3000, shared=0.6))
    factors = together_factors(learnt)
    later = parts_of(grades(2, structures=20_000, years=2, shared=0.6))
    kinds = [
        Parts(own.pairs, own.structure, known.fit) for own, known in zip(later, learnt, strict=True)
    ]
    worst = WorstParts(kinds, 20_000)
    apart, corrected = (
        worst.beyond(own)[worst.start, np.arange(20_000)].sum() for own in (np.ones(5), factors[0])
    )
    fell = (worst.end > worst.start).sum()
    assert apart > 1.4 * fell
    assert abs(corrected - fell) < (apart - fell) / 2

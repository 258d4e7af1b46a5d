"""These functions appraise a m² of deck: its repairs, their sequence, its policy, its overlay."""

from collections.abc import Callable

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.studies import deck
from scenarios.studies.deck.schema import Inputs
from scenarios.studies.deck.schema.choices import CHARTED_RATES, RATINGS, LifeCycleCase
from scenarios.studies.deck.schema.outcome import (
    LifeCycle,
    NewDeck,
    OverlayAppraisal,
    RepairAppraisal,
    SequenceAppraisal,
    StatePolicy,
)
from scenarios.studies.deck.services import model_inputs

SEARCHED_RATES = np.arange(1, 61) / 200
"""The break-even rate is sought over the range that the form accepts."""
LISTED_SEQUENCES = 16

GainsAt = Callable[[deck.Terms], deck.Gains]


def new_deck(inputs: Inputs, benefit: float | None) -> NewDeck:
    """Appraise a new deck by the paper's method. With no `benefit`, each rate takes its floor."""
    terms, lines = model_inputs.paper_terms(inputs), model_inputs.lines_of(inputs)
    course = model_inputs.overlay_of(inputs)

    def benefit_on(terms: deck.Terms) -> float:
        return deck.line_floor(terms, lines) if benefit is None else benefit

    def worth_at(rate: float) -> deck.OverlayWorth:
        return deck.overlay(terms.at_rate(rate), lines, course, benefit_on(terms.at_rate(rate)))

    worth, sequences = worth_at(terms.rate), deck.sequences(terms, lines, benefit_on(terms))
    cases = {
        LifeCycleCase.BARE: worth.bare,
        LifeCycleCase.REBUILT: worth.rebuilt,
        LifeCycleCase.REPAIRED: sequences[0].life.built_for(course.construction_cost),
        LifeCycleCase.OVERLAID: worth.overlaid,
    }
    unrepaired = next(sequence for sequence in sequences if not sequence.repairs).life.balance
    by_rate = [worth_at(rate) for rate in CHARTED_RATES]
    return NewDeck(
        benefit=benefit_on(terms),
        floor=deck.line_floor(terms, lines),
        life_cycles={
            case: LifeCycle(
                ratings=life.ratings.round(3).tolist(),
                benefits=life.benefits,
                construction=life.construction,
                works=life.works,
                upkeep=life.upkeep,
                balance=life.balance,
            )
            for case, life in cases.items()
        },
        sequences=[
            SequenceAppraisal(
                ratings=[RATINGS[place] for place in sequence.repairs],
                years=list(sequence.years),
                life=len(sequence.life.ratings),
                benefits=sequence.life.benefits,
                costs=sequence.life.works + sequence.life.upkeep,
                gain=sequence.life.balance - unrepaired,
            )
            for sequence in sequences[:LISTED_SEQUENCES]
        ],
        overlay=OverlayAppraisal(
            closed=worth.gain_if_closed,
            rebuilt=worth.gain_if_rebuilt,
            closed_by_rate=[round(at_rate.gain_if_closed, 2) for at_rate in by_rate],
            rebuilt_by_rate=[round(at_rate.gain_if_rebuilt, 2) for at_rate in by_rate],
            break_even=deck.break_even_rate(
                lambda rate: worth_at(rate).gain_if_rebuilt, SEARCHED_RATES
            ),
        ),
    )


def gains_on_lines(lines: deck.Lines, benefit: float | None) -> GainsAt:
    return lambda terms: deck.line_gains(
        terms, lines, deck.line_floor(terms, lines) if benefit is None else benefit
    )


def gains_on_chain(matrix: FloatArray, benefit: float) -> GainsAt:
    def gains_at(terms: deck.Terms) -> deck.Gains:
        gains = deck.chain_gains(terms, deck.Decks.one_in_each_state(matrix, benefit))
        return deck.Gains(gains.user_benefit[0], gains.upkeep_saved[0], gains.cost)

    return gains_at


def repairs(terms: deck.Terms, gains_at: GainsAt) -> list[RepairAppraisal]:
    """Appraise the repair of each class that has one, and list them from the highest return."""
    gains = gains_at(terms)
    by_rate = np.array([gains_at(terms.at_rate(rate)).returns for rate in CHARTED_RATES])
    appraisals = [
        RepairAppraisal(
            condition_class=place,
            result=int(terms.repair_results[place]),
            cost=float(gains.cost[place]),
            upkeep_saved=float(gains.upkeep_saved[place]),
            user_benefit=float(gains.user_benefit[place]),
            net=float(gains.net[place]),
            return_on_cost=float(gains.returns[place]),
            by_rate=by_rate[:, place].round(4).tolist(),
        )
        for place in terms.repairs.tolist()
    ]
    return sorted(appraisals, key=lambda repair: -repair.return_on_cost)


def policy(terms: deck.Terms, matrix: FloatArray, benefit: float) -> list[StatePolicy]:
    """Return the best action in each state, the closed one last, for a deck not yet repaired."""
    decks = deck.Decks.one_in_each_state(matrix, benefit)
    values = deck.optimal_policy(terms, decks).values(decks.classes, 0 * decks.classes)
    shares, upkeep = np.append(terms.benefit_shares, 0), np.append(terms.upkeep, 0)
    return [
        StatePolicy(
            action=deck.Action(int(by_action.argmax())),
            value=float(by_action.max()),
            gain=float(by_action.max() - by_action[deck.Action.WAIT]),
            share=float(shares[state]),
            upkeep=float(upkeep[state]),
        )
        for state, by_action in enumerate(values.T)
    ]

"""What is stored of one m² of deck: its repairs, their best sequence, its policy, its overlay."""

from collections.abc import Callable

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.studies import deck
from scenarios.questions.schema import Values
from scenarios.studies.deck.services import classes

CHARTED_RATES = np.arange(1, 21) / 100
SEARCHED_RATES = np.arange(1, 61) / 200
"""The range that the form accepts."""
LISTED_SEQUENCES = 16

GainsAt = Callable[[deck.Terms], deck.Gains]


def on_lines(inputs: Values, benefit: float | None) -> Values:
    """The paper's method. With no `benefit`, each rate takes its own floor."""
    terms, lines = classes.paper_terms(inputs), classes.lines_of(inputs)
    course = classes.overlay_of(inputs)

    def benefit_on(terms: deck.Terms) -> float:
        return deck.line_floor(terms, lines) if benefit is None else benefit

    def worth_at(rate: float) -> deck.OverlayWorth:
        return deck.overlay(terms.at_rate(rate), lines, course, benefit_on(terms.at_rate(rate)))

    worth, sequences = worth_at(terms.rate), deck.sequences(terms, lines, benefit_on(terms))
    lives = vars(worth) | {"repaired": sequences[0].life.built_for(course.construction_cost)}
    unrepaired = next(each for each in sequences if not each.repairs).life.balance
    curve = [worth_at(rate) for rate in CHARTED_RATES]
    return {
        "benefit": benefit_on(terms),
        "floor": deck.line_floor(terms, lines),
        "lives": {
            name: vars(each) | {"ratings": each.ratings.round(3).tolist(), "balance": each.balance}
            for name, each in lives.items()
        },
        "sequences": [
            {
                "ratings": [classes.RATINGS[place] for place in each.repairs],
                "years": list(each.years),
                "life": len(each.life.ratings),
                "benefits": each.life.benefits,
                "costs": each.life.works + each.life.upkeep,
                "gain": each.life.balance - unrepaired,
            }
            for each in sequences[:LISTED_SEQUENCES]
        ],
        "overlay": {
            "closed": worth.gain_if_closed,
            "rebuilt": worth.gain_if_rebuilt,
            "closed_by_rate": [round(each.gain_if_closed, 2) for each in curve],
            "rebuilt_by_rate": [round(each.gain_if_rebuilt, 2) for each in curve],
            "break_even": deck.break_even_rate(
                lambda rate: worth_at(rate).gain_if_rebuilt, SEARCHED_RATES
            ),
        },
    }


def gains_on_lines(lines: deck.Lines, benefit: float | None) -> GainsAt:
    return lambda terms: deck.line_gains(
        terms, lines, deck.line_floor(terms, lines) if benefit is None else benefit
    )


def gains_on_chain(matrix: FloatArray, benefit: float) -> GainsAt:
    def gains_at(terms: deck.Terms) -> deck.Gains:
        gains = deck.chain_gains(terms, deck.Decks.one_in_each_state(matrix, benefit))
        return deck.Gains(gains.user_benefit[0], gains.upkeep_saved[0], gains.cost)

    return gains_at


def repairs(terms: deck.Terms, gains_at: GainsAt) -> list[Values]:
    """From the highest return."""
    gains = gains_at(terms)
    by_rate = np.array([gains_at(terms.at_rate(rate)).returns for rate in CHARTED_RATES])
    parts = vars(gains) | {"net": gains.net, "return": gains.returns}
    rows = [
        {"class": place, "result": int(terms.repair_results[place])}
        | {name: float(values[place]) for name, values in parts.items()}
        | {"by_rate": by_rate[:, place].round(4).tolist()}
        for place in terms.repairs.tolist()
    ]
    return sorted(rows, key=lambda row: -row["return"])


def policy(terms: deck.Terms, matrix: FloatArray, benefit: float) -> list[Values]:
    """By state, the closed one last, for a deck that has had no repair yet."""
    decks = deck.Decks.one_in_each_state(matrix, benefit)
    values = deck.optimal_policy(terms, decks).values(decks.classes, 0 * decks.classes)
    shares, upkeep = np.append(terms.benefit_shares, 0), np.append(terms.upkeep, 0)
    return [
        {
            "action": int(each.argmax()),
            "value": float(each.max()),
            "gain": float(each.max() - each[deck.Action.WAIT]),
            "share": float(shares[state]),
            "upkeep": float(upkeep[state]),
        }
        for state, each in enumerate(values.T)
    ]

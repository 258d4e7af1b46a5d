"""Each kind's stock becomes a cohort of parts, in one of the engine's trades."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from models_engine.ageing_law import AgeingLaw
from models_engine.arrays import BoolArray, IntArray
from models_engine.projects.internal import PartCohort
from scenarios.ageing.models import AgeingModel
from scenarios.stock.kind_stock import KindStock
from scenarios.stock.laws import law_of


def trade_numbers(stocks: Sequence[KindStock]) -> dict[int | None, int]:
    """Number the trades of these stocks, by their ids.

    A structure's class must follow from one plan, so two trades that both grade it become one.
    """
    ids = list(dict.fromkeys(stock.kind.trade_id for stock in stocks))
    links = np.eye(len(ids), dtype=bool)
    grading = [stock for stock in stocks if stock.kind.scale.grades_structures]
    for stock in grading:
        for other in grading:
            cell = ids.index(stock.kind.trade_id), ids.index(other.kind.trade_id)
            if not links[cell]:
                links[cell] = stock.rows["structure"].isin(other.rows["structure"]).any()
    _count, numbers = connected_components(coo_array(links), directed=False)
    return dict(zip(ids, numbers.tolist(), strict=True))


def flagged_parts(stocks: Sequence[KindStock]) -> list[BoolArray]:
    """Return which parts are urgent today, for each stock.

    The flag S is on a whole inspection, so it is put down to the worst of the parts rated there.
    On an urgent structure, a part in its scale's worst state is urgent too, whatever its trade.
    """
    urgent = pd.concat([stock.rows[["structure", "indicator", "is_urgent"]] for stock in stocks])
    worst = urgent[urgent["is_urgent"]].groupby("structure")["indicator"].max()
    flagged = []
    for stock in stocks:
        indicator, urgency = stock.column("indicator"), stock.rows["structure"].map(worst)
        has_failed = indicator >= stock.kind.scale.states()[-1].indicator
        is_worst = stock.column("is_urgent") & (indicator >= urgency.to_numpy(float))
        flagged.append(is_worst | (has_failed & urgency.notna().to_numpy()))
    return flagged


def cohort_of(
    stock: KindStock, structure: IntArray, model: AgeingModel, years: range, stake: str
) -> PartCohort:
    """Return a stock's parts, not yet with their trade, their classes or their flags."""
    states, is_fitted = stock.kind.scale.states(), law_of(stock.kind).is_fitted
    return PartCohort(
        structure=structure,
        law=stock.law(model, years),
        grade_indicators=[grade.indicator for grade in states],
        last_seen=stock.column("state").astype(np.int64) if is_fitted else None,
        coefficient=stock.column("coefficient"),
        failing_from=stock.column("failing_from"),
        gravity=stock.gravity(stake).value,
        bears_on_stake=stock.bears_on(stake),
        urgent_grade=next((grade.state for grade in states if grade.is_urgent), None),
        renewed_law=_law_once_replaced(stock, model, years) if is_fitted else None,
    )


def _law_once_replaced(stock: KindStock, model: AgeingModel, years: range) -> AgeingLaw:
    """Return the law of parts whose structure is new, and so has every other part new too."""
    best = stock.kind.scale.states()[0].indicator
    others = stock.rows["others"].where(stock.rows["others"].isna(), best)
    rows = stock.rows.assign(year_built=years[0], known_year=years[0], state=0, others=others)
    return replace(stock, rows=rows).law(model, years)

"""What a new strategy's form opens on: the network as it stands, or a paper's case."""

import numpy as np
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.networks.models import Network
from models_engine.budget import Timing
from scenarios.questions.schema import Values
from scenarios.strategies.choices import AT_MOST, Measure, Question
from scenarios.strategies.forms.grids import Grades, rows_of
from scenarios.strategies.services.groups import USUAL_AREA_M2, Group
from scenarios.strategies.services.stock import graded_stock

BUDGET_A_M2 = 10
HANDBACK = rows_of([[30, 60, 5, 3, 2]])


def _bound(span: str, share_pct: float) -> Values:
    rest = dict.fromkeys(["from_year", "to_year", "final_pct"])
    return {"sense": AT_MOST, "share_pct": share_pct, "grades": span, **rest}


def papers() -> dict[str, tuple[str, Values]]:
    """As their authors ask them, so with no smoothing and no value for what is left."""
    first = timezone.localdate().year + 1
    bare: Values = {"scale": "iqoa", "kinds": [], "typed_count": 1, "stock_value_pct": 0}
    bare |= {"peak_pct": None, "change_pct": None, "first_year": first, "last_year": first + 19}
    bellaft = {
        "name": _("Motorway handback, after Bellaft (2016)"),
        "question": Question.TARGET.value,
        "handback": HANDBACK,
        "step_years": 5,
        "discount_pct": 0,
        "budget": 5_000_000,
        "title_typed1": _("Motorway bridges"),
        "area_typed1": 1_000_000,
        **dict.fromkeys(["weigh", "cost_unit"], Measure.AREA.value),
    }
    orcesi = {
        "name": _("Concrete bridges, after Orcesi and Crémona"),
        "question": Question.BOUNDS.value,
        "bounds": [_bound("2-2", 20), _bound("4-4", 5)],
        "moves": "S2",
        "timing": Timing.INSTEAD_OF_AGEING.value,
        "discount_pct": 0,
        "budget": 45_000_000,
        "title_typed1": _("Concrete bridges"),
        "count_typed1": 9000,
        "area_typed1": 9000 * USUAL_AREA_M2,
        "ageing_typed1": "concrete",
        "shares_typed1": rows_of([[15, 55, 18, 9, 3]]),
        **dict.fromkeys(["weigh", "cost_unit"], Measure.NUMBER.value),
    }
    return {
        "bellaft": (_("Bellaft's case"), bare | bellaft),
        "orcesi": (_("Orcesi and Crémona's case"), bare | orcesi),
    }


def as_it_stands(network: Network, grades: Grades, groups: list[Group]) -> Values:
    """Hand back no worse than last seen. Grades that works do not reach in bulk are left free."""
    seen = np.zeros(len(grades))
    for stock in graded_stock(network, groups) if groups else ():
        areas = stock.rows["deck_area_m2"].fillna(USUAL_AREA_M2).to_numpy(float)
        seen += np.bincount(stock.column("state").astype(np.int64), areas, len(grades))
    if not seen.any():
        target = HANDBACK if grades.is_iqoa else rows_of([[np.nan] * len(grades)])
        return {"handback": target, "budget": 5_000_000}
    results = [each.result_grade.state for group in groups for each in group.kind.actions.all()]
    or_worse = np.ceil(100 * seen[::-1].cumsum()[::-1] / seen.sum()).clip(max=100)
    or_worse[: max(results, default=0) + 1] = 100
    area = seen.sum() / len({each.kind for each in groups})
    return {
        "handback": rows_of([-np.diff(or_worse, append=0) + 0]),
        "bounds": [
            _bound(f"{len(grades) - 2}-{len(grades) - 1}", float(min(or_worse[-2] + 2, 100)))
        ]
        if len(grades) > 2
        else [],
        "budget": float(f"{BUDGET_A_M2 * area:.2g}"),
    }

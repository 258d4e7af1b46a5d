"""A new strategy's form opens on the network as it stands, or on a paper's case."""

import numpy as np
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.networks.models import Network
from scenarios.questions.schema import Values
from scenarios.strategies.schema.choices import BoundSense, SizeUnit, StrategyQuestion, Timing
from scenarios.strategies.schema.grades import Grades, form_rows
from scenarios.strategies.services.groups import USUAL_AREA_M2, ComponentGroup
from scenarios.strategies.services.stock import areas_by_grade

BUDGET_A_M2 = 10
HANDBACK = form_rows([[30, 60, 5, 3, 2]])


def _bound(span: str, share_pct: float) -> Values:
    rest = dict.fromkeys(["from_year", "to_year", "final_pct"])
    return {"sense": BoundSense.AT_MOST.value, "share_pct": share_pct, "grades": span, **rest}


def paper_cases() -> dict[str, tuple[str, Values]]:
    """Return each case's label and values. The papers use no smoothing and value no backlog."""
    first = timezone.localdate().year + 1
    bare: Values = {"scale": "iqoa", "kinds": [], "typed_count": 1, "stock_value_pct": 0}
    bare |= {"peak_pct": None, "change_pct": None, "first_year": first, "last_year": first + 19}
    bellaft = {
        "name": _("Motorway handback, after Bellaft (2016)"),
        "question": StrategyQuestion.TARGET.value,
        "handback": HANDBACK,
        "step_years": 5,
        "discount_pct": 0,
        "budget": 5_000_000,
        "title_typed1": _("Motorway bridges"),
        "area_typed1": 1_000_000,
        **dict.fromkeys(["weigh", "cost_unit"], SizeUnit.AREA.value),
    }
    orcesi = {
        "name": _("Concrete bridges, after Orcesi and Crémona"),
        "question": StrategyQuestion.BOUNDS.value,
        "bounds": [_bound("2-2", 20), _bound("4-4", 5)],
        "moves": "S2",
        "timing": Timing.INSTEAD_OF_AGEING.value,
        "discount_pct": 0,
        "budget": 45_000_000,
        "title_typed1": _("Concrete bridges"),
        "count_typed1": 9000,
        "area_typed1": 9000 * USUAL_AREA_M2,
        "ageing_typed1": "concrete",
        "shares_typed1": form_rows([[15, 55, 18, 9, 3]]),
        **dict.fromkeys(["weigh", "cost_unit"], SizeUnit.NUMBER.value),
    }
    return {
        "bellaft": (_("Bellaft's case"), bare | bellaft),
        "orcesi": (_("Orcesi and Crémona's case"), bare | orcesi),
    }


def as_it_stands(network: Network, grades: Grades, groups: list[ComponentGroup]) -> Values:
    """Propose to hand back shares no worse than those last seen.

    The grades to which the catalogue's works lead, and the better ones, are left free.
    """
    seen = areas_by_grade(network, groups, len(grades))
    if not seen.any():
        target = HANDBACK if grades.is_iqoa else form_rows([[np.nan] * len(grades)])
        return {"handback": target, "budget": 5_000_000}
    results = [action.result_grade.state for group in groups for action in group.kind.actions.all()]
    or_worse = np.ceil(100 * seen[::-1].cumsum()[::-1] / seen.sum()).clip(max=100)
    or_worse[: max(results, default=0) + 1] = 100
    area = seen.sum() / len({group.kind for group in groups})
    return {
        "handback": form_rows([-np.diff(or_worse, append=0) + 0]),
        "bounds": [
            _bound(f"{len(grades) - 2}-{len(grades) - 1}", float(min(or_worse[-2] + 2, 100)))
        ]
        if len(grades) > 2
        else [],
        "budget": float(f"{BUDGET_A_M2 * area:.2g}"),
    }

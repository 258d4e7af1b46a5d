"""Planning on any basis ends in this result, with what it rests on, ready to be stored."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from django.db.models import Max

from bridgeapp.networks.models import Network
from inventory.models import Work
from scenarios.ageing.hindcast.services import track_record
from scenarios.ageing.models import AgeingModel
from scenarios.programmes.models import Line, Project
from scenarios.programmes.schema.assumptions import ActionCost, Assumptions, ChlorideSpreads
from scenarios.programmes.schema.inputs import Inputs
from scenarios.programmes.schema.outcome import Outcome
from scenarios.risk.models import Assessment
from scenarios.stock.assumptions import stock_assumptions
from scenarios.stock.faces import settings_of
from scenarios.stock.kind_stock import KindStock


@dataclass(frozen=True)
class PlannedProgramme:
    outcome: Outcome
    assumptions: Assumptions
    assessments: Sequence[Assessment]
    lines: Sequence[Line] = ()
    projects: Sequence[Project] = ()


def assumptions_of(
    network: Network, stock: Sequence[KindStock], model: AgeingModel, inputs: Inputs
) -> Assumptions:
    chloride, works = settings_of(network), Work.objects.filter(structure__network=network)
    known_years = np.concatenate([of_kind.column("known_year") for of_kind in stock])
    return Assumptions(
        **dict(stock_assumptions(list(stock), model, inputs.first_year)),
        track_record=track_record(model, known_years) if inputs.futures else None,
        last_work_id=works.aggregate(last=Max("pk", default=0))["last"],
        assumed_quantity=sum(int(of_kind.rows["quantity"].isna().sum()) for of_kind in stock),
        by_overall_grade=sum(len(of_kind.rows) for of_kind in stock if of_kind.kind.is_overall),
        chloride_spreads=ChlorideSpreads.model_validate(chloride, from_attributes=True),
        actions=[
            ActionCost(
                kind=of_kind.kind.name,
                unit=of_kind.kind.unit,
                name=action.name,
                grades=action.grades_label,
                unit_cost=action.unit_cost,
                fixed_cost=action.fixed_cost,
                is_confirmed=action.is_confirmed,
            )
            for of_kind in stock
            for action in of_kind.kind.actions.all()
        ],
    )

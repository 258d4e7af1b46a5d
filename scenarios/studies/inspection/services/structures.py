"""These functions find the structures that a study is about, their size, and how they age."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from inventory.condition import components_in_service
from inventory.models import Component, ComponentKind, Structure
from models_engine.markov import ChainFit
from scenarios.ageing.models import AgeingModel
from scenarios.risk.rules import rules_of
from scenarios.stock.kind_stock import KindStock
from scenarios.stock.laws import FITTED_LAWS
from scenarios.stock.quantities import ASSUMED_QUANTITY
from scenarios.studies.inspection.schema.inputs import FittedComponent
from scenarios.studies.inspection.schema.outcome import ComponentAssumptions


@dataclass(frozen=True)
class StudiedStructures:
    component: FittedComponent
    kind: ComponentKind
    chain: ChainFit
    """The chain has the mean of the components' rates."""
    structures: pd.DataFrame
    """The index is the structure's id. The columns are `quantity`, its own interval in `months`,
    the id of its `latest` inspection, its worst `indicator`, and `is_urgent`."""
    sizes_assumed: int

    @property
    def mean_quantity(self) -> float:
        return float(self.structures["quantity"].mean())


def graded_kinds(structures: QuerySet[Structure]) -> list[ComponentKind]:
    """Return the kinds of component that age by a chain and are graded on these structures."""
    graded = Component.objects.filter(
        structure__in=structures.filter(is_retired=False), is_retired=False, ratings__isnull=False
    )
    kinds = ComponentKind.objects.filter(
        pk__in=graded.values("kind"), law__in=FITTED_LAWS
    ).select_related("scale")
    ends = [f"actions__{end}_grade" for end in ("best", "worst", "result")]
    return list(kinds.prefetch_related("scale__grades", *ends))


def chosen_structures(network: Network, component: FittedComponent) -> QuerySet[Structure]:
    """Return the structures in service that have this component graded and pass the filters."""
    graded = Component.objects.filter(
        kind__network=network,
        kind__code=component.component,
        is_retired=False,
        ratings__isnull=False,
    )
    filters = {
        "family__name": component.family,
        "centre": component.centre,
        "number__in": component.listed_numbers,
    }
    given = {name: value for name, value in filters.items() if value}
    return network.structures.filter(is_retired=False, pk__in=graded.values("structure"), **given)


def read_structures(
    network: Network, model: AgeingModel, kind: ComponentKind, component: FittedComponent
) -> StudiedStructures:
    """Read the chosen structures, counting each one's components of the kind as a single one."""
    chosen = chosen_structures(network, component).order_by("pk")
    structures = pd.DataFrame(
        list(chosen.values_list("pk", "inspection_interval_months", "latest_inspection")),
        columns=["structure", "months", "latest"],
    ).set_index("structure")
    graded = components_in_service(network).dropna(subset="state")
    of_kind = graded[graded["kind"] == kind.pk]
    sizes = of_kind["quantity"]
    if kind.unit == ComponentKind.Unit.DECK_AREA:
        sizes = sizes.fillna(of_kind["deck_area_m2"])
    sizes = sizes.where(sizes > 0)
    usual = sizes.median() if sizes.notna().any() else ASSUMED_QUANTITY[kind.unit]
    rows = of_kind.assign(size=sizes)[of_kind["structure"].isin(structures.index)]
    if rows.empty:
        raise UserError(_("None of these structures has a graded component of this kind."))

    chain = model.chain_by_kind[kind.code].to_fit()
    law = KindStock(kind, rows, rules_of(network)).markov_law(model, timezone.localdate().year)
    if law.rate_factors is not None:
        chain = replace(chain, rates=chain.rates * np.mean(law.rate_factors, axis=1))
    quantities = rows["size"].fillna(usual).groupby(rows["structure"]).sum().rename("quantity")
    condition = graded.groupby("structure")[["indicator", "is_urgent"]].max()
    structures = structures.astype(float).join(quantities, how="inner").join(condition)
    return StudiedStructures(component, kind, chain, structures, int(rows["size"].isna().sum()))


def assumptions_of(studied: StudiedStructures, model: AgeingModel) -> ComponentAssumptions:
    chain = model.chain_by_kind[studied.kind.code]
    return ComponentAssumptions(
        kind=studied.kind.name,
        unit=studied.kind.unit,
        quantity=studied.mean_quantity,
        sizes_assumed=studied.sizes_assumed,
        pairs=chain.pairs,
        borrowed=[
            label
            for label, is_borrowed in zip(chain.states, chain.borrowed, strict=False)
            if is_borrowed
        ],
    )

"""The projects that a user imposes, forbids or has contracted become the engine's orders here."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from inventory.importers.checks import squashed
from inventory.importers.languages import in_every_language
from inventory.models import Treatment
from models_engine.projects.internal import Ban, Pin, is_eligible, may_receive
from scenarios.programmes.schema.inputs import Inputs, OrderRow, OrderType
from scenarios.programmes.services.orders import OrderError, fault_in, require_year
from scenarios.stock.portfolio.building import NetworkPortfolio
from scenarios.stock.portfolio.mitigations import Mitigation, mitigations_of


class StructureIndex:
    """The index holds a network's structures in service and its treatments, as orders name them."""

    def __init__(self, network: Network, years: range) -> None:
        self._years = years
        self.kinds = {kind.code: kind for kind in network.component_kinds.all()}
        self._treatments: list[Treatment | Mitigation] = [*network.treatments.all()]
        self._treatments += mitigations_of(network)
        self._exact: dict[str, set[int]] = defaultdict(set)
        self._alike: dict[str, set[int]] = defaultdict(set)
        serving = network.structures.filter(is_retired=False)
        for pk, number, former in serving.values_list("pk", "number", "former_numbers"):
            self._exact[number.casefold()].add(pk)
            for name in filter(None, [number, *former.split("|")]):
                self._alike[name.casefold().lstrip("0")].add(pk)

    def structure(self, row: OrderRow) -> int:
        number = row.structure.casefold()
        found = self._exact.get(number) or self._alike.get(number.lstrip("0"), set())
        if len(found) != 1:
            raise OrderError("structure", _("no structure in service has this number, or several"))
        return min(found)

    def checked(self, row: OrderRow) -> OrderRow:
        """Return the order with its treatment's code, or raise OrderError if it is faulty."""
        self.structure(row)
        require_year(row, self._years)
        if row.kind or row.label:
            cause = _("a project is on a whole structure; name its treatment instead")
            raise OrderError("kind" if row.kind else "label", cause)
        if row.duty == OrderType.FORBIDDEN and (row.works or row.price is not None):
            cause = _("forbidding holds for all the works on a structure")
            raise OrderError("works" if row.works else "price", cause)
        if not row.works and row.duty != OrderType.CONTRACTED:
            return row
        for treatment in self._treatments:
            names = (treatment.code, *in_every_language(treatment.name))
            if squashed(row.works) in map(squashed, names):
                return row.replace(works=treatment.code)
        raise OrderError("works", _("not one of: %s") % ", ".join(map(str, self._treatments)))


@dataclass(frozen=True)
class ProjectOrders:
    pins: dict[Pin, int] = field(default_factory=dict)
    """Each pin has the place of its row among the scenario's orders."""
    bans: list[Ban] = field(default_factory=list)


def engine_orders(
    network: Network, inputs: Inputs, planned: NetworkPortfolio, window_years: int
) -> ProjectOrders:
    """Return the pins and bans of a scenario, or raise an error that lists every faulty row."""
    orders, faults = ProjectOrders(), []
    if not inputs.orders:
        return orders
    index = StructureIndex(network, inputs.years[:window_years])
    places = {pk: place for place, pk in enumerate(planned.structure_ids.tolist())}
    for number, typed in enumerate(inputs.orders):
        try:
            row = index.checked(typed)
            place = places.get(index.structure(row))
            step = None if row.year is None else row.year - inputs.first_year
            if row.duty == OrderType.FORBIDDEN:
                orders.bans.extend([] if place is None else [Ban(place, step)])
            elif place is None:
                raise OrderError("structure", _("it is outside the perimeter, or was never graded"))
            else:
                treatment = treatment_for(planned, place, step or 0, row.works)
                orders.pins[Pin(place, step or 0, treatment, row.price)] = number
        except OrderError as error:
            faults.append(fault_in(number + 1, dict(typed), error))
    if faults:
        raise UserError(_("Some imposed or contracted works cannot be followed."), faults)
    return orders


def treatment_for(planned: NetworkPortfolio, place: int, step: int, code: str) -> int:
    """Return the treatment named or, with no code, the eligible one meant for the worst grade."""
    portfolio = planned.portfolio
    if code:
        for number, treatment in enumerate(portfolio.treatments):
            if planned.treatments[number].code == code and may_receive(portfolio, treatment)[place]:
                return number
        raise OrderError("works", _("this treatment is not for a structure like this one"))
    seen = portfolio.known_grades(step)
    needs = [
        min(treatment.triggers) if is_eligible(portfolio, treatment, seen)[place] else 0
        for treatment in portfolio.treatments
    ]
    if not any(needs):
        raise OrderError("works", _("no treatment suits the grades last seen, so name one"))
    return int(np.argmax(needs))

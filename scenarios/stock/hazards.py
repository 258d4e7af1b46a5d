"""Some hazards still stand after the works done since, and each brings a danger."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bridgeapp.networks.models import Network
from inventory.hazard_codes import Hazard, Level
from inventory.hazards import AssessedHazard, assessed_hazards
from inventory.importers.checks import squashed
from inventory.importers.languages import in_every_language
from inventory.models import Structure, Work
from inventory.models.structures import replacements
from models_engine.arrays import BoolArray, IntArray
from scenarios.risk.models import CONTRACT, Stake
from scenarios.risk.rules import Rules, rules_of
from scenarios.stock.gravity import hazard_gravity
from scenarios.stock.kind_stock import KindStock
from scenarios.stock.schema import HazardTerms

MITIGATIONS: dict[str, str] = {
    Hazard.SCOUR: gettext_noop("Scour countermeasures"),
    Hazard.EARTHQUAKE: gettext_noop("Seismic retrofit"),
    Hazard.VESSEL: gettext_noop("Protection against vessels"),
    Hazard.VEHICLE: gettext_noop("Protection against vehicles"),
    Hazard.REDUNDANCY: gettext_noop("Added redundancy"),
    Hazard.RESTRICTION: gettext_noop("Strengthening"),
}
MITIGATED_FROM_DANGER = 4
FLAGS: dict[str, tuple[str, Collection[str]]] = {
    "scour_critical": (Hazard.SCOUR, (Level.HIGH, Level.CRITICAL)),
    "posted": (Hazard.RESTRICTION, (Level.HIGH,)),
    "closed": (Hazard.RESTRICTION, (Level.CRITICAL,)),
    "fracture_critical": (Hazard.REDUNDANCY, (Level.MODERATE, Level.HIGH, Level.CRITICAL)),
}
CLOSED_LONG, NUISANCE_LONG = 6, 2
"""A hazard's failure closes the roads for long; a posting only hinders the road carried."""
SITE = ["structure", "type", "deck_area_m2", "carried_traffic", "crossed_traffic", "detour_km"]


def mitigation_name(hazard: str) -> str:
    """Return the description, not yet translated, of the works that leave a hazard slight."""
    return MITIGATIONS.get(hazard) or f"Protection ({hazard})"


def standing_hazards(
    network: Network, structures: QuerySet[Structure] | None = None
) -> list[AssessedHazard]:
    """Return the hazards of the structures in service; later works leave some of them slight."""
    structures = network.structures.all() if structures is None else structures
    found, rules = assessed_hazards(structures.filter(is_retired=False)), rules_of(network)
    codes = {
        squashed(name): code
        for code in {hazard.hazard for hazard in found}
        for name in in_every_language(mitigation_name(code))
    }
    works = Work.objects.filter(structure__in=structures)
    done: dict[tuple[int, str], list[date]] = defaultdict(list)
    titles = works.order_by().values_list("description", flat=True).distinct()
    for work in works.filter(
        description__in=[title for title in titles if squashed(title) in codes]
    ):
        done[work.structure_id, codes[squashed(work.description)]].append(work.day)
    cleared = [
        code for code in set(codes.values()) if rules.terms_of(code).is_cleared_by_replacement
    ]
    for work in works.filter(replacements()):
        for code in cleared:
            done[work.structure_id, code].append(work.day)
    return [_after_works(hazard, done[hazard.structure, hazard.hazard]) for hazard in found]


def _after_works(hazard: AssessedHazard, days: Sequence[date]) -> AssessedHazard:
    if not (hazard.day and days and max(days) >= hazard.day):
        return hazard
    source = _("Works done since its assessment")
    return hazard._replace(level=Level.LOW, day=max(days), source=source)


def flagged(hazards: Sequence[AssessedHazard], flag: str) -> set[int]:
    """Return the ids of the structures that have one of the `FLAGS`, or any hazard at a level."""
    if flag not in FLAGS:
        return {hazard.structure for hazard in hazards if hazard.level == flag}
    code, levels = FLAGS[flag]
    return {
        hazard.structure for hazard in hazards if hazard.hazard == code and hazard.level in levels
    }


@dataclass(frozen=True)
class HazardStock:
    """The stock of one hazard has a row for each structure that it endangers, in order of id."""

    code: str
    rows: pd.DataFrame
    rules: Rules

    @property
    def terms(self) -> HazardTerms:
        return self.rules.terms_of(self.code)

    @property
    def structures(self) -> IntArray:
        return self.rows["structure"].to_numpy(np.int64)

    @property
    def danger(self) -> IntArray:
        return self.rows["level"].map(self.terms.danger).to_numpy(np.int64)

    @property
    def may_be_mitigated(self) -> BoolArray:
        """A hazard that was never evaluated calls for a study, and not yet for works."""
        is_known = (self.rows["level"] != Level.UNEVALUATED).to_numpy(bool)
        return is_known & (self.danger >= MITIGATED_FROM_DANGER)

    def bears_on(self, stake: str) -> bool:
        if stake == Stake.SAFETY:
            return self.terms.bears_on_safety
        return stake != CONTRACT and self.terms.bears_on_availability

    def gravity(self, stake: str) -> IntArray:
        is_posting = self.code == Hazard.RESTRICTION
        hinders = is_posting & (self.rows["level"] != Level.CRITICAL).to_numpy(bool)
        carried = np.where(hinders, NUISANCE_LONG, CLOSED_LONG)
        return hazard_gravity(self.rows, self.rules, stake, carried, CLOSED_LONG * (not is_posting))

    def among(self, is_kept: BoolArray) -> "HazardStock":
        return replace(self, rows=self.rows[is_kept])


def hazard_stocks(stocks: Sequence[KindStock]) -> list[HazardStock]:
    """Return the hazards of these stocks' structures, less those of the lowest danger."""
    rules, by_code = stocks[0].rules, defaultdict(list)
    for hazard in standing_hazards(stocks[0].kind.network):
        if hazard.level != Level.LOW and rules.terms_of(hazard.hazard).danger(hazard.level) > 1:
            by_code[str(hazard.hazard)].append((hazard.structure, str(hazard.level)))
    if not by_code:
        return []
    sites = pd.concat([stock.rows[[*SITE, "is_closed"]] for stock in stocks])
    sites = sites.drop_duplicates("structure").sort_values("structure")
    found = (
        HazardStock(code, sites.merge(pd.DataFrame(rows, columns=["structure", "level"])), rules)
        for code, rows in sorted(by_code.items())
    )
    return [stock for stock in found if len(stock.rows)]

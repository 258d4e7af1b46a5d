"""The components in service, with the ageing law and the gravity that the engine needs."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from bridgeapp.networks.models import Network
from inventory import histories
from inventory.models import ComponentKind, Structure
from models_engine import risk
from models_engine.ageing_law import AgeingLaw
from models_engine.arrays import FloatArray
from models_engine.markov import MarkovLaw
from models_engine.risk.internal import age_at_indicator
from scenarios.ageing.models import AgeingModel
from scenarios.ageing.services.chains import restored
from scenarios.ageing.services.observations import covariates
from scenarios.risk.models import CONTRACT, Basis, Stake
from scenarios.risk.rules import USUAL_TARGET, Rules, rules_of
from scenarios.stock.faces import DURATIONS, Faces

MID_YEAR = 0.5
"""A year's condition is that of 1 July."""

FACE_PARAMETERS = ("cover", "flux", "flux_spread", "diffusion", "diffusion_spread")

USUAL_COEFFICIENT = 1.5
COEFFICIENT_BY_TYPE = {Structure.Type.CULVERT: 1.25, Structure.Type.WALL: 1.25}


@dataclass(frozen=True)
class KindStock:
    """The components of one kind, a row each."""

    kind: ComponentKind
    rows: pd.DataFrame
    rules: Rules
    speed: float = 1
    """How much faster than modelled they age, from the first year forecast."""

    def column(self, name: str) -> Any:
        return self.rows[name].to_numpy()

    def bears_on(self, stake: str) -> bool:
        if stake == CONTRACT:
            return True
        return (
            self.kind.bears_on_safety if stake == Stake.SAFETY else self.kind.bears_on_availability
        )

    def law(self, model: AgeingModel, years: range) -> AgeingLaw:
        if self.kind.law == ComponentKind.Law.MARKOV:
            return self.markov_law(model, years[0])
        durations, start = self.durations(), years[0] + MID_YEAR
        renewed = age_at_indicator(durations, self.column("renewed_indicator"))
        seen = age_at_indicator(durations, self.column("indicator"))
        # An inspection can make a component older than modelled, never younger.
        ages = np.fmax(
            renewed + np.maximum(start - self.column("renewed_year"), 0),
            seen + np.maximum(start - self.column("known_year"), 0),
        )
        results = {action.result_grade.indicator for action in self.kind.actions.all()}
        return risk.DurationLaw(
            durations / self.speed, ages / self.speed, len(years), tuple(sorted(results))
        )

    def markov_law(self, model: AgeingModel, first_year: int) -> MarkovLaw:
        return MarkovLaw(
            model.generator(self.kind.code) * self.speed,
            np.array([grade.indicator for grade in self.kind.scale.states()]),
            self.column("state").astype(np.int64),
            np.maximum(first_year + MID_YEAR - self.column("known_year"), 0) / self.speed,
            self._rate_factors(model),
        )

    def _rate_factors(self, model: AgeingModel) -> FloatArray | None:
        """Covariates keep the values that they had when the component was last seen."""
        chain = restored(model.chains[self.kind.code])
        if not chain.effects:
            return None
        values = covariates(
            self.rows.assign(year=self.rows["known_year"]), [each.name for each in chain.effects]
        )
        return chain.rate_factors(values, len(self.rows))

    def durations(self) -> FloatArray:
        if self.kind.law == ComponentKind.Law.CHLORIDE:
            return self.rows[DURATIONS].to_numpy()
        steps = [self.kind.t12_years, self.kind.t23_years, self.kind.t34_years]
        return np.tile(steps, (len(self.rows), 1))

    def gravity(self, stake: str) -> risk.Gravity:
        """For the contract, the target. A manager's override replaces either."""
        computed = self._targets() if stake == CONTRACT else self._computed_gravity(stake)
        chosen = self.rows["structure"].map(self.rules.overrides[stake]).to_numpy(float)
        is_computed = np.isnan(chosen)
        return risk.Gravity(
            np.where(is_computed, computed.value, chosen).astype(np.int64),
            computed.assumed & is_computed,
        )

    def _targets(self) -> risk.Gravity:
        targets, kind = self.rules.targets, str(self.kind.pk)
        by_family = {
            float(key.partition("-")[2]): value
            for key, value in targets.items()
            if key.startswith(f"{kind}-")
        }
        values = (
            self.rows["family"].map(by_family).astype(float).fillna(targets.get(kind, USUAL_TARGET))
        )
        return risk.Gravity(np.asarray(values, np.int64), np.zeros(len(values), bool))

    def _computed_gravity(self, stake: str) -> risk.Gravity:
        carried, crossed = self.column("carried_traffic"), self.column("crossed_traffic")
        if stake == Stake.SAFETY:
            return risk.safety_gravity(
                carried, crossed, self.column("lane_distance_m"), self.rules.tables
            )
        ones = np.ones(len(self.rows))
        above = np.array([carried, self.column("detour_km"), ones * self.kind.disruption_carried])
        beneath = np.array([crossed, ones * np.nan, ones * self.kind.disruption_crossed])
        # The owner's own road passes under an overpass, and over anything else.
        is_overpass = self.column("type") == Structure.Type.OVERPASS
        main = risk.Road(*np.where(is_overpass, beneath, above))
        secondary = risk.Road(*np.where(is_overpass, above, beneath))
        return risk.availability_gravity(main, secondary, self.rules.tables)


def components_in_service(network: Network) -> pd.DataFrame:
    """With what was last known of each, and when it was last renewed."""
    components = histories.components_frame(network)
    rows = components[~components["is_retired"] & ~components["structure_retired"]]
    return _with_condition(
        rows, histories.ratings_frame(network), histories.works_frame(network, components)
    )


def read_stock(network: Network, basis: str = Basis.COMPONENTS) -> list[KindStock]:
    """A structure counts by its components or by its overall grade: the `basis`, if it has both."""
    kinds = network.component_kinds.select_related("scale")
    ends = [f"actions__{end}_grade" for end in ("best", "worst", "result")]
    kinds = kinds.prefetch_related("scale__grades", *ends)
    rows = components_in_service(network)
    if salted := [kind.pk for kind in kinds if kind.law == ComponentKind.Law.CHLORIDE]:
        faces = Faces(network, rows, salted).table
        known = ["component", "flux_source", *DURATIONS, *FACE_PARAMETERS]
        rows = rows.merge(faces.reindex(columns=known), on="component", how="left")
    by_age = rows["kind"].isin([kind.pk for kind in kinds if kind.law != ComponentKind.Law.MARKOV])
    rows = rows[rows["known_year"].notna() | (by_age & rows["renewed_year"].notna())]
    # Mild indices must not hide a structure that was last found urgent, or flagged S, as a whole.
    alarming = rows.loc[rows["is_overall"] & rows["is_urgent"], "structure"]
    preferred = rows["is_overall"] == (rows["structure"].isin(alarming) | (basis == Basis.OVERALL))
    rows = rows[preferred | ~rows["structure"].isin(rows.loc[preferred, "structure"])]
    # Of overall grades on several scales, only the latest stands for the structure.
    overall = rows[rows["is_overall"]].sort_values("known_year", na_position="first")
    rows = rows.drop(overall.index[overall["structure"].duplicated(keep="last")])
    return list(by_kind(rows, list(kinds), rules_of(network)))


def _with_condition(rows: pd.DataFrame, ratings: pd.DataFrame, works: pd.DataFrame) -> pd.DataFrame:
    """Add what was last known of each component, from an inspection or from later works."""
    works = works[works["renews"]].assign(
        known_year=lambda each: np.minimum(
            (each["earliest"] + each["latest"]) / 2, each["year"] + 1
        ),
        is_urgent=False,
    )
    seen = ratings.assign(
        known_year=ratings["year"], is_urgent=ratings["is_urgent"] | ratings["safety_flag"]
    )
    columns = ["component", "known_year", "state", "indicator", "is_urgent"]
    events = pd.concat([works.dropna(subset="state")[columns], seen[[*columns, "others"]]])
    last = events.sort_values("known_year", kind="stable").drop_duplicates("component", keep="last")
    renewals = works.drop_duplicates("component", keep="last")
    renewals = pd.DataFrame(
        {
            "component": renewals["component"],
            "renewed_year": renewals["year"] + MID_YEAR,
            "renewed_indicator": renewals["indicator"],
        }
    )
    rows = rows.merge(last, on="component", how="left").merge(renewals, on="component", how="left")
    return rows.assign(
        is_urgent=rows["is_urgent"].eq(True),
        indicator=rows["indicator"].astype(float),
        renewed_year=rows["renewed_year"].fillna(rows["year_built"] + MID_YEAR),
        renewed_indicator=rows["renewed_indicator"].fillna(1),
    )


def by_kind(rows: pd.DataFrame, kinds: list[ComponentKind], rules: Rules) -> Iterator[KindStock]:
    by_type = rows["type"].map(COEFFICIENT_BY_TYPE).astype(float).fillna(USUAL_COEFFICIENT)
    rows = rows.assign(coefficient=rows["family_coefficient"].fillna(by_type))
    rows["siblings"] = rows.groupby("structure")["component"].transform("size")
    for kind in kinds:
        own = rows[rows["kind"] == kind.pk]
        if kind.coefficient is not None:
            own = own.assign(coefficient=kind.coefficient)
        if kind.unit == ComponentKind.Unit.DECK_AREA:
            own = own.assign(quantity=own["quantity"].fillna(own["deck_area_m2"]))
        if len(own):
            yield KindStock(kind, own, rules)


def describe_assumptions(
    stock: list[KindStock], model: AgeingModel, first_year: int
) -> dict[str, Any]:
    """What a result computed from this stock rests on, to be stored with it."""
    known = np.concatenate([each.column("known_year") for each in stock])
    fitted = [each.kind.code for each in stock if each.kind.law == ComponentKind.Law.MARKOV]
    return {
        "grid": asdict(stock[0].rules.grid),
        "gravity_tables": asdict(stock[0].rules.tables),
        "rules_are_own": stock[0].rules.are_own,
        "components": len(known),
        "years_unseen": float(first_year + MID_YEAR - np.nanmedian(known))
        if np.isfinite(known).any()
        else None,
        "assumed_gravity": {
            stake.value: sum(
                int(each.gravity(stake).assumed.sum()) for each in stock if each.bears_on(stake)
            )
            for stake in Stake
        },
        "borrowed_kinds": [
            model.chains[code]["name"] for code in fitted if all(model.chains[code]["borrowed"])
        ],
        "duration_kinds": [
            each.kind.name for each in stock if each.kind.law == ComponentKind.Law.DURATIONS
        ],
        "chloride_kinds": [
            each.kind.name for each in stock if each.kind.law == ComponentKind.Law.CHLORIDE
        ],
        "borrowed_fluxes": sum(
            int((each.rows.get("flux_source", pd.Series()) == "borrowed").sum()) for each in stock
        ),
    }

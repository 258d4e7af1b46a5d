"""A result stores the treatments that it was planned with in these models."""

from scenarios.results.schema import Record


class GradeCost(Record):
    """The works on a part that is found in some grades, written as "5–4"."""

    found: str
    leaves: str
    """This is empty where the part is only protected."""
    unit_cost: float | None
    """With none, the works cost the structure's replacement value."""


class PartTerms(Record):
    kind: str
    unit: str
    seen: str
    """The part must have been last seen in these grades, or in any if this is empty."""
    effect: str
    costs: list[GradeCost]
    ageing_pct: float
    protected_years: int


class TreatmentTerms(Record):
    """Names are kept untranslated, and grades as their codes."""

    code: str
    name: str
    trade: str
    work_type: str
    replaces_structure: bool
    lead_years: int
    triggers: list[str]
    may_stand: bool
    families: list[str]
    types: list[str]
    parts: list[PartTerms]
    fixed_sum: float
    family_cost_pct: dict[str, float]
    design_pct: float
    traffic_pct: float
    price_pct: float = 100
    is_confirmed: bool

"""The questions that a release's database answers: each kind, in its main variants.

Each has a network, a name and inputs. The first of a kind is the fullest.
"""

ROADS, STATE = "reseau", "state"


def _row(shares):
    return [{str(grade): share for grade, share in enumerate(shares)}]


def _target(at_most, unit, state, force="measured", year=None):
    return {"at_most": at_most, "unit": unit, "state": state, "year": year, "force": force}


def _bound(grades, share_pct):
    return {"sense": "most", "grades": grades, "share_pct": share_pct}


def programmes(year):
    usual = {"budget": 150_000, "first_year": year + 1, "last_year": year + 5}
    overall = usual | {"basis": "overall"}
    required = [_target(15, "area", "iqoa:2", "required")]
    measured = [_target(5, "share", "high"), _target(4, "count", "contract", year=year + 3)]
    orders = [
        {"structure": "B10", "year": year + 2, "duty": "contracted"}
        | {"works": "structural repair", "price": 60_000},
        {"structure": "B11", "year": year + 3, "duty": "imposed"},
        {"structure": "B12", "year": None, "duty": "forbidden"},
    ]
    envelopes = {
        "preventive_pct": 30,
        "budget_changes": [{"year": year + 3, "budget": 250_000, "preventive_pct": 50}],
        "centre_shares": [{"centre": "South", "share_pct": 60}],
        "setup_cost": 1000,
    }
    terms = {"period_years": 2, "carry_over": True, "most_structures": 6, "large_price": 60_000}
    terms |= {"instalments": 2, "shortest_gap_years": 2, "discount_pct": 3, "inflation_pct": 2}
    perimeter = {"centre": "North", "stake": "availability", "weigh_by_area": True}
    perimeter |= {"cost_change_pct": 20, "ageing_change_pct": 10, "cap_high_risk_area": False}
    least_budget = overall | {"question": "least_budget", "budget": None, "targets": required}
    on_roads = {
        "By components": usual | {"targets": measured, "futures": 100, "years_after": 3},
        "Overall": overall | {"budget": 250_000, "targets": required, "futures": 100},
        "Contract": usual | {"stake": "contract"},
        "Least budget": least_budget,
        "Least budget, surely": least_budget | {"confidence_pct": 80, "futures": 100},
        "Least cost": overall | {"question": "least_cost", "budget": 400_000, "targets": required},
        "Orders and terms": overall | terms | {"orders": orders},
        "Envelopes": usual | envelopes,
        "One centre": usual | perimeter | {"budget": 20_000},
    }
    yield from ((ROADS, name, inputs) for name, inputs in on_roads.items())
    yield STATE, "Before a merge", usual | {"budget": 600_000}


def strategies(year):
    own = {"scale": "iqoa", "first_year": year + 1, "last_year": year + 8, "futures": 0}
    own |= {"handback": _row([0, 70, 22, 5, 3]), "budget": 120_000}
    paper = {"scale": "iqoa", "kinds": [], "typed_count": 1, "stock_value_pct": 0, "futures": 0}
    paper |= {"peak_pct": None, "change_pct": None, "first_year": year + 1, "last_year": year + 20}
    bellaft = paper | {"handback": _row([30, 60, 5, 3, 2]), "step_years": 5}
    bellaft |= {"area_typed1": 1_000_000, "weigh": "area", "cost_unit": "area"}
    orcesi = paper | {"bounds": [_bound("2-2", 20), _bound("4-4", 5)], "moves": "S2"}
    orcesi |= {"timing": "instead", "budget": 45_000_000, "count_typed1": 9000}
    orcesi |= {"ageing_typed1": "concrete", "shares_typed1": _row([15, 55, 18, 9, 3])}
    orcesi |= {"weigh": "number", "cost_unit": "number", "last_year": year + 8}
    rules = [{"move": "2-1", "share_pct": 50}, {"move": "4-1", "share_pct": 100}]
    cases = {
        "Two families": own | {"question": "target", "families": ["Steel", "Arch"], "futures": 100},
        "Best state": own | {"question": "best", "discount_pct": 3},
        "Bellaft, surely": bellaft | {"question": "target", "futures": 100, "confidence_pct": 80},
        "Orcesi": orcesi | {"question": "bounds"},
        "Year by year": orcesi | {"question": "bounds", "foresight": "yearly"},
        "Top up": orcesi | {"question": "top_up"},
        "Flat": orcesi | {"question": "flat"},
        "Given rule": orcesi | {"question": "given", "rules": rules, "futures": 100},
    }
    yield from ((ROADS, name, inputs) for name, inputs in cases.items())


def inspection_studies(year):
    catalogue = {"offer": "catalogue", "searches_threshold": True, "longest_years_defect": 3}
    cases = {
        "The network": {"subject": "fitted", "cycles": 1000},
        "A defect": {"subject": "defect", "cycles": 1000},
        "A catalogue": catalogue | {"discount_pct": 4, "cycles": None},
        "Typed grades": {"subject": "typed", "most_failures": 50, "cycles": None},
    }
    yield from ((ROADS, name, inputs) for name, inputs in cases.items())


def deck_studies(year):
    own = {"source": "inventory", "first_year": year + 1, "years": 3, "futures": 30}
    yield STATE, "The state's decks", own | {"yearly_budget": 60_000}
    yield ROADS, "No limit", own | {"benefit": 300, "yearly_budget": None}
    yield ROADS, "The paper", {"discount_pct": 9, "benefit": 105}
    yield ROADS, "Lower bounds", {"benefit": None, "decks": []}


def ship_studies(year):
    dolphin = {"pier": "Pier 1", "diameter_m": 15, "distance_m": 40, "capacity_mn": 100}
    options = {
        "dolphins": dolphin,
        "strengthenings": {"pier": "Pier 2", "resistance_mn": 80},
        "speed_limits": {"speed_m_s": 3},
        "escorts": {"prevented_pct": 50},
    }
    tables = {name: [{"name": name, "installation": 1e6} | row] for name, row in options.items()}
    detour = {"structure": 1, "closure": "detour", "traffic": 5000, "detour_km": 3}
    cases = {
        "Every option": tables | detour | {"growth_pct": 3},
        "The example": {},
        "No option": {"barriers": [], "importance": "critical", "closure": "typed"}
        | {"closure_cost": 5e6, "port_cost": 2e6, "every_strike": True},
    }
    yield from ((ROADS, name, inputs | {"draws": 100}) for name, inputs in cases.items())


def refused(year):
    """Yield a kind and inputs that cannot be met, for each kind that then offers others."""
    target = _target(1, "area", "iqoa:2", "required", year + 4)
    years = {"first_year": year + 1, "last_year": year + 5}
    yield "programme", years | {"basis": "overall", "budget": 20_000, "targets": [target]}
    bellaft = next(inputs for _, name, inputs in strategies(year) if name.startswith("Bellaft"))
    yield "strategy", bellaft | {"ceiling": 4e6, "futures": 0, "confidence_pct": None}
    yield "inspection", {"most_failures": 0.1, "cycles": None}


BY_KIND = {
    "programme": programmes,
    "strategy": strategies,
    "inspection": inspection_studies,
    "deck": deck_studies,
    "ship": ship_studies,
}
SUBJECTS = [*BY_KIND, "assessment", "ageing", "chloride", "jobs", "inventory"]
FITS = [
    {"estimator": "likelihood", "backtest_year": 2016, "covariates": ["family", "age"]},
    {"estimator": "counts", "treatment": "fold", "backtest_year": 2020, "name": "Counts"},
    {"estimator": "age_profile", "kind": "overall"},
    {"estimator": "likelihood", "treatment": "maintained", "covariates": [], "centre": "South"},
]


def collection_of(kind):
    return "scenarios" if kind in ("programme", "strategy") else "studies"

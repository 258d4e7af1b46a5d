"""Ship collision studies and screening, from the inventory and the form to pages and papers."""

import json
from html import unescape

import pytest

from bridgeapp.errors import UserError
from inventory.editing import describe_structure, editing, merge_structures
from inventory.example.services import example_dossiers
from scenarios.pages.services import delete
from scenarios.stock.hazards import standing_hazards
from scenarios.studies.ship.forms import initial_values
from scenarios.studies.ship.forms.question import ShipForm
from scenarios.studies.ship.models import SavedShipStudy, letters
from tests.support import nbi
from tests.support.scenarios import as_posted, computed, exported, paper_text, workbook
from tests.support.tables import text_file


def study(network, **inputs):
    return SavedShipStudy(computed(network, "ship", **inputs))


def changed(table, **values):
    return [row | values for row in initial_values.tables()[table]]


def own_figures():
    return {
        "vessels": changed("vessels", transits=2000),
        "piers": changed("piers", resistance_mn=9),
    }


def study_of(structure, **inputs):
    opening = ShipForm.opening(structure.network, {"structure": str(structure.pk)})
    return study(structure.network, **opening | inputs)


def text_of(client, page):
    response = client.get(page.get_absolute_url())
    assert response.status_code == 200
    return unescape(response.text)


@pytest.fixture
def rivers(network):
    header = (
        "id,over navigable water,pier protection code,navigable width (ft),"
        "traffic,truck share (%),detour (km),one way,replacement value"
    )
    rows = [
        "SOUND,yes,2,20,1000,20,10,,",
        "WIDE,yes,5,500,1000,20,10,,",
        "QUIET,oui,4,100,1000,20,10,yes,",
        "BUSY,yes,5,100,9000,0,10,,",
        "WORN,yes,3,900,,,,,200000000",
        "BLANK,yes,,,,,,,",
        "DRY,no,,,1000,20,10,,",
    ]
    nbi.load(network, text_file(header, *rows))
    return {structure.number: structure for structure in network.structures.all()}


def test_the_form_opens_on_the_example_and_gives_its_reference_values(network, member, run_jobs):
    client, url = member(network, "engineer"), f"{network.url('study-create')}?kind=ship"
    client.post(url, as_posted(client.get(url).context["form"].defaults))
    run_jobs()
    saved = network.scenarios.get()
    page, url = text_of(client, saved), saved.get_absolute_url()
    assert "Adopt Island at Pier 1 + Fender at Pier 2</strong>, for <strong>€11.83M" in page
    assert "from 1 in 315 within the limit of 1 in 1,000, to 1 in 1,958" in page
    assert "no option that pays" in page
    assert "assesses no real bridge" in page
    best = exported(client, url, "sets-feasibility")[0]
    assert best["Set"] == "A + B (best net benefit)"
    assert float(best["Net benefit"]) == pytest.approx(24.0234e6, rel=1e-4)
    assert "screens; it does not design" in paper_text(client, url)
    terms = workbook(client, url)["Terms AASHTO Method II"]
    assert terms[4][-1] == pytest.approx(0.1396e-3, abs=5e-8)


def test_chances_match_the_ranges_that_they_are_drawn_from(network):
    fixed = {"low_pct": 100, "high_pct": 100}
    saved = study(network, ranges=[{"low_pct": 50, "high_pct": 1000}, fixed, fixed], draws=10_000)
    row = saved.outcome.aashto.set_of([0, 1])
    assert row.chance_meets == pytest.approx((1e-3 / 5.1075e-4 - 0.5) / 9.5, abs=0.012)
    even = (7.0954 + 4.7302) / (1.3632 + 0.9409)
    assert row.chance_pays == pytest.approx((10 - even) / 9.5, abs=0.015)
    assert row.break_even == pytest.approx(4000 * even, rel=1e-4)


def test_port_and_casualties_add_to_the_cost_of_a_loss(network):
    saved = study(network, closure="typed", closure_cost=5e6, port_cost=2e6, casualty_cost=50e6)
    assert saved.outcome.feasibility.set_of([0]).loss_cost == pytest.approx(94e6)
    row = saved.outcome.aashto.set_of([0])
    assert row.risk - row.residual == pytest.approx(1.3632 * 94e6 / 66.6971, rel=1e-4)
    assert "investment" not in saved.assumptions.unconfirmed
    assert "discount_pct" in saved.assumptions.unconfirmed


def test_every_kind_of_option_reaches_method_ii_and_only_barriers_the_other(network):
    free = {"name": "<b>x</b> %(a)s", "installation": 0}
    dolphin = {"pier": "pier 1", "diameter_m": 15, "distance_m": 40, "capacity_mn": 100}
    saved = study(
        network,
        dolphins=[free | dolphin],
        strengthenings=[free | {"pier": "Pier 2", "resistance_mn": 80}],
        speed_limits=[free | {"speed_m_s": 20}],
        escorts=[free | {"prevented_pct": 50}],
    )
    method = saved.outcome.aashto
    assert method.compliant == method.best == [3, 4, 6]
    frequency = method.set_of(method.best).frequency
    assert frequency == pytest.approx(1.2440e-3 * 0.3727 / 2, rel=2e-4)
    assert saved.outcome.feasibility.count == 8


@pytest.mark.parametrize(
    ("inputs", "said"),
    [
        ({"importance": "critical"}, "Look for stronger protection"),
        ({"barriers": []}, "no option in this study lowers it"),
        ({"piers": changed("piers", resistance_mn=500, destructive_pct=0)}, "risk is not zero"),
        ({"growth_pct": 3}, "ceases to meet the limit in year 23"),
        ({"out_of_control": 5}, "The 1983 method is strained"),
        ({"barriers": changed("barriers", stopped_pct=70)}, "The margin is thin"),
        ({"barriers": changed("barriers", name="<b>x</b>"), "discount_pct": 0}, "&lt;b&gt;x"),
    ],
)
def test_each_outcome_is_said_in_words(network, member, inputs, said):
    saved = study(network, draws=100, **inputs)
    json.dumps(saved.scenario.outcome, allow_nan=False)
    page = member(network, "viewer").get(saved.scenario.get_absolute_url()).text
    assert said in page
    assert "<b>x" not in page


@pytest.mark.parametrize(
    ("inputs", "field", "said"),
    [
        ({"years": 0}, "years", "from 1 to 200"),
        ({"draws": 10**6}, "draws", "from 100 to 10,000"),
        ({"vessels": []}, "vessels", "at least one row"),
        ({"vessels": changed("vessels", keel_pct=None)}, "vessels", "keel clearance"),
        ({"barriers": changed("barriers", stopped_pct=101)}, "barriers", "from 0.1 to 100"),
        ({"barriers": changed("barriers", pier="P9")}, "barriers", "no pier “P9”"),
        ({"piers": changed("piers", name="Pier 1")}, "piers", "Several piers"),
        ({"piers": changed("piers", offset_m=-74)}, "piers", "from an offset of 75 m"),
        ({"years": 1}, "piers", "from 0.01 to 1 years"),
        ({"closure": "detour"}, "traffic", "required"),
        (
            {"strengthenings": changed("barriers", resistance_mn=10)},
            "strengthenings",
            "today's 40 MN",
        ),
        (
            {
                "piers": [changed("piers", name=f"P{n}")[0] for n in range(20)],
                "barriers": [changed("barriers", pier=f"P{n}")[0] for n in range(20)],
            },
            "barriers",
            "1,048,576 sets",
        ),
    ],
)
def test_a_fault_is_refused_at_its_field(network, inputs, field, said):
    assert said in " ".join(ShipForm(network, inputs).errors[field])


def test_long_sets_have_short_names():
    assert letters([0, 1, 3, 4, 5, 6, 7, 26]) == "A + B + D…H + A2"


def test_a_copy_keeps_the_inputs_and_two_studies_compare(network, member):
    client, first = member(network, "engineer"), study(network)
    form = client.get(network.url("study-create"), {"copy": first.scenario.pk}).context["form"]
    second = study(network, **form.initial | {"every_strike": True})
    rows = exported(
        client,
        network.url("study-compare"),
        "differences",
        id=[first.scenario.pk, second.scenario.pk],
    )
    [row] = (row for row in rows if row["Figure"] == "Best net benefit: 1983 method")
    assert float(row["Difference"]) == pytest.approx((21.7369 - 24.0234) * 1e6, rel=1e-4)


def test_screening_orders_the_navigable_bridges_and_invents_no_risk(network, rivers, member):
    client = member(network, "viewer")
    assert network.url("ship-screening") in client.get(network.url("studies")).text
    rows = exported(client, network.url("ship-screening"), "screening")
    assert [row["Number"] for row in rows] == ["WORN", "BUSY", "QUIET", "WIDE", "BLANK", "SOUND"]
    assert {(row["Status"], row["Collapse a year"]) for row in rows} == {("Not assessed", "")}
    detoured = 365 * 10 * (800 * 0.3 + 200 * 1.0)
    expected = [18.3486e6, 365 * 10 * 9000 * 0.3, detoured, detoured, 0, detoured]
    assert [float(row["Closure, a year"] or 0) for row in rows] == pytest.approx(expected, rel=1e-4)
    assert rows[1]["Navigable width (m)"] == "30.48"
    for column in ("frequency", "closure", "verdict", "number", "protection"):
        assert (
            client.get(network.url("ship-screening"), {"screening-sort": column}).status_code == 200
        )


def test_a_bridge_is_assessed_only_on_its_own_vessels_and_piers(network, rivers, member):
    client, bridge = member(network, "viewer"), rivers["BUSY"]
    assert "Not assessed." in text_of(client, bridge)
    study_of(bridge, vessels=own_figures()["vessels"])
    assert "still has vessels or piers of the invented example" in text_of(client, bridge)
    moved = study_of(bridge, **own_figures() | {"piers": changed("piers", offset_m=90)})
    assert moved.assumptions.is_invented
    wide = study_of(bridge, vessels=changed("vessels", beam_m=32))
    assert "32 m wide, but the navigable width is 30.48 m" in text_of(client, wide.scenario)
    real = study_of(bridge, **own_figures())
    study_of(bridge)
    assert real.outcome.closure_cost == pytest.approx(365 * 10 * 9000 * 0.3)
    assert real.scenario.get_absolute_url() in text_of(client, bridge)
    rows = exported(client, network.url("ship-screening"), "screening")
    assert [row["Status"] for row in rows[:2]] == ["Not assessed", "Beyond the limit"]


def test_a_study_follows_its_structure_when_renumbered_and_merged(network, rivers, member):
    client, bridge, kept = member(network, "engineer"), rivers["BUSY"], rivers["DRY"]
    saved = study_of(bridge, **own_figures())
    with editing(network, bridge, None) as dossier:
        describe_structure(network, dossier, {"number": "RENAMED"})
    assert saved.scenario.get_absolute_url() in text_of(client, bridge)
    assert "has changed since this study" not in text_of(client, saved.scenario)
    merge_structures(kept, network.structures.get(number="RENAMED"), None)
    assert saved.scenario.get_absolute_url() in text_of(client, kept)
    assert "has changed since this study" in text_of(client, saved.scenario)
    assert ShipForm.checked(network, saved.inputs.to_values()).structure == kept.pk


def test_only_editors_start_a_study_and_only_of_their_own_structures(network, rivers, member):
    link = f"?kind=ship&structure={rivers['DRY'].pk}"
    assert link in text_of(member(network, "engineer"), rivers["DRY"])
    assert link not in text_of(member(network, "manager"), rivers["DRY"])
    for unknown in ("999999", "x", "9" * 30):
        with pytest.raises(UserError, match="no longer exists"):
            ShipForm.opening(network, {"structure": unknown})


def test_nbi_items_give_navigation_trucks_and_the_whole_traffic(network):
    header = ",".join([*nbi.BRIDGE, "NAVIGATION_038,NAV_HORR_CLR_MT_040,TRUCK_109,PROTECTION_111"])
    rows = [nbi.row("A", i102=1) + ",1,45.7,0,5", nbi.row("B") + ",N,0,,"]
    nbi.load(network, text_file(header, *rows))
    read = [
        (s.over_navigable_water, s.navigation_clearance_m, s.truck_pct, s.pier_protection)
        for s in network.structures.order_by("number")
    ]
    assert read == [(True, 45.7, 0, "5"), (False, None, None, "")]
    assert {structure.daily_traffic for structure in network.structures.all()} == {20_000}


def test_the_example_network_has_viaducts_over_navigable_water():
    found = [dossier.structure for dossier in example_dossiers()]
    assert {structure["type"] for structure in found if structure.get("over_navigable_water")} == {
        "viaduct"
    }


def test_a_study_sets_its_bridge_s_hazard_until_it_is_deleted(network, rivers, member):
    def level():
        return next(own.level for own in standing_hazards(network) if own.structure == bridge.pk)

    client, bridge = member(network, "viewer"), rivers["BUSY"]
    study_of(bridge)
    assert level() == "unevaluated"
    saved = study_of(bridge, **own_figures())
    assert level() in ("high", "critical")
    assert "out of date" not in text_of(client, bridge).lower()
    with editing(network, bridge, None) as dossier:
        describe_structure(network, dossier, {"number": "BUSY", "carried_traffic": 100})
    assert "out of date" in text_of(client, bridge).lower()
    delete(saved.scenario)
    assert level() == "unevaluated"

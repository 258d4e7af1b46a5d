"""The Risk page's filters, overrides, settings, sheets and the overview."""

import html
import json
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone, translation

from bridgeapp.networks.services import create_network
from scenarios.risk.rules import rules_of, save_tables
from scenarios.risk.services.assessment import current_assessment
from scenarios.risk.services.cartography import Cartography
from scenarios.risk.settings.sheets import SHEETS
from tests.inventory.test_editing import submit, values_of
from tests.scenarios.test_pages import exported
from tests.support import nbi
from tests.support.scenarios import planned
from tests.support.tables import text_file

ROWS = [
    "A,Steel,M1,100,45.1,5.1,60000,2026-07-01,3",
    "B,Arch,M1,200,45.2,5.2,60000,2026-07-01,2E",
    "C,Steel,M2,400,45.3,5.3,100,2026-07-01,2S",
]


@pytest.fixture
def three(network):
    nbi.load(network, text_file("id,family,road,area,lat,lon,AADT,date,IQOA", *ROWS))
    current_assessment(network)
    return network


def bands(client, network, **query):
    rows = exported(client, network.url("risk"), "risk", year=2026, **query)
    return {row["Structure"]: row["Band"] for row in rows}


def test_each_part_of_the_filter(three, member):
    client, arch = member(three, "viewer"), three.families.get(name="Arch")
    assert bands(client, three) == {"A": "High", "B": "Low", "C": "High"}
    assert bands(client, three, stake="contract") == {
        "A": "Off target",
        "B": "Off target",
        "C": "On target",
    }
    assert bands(client, three, kind=three.component_kinds.get().pk) == bands(client, three)
    assert list(bands(client, three, road="M1", family=arch.pk)) == ["B"]
    assert list(bands(client, three, area="5.25,6,45,46")) == ["C"]
    assert list(bands(client, three, **{"risk-sort": "-number"})) == ["C", "B", "A"]
    pane = client.get(three.url("risk"), {"measure": "area", "year": 2026}).context["pane"]
    assert (pane.high, pane.assessed) == (500, 700)


def test_a_structure_opens_on_the_stake_and_year_of_the_view(three, member):
    client, view = member(three, "viewer"), {"stake": "availability", "year": 2033}
    link = re.search('href="([^"]*)">A</a>', client.get(three.url("risk"), view).text)[1]
    assert client.get(html.unescape(link)).context["chosen"] == view


def test_a_selection_exports_as_geojson_with_its_unlocated_and_unassessed(three, member):
    nbi.load(three, text_file("id,road", "D,M1"))
    query = {"export": "risk.geojson", "road": "M1", "year": 2026}
    features = member(three, "viewer").get(three.url("risk"), query).json()["features"]
    assert [
        (feature["properties"]["Structure"], feature["properties"]["Band"], feature["geometry"])
        for feature in features
    ] == [
        ("A", "High", {"type": "Point", "coordinates": [5.1, 45.1]}),
        ("B", "Low", {"type": "Point", "coordinates": [5.2, 45.2]}),
        ("D", "Not assessed", None),
    ]


@pytest.mark.parametrize("basis", ["projects", "components", "overall"])
def test_a_programme_on_any_basis_is_compared_with_the_network_s_no_works(network, member, basis):
    nbi.load(network, text_file("id,area,date,IQOA,pile", "A,100,2026-07-01,2,4"))
    current_assessment(network)
    scenario = planned(network, 0, 2027, 2028, basis=basis)
    planned_id = scenario.assessments.get(method="optimised").pk
    query = {"compare": "on", "year": 2028, "year_2": 2028, "programme_2": planned_id}
    context = member(network, "viewer").get(network.url("risk"), query).context
    first, second = context["pane"], context["second"]
    assert first.assessment.scenario is None
    assert (
        first.expected == second.expected == scenario.outcome["no_works"]["high_risk_structures"][1]
    )
    assert first.expected > 0


def test_a_programme_s_cartography_has_its_high_risks(three, member):
    scenario = planned(three, 90_000, 2027, 2030)
    for assessment in scenario.assessments.all():
        expected = Cartography(assessment, "safety").chance_high.sum(axis=1)
        assert expected == pytest.approx(
            scenario.outcome[assessment.method]["high_risks"], abs=1e-3
        )
    client, assessment = member(three, "viewer"), scenario.assessments.get(method="optimised")
    assert bands(client, three, programme=assessment.pk)["A"] != "High"
    other = create_network("Other")
    nbi.load(other, text_file("id,date,IQOA", "A,2026,3U"))
    current_assessment(other)
    page = member(other, "viewer").get(other.url("risk"), {"programme": assessment.pk})
    assert page.context["pane"].assessment.network == other


def test_an_override_needs_a_reason_is_logged_and_can_be_lifted(three, member):
    manager, bridge = member(three, "manager"), three.structures.get(number="A")
    url = three.url("override", bridge.pk)
    assert "required" in manager.post(url, {"value": 1}).text
    for value, band in ((1, "Low"), ("", "High")):
        manager.post(url, {"value": value, "reason": "Closed <b>road"})
        current_assessment(three)
        assert bands(manager, three)["A"] == band
    assert bridge.changes.filter(cause="override", user=manager.user).count() == 2
    manager.post(url + "?stake=contract", {"value": 4, "reason": "To be demolished"})
    current_assessment(three)
    assert bands(manager, three, stake="contract")["A"] == "On target"
    assert "To be demolished" in manager.get(bridge.get_absolute_url(), {"stake": "contract"}).text


def test_settings_show_their_effect_before_they_are_saved(run_jobs, three, member):
    engineer, url = member(three, "engineer"), three.url("criticality")
    assert "below that of a milder case" in submit(engineer, url, **{"values-5-5": 2}).text
    job = submit(engineer, url, **{"band_floors-2": 30})
    run_jobs()
    trial_url = engineer.get(job.url).url
    trial = engineer.get(trial_url)
    assert "Safety: 1 today" in trial.text
    assert bands(engineer, three)["A"] == "High"
    engineer.post(trial_url, values_of(trial))
    run_jobs()
    assert bands(engineer, three)["A"] == "Moderate"
    assert values_of(engineer.get(url, {"defaults": ""}))["band_floors-2"] == 28


@pytest.mark.parametrize("name", SHEETS)
def test_each_sheet_opens_on_its_defaults_and_saves_them_unchanged(three, name):
    before = SHEETS[name](three).initial
    assert SHEETS[name](three, with_defaults=True).initial == before
    sheet = SHEETS[name](three, {key: value for key, value in before.items() if value is not None})
    assert sheet.is_valid(), sheet.errors
    sheet.save()
    assert SHEETS[name](three).initial == before


def test_a_family_s_target(three, member):
    kind, arch = three.component_kinds.get().pk, three.families.get(name="Arch").pk
    sheet = SHEETS["targets"](three, {str(kind): 1, f"{kind}-{arch}": 3})
    assert sheet.is_valid()
    sheet.save()
    three.assessments.all().delete()
    current_assessment(three)
    assert bands(member(three, "viewer"), three, stake="contract") == {
        "A": "Off target",
        "B": "On target",
        "C": "Off target",
    }


def test_sheets_are_a_page_each_whatever_the_text(three, member):
    three.structures.update(name='#panic("x") *' + "long " * 35, notes="n" * 3000)
    pdf = member(three, "viewer").get(three.url("risk"), {"export": "sheets.pdf"}).content
    assert len(re.findall(rb"/Type ?/Page\b", pdf)) == 3


def test_roads_are_checked_and_reach_the_map(three, member):
    def upload(coordinates):
        line = {"geometry": {"type": "LineString", "coordinates": coordinates}}
        file = SimpleUploadedFile("roads.geojson", json.dumps({"features": [line]}).encode())
        return engineer.post(three.url("roads"), {"lines": file})

    engineer = member(three, "engineer")
    assert "in degrees" in upload([[700000, 6600000]]).text
    cut_off = SimpleUploadedFile("roads.geojson", b'{\n"features": [')
    assert "at line 2" in engineer.post(three.url("roads"), {"lines": cut_off}).text
    upload([[5, 45], [5.1, 45.1, 300]])
    assert engineer.get(three.url("risk-points")).json()["roads"]["coordinates"] == [
        [[5, 45], [5.1, 45.1]]
    ]


def test_the_overview(three, member):
    first, _second = (planned(three, budget, 2027, 2028) for budget in (1, 2))
    director = member(three, "director")
    director.post(three.url("scenario-approve", first.pk))
    director.post(three.url("scenario-delete", first.pk))
    context = director.get(three.url("overview"), {"measure": "area"}).context
    assert (context["value"], context["alarming"], context["overdue"]) == (700 * 2750, 1, 0)
    assert context["programme"].scenario == first


def test_pages_take_a_fixed_number_of_queries(db, member):
    counts = []
    for size in (25, 75):
        network = create_network(f"Size {size}")
        nbi.load(network, *nbi.state_files(size))
        planned(network, 0, 2027, 2028)
        client = member(network, "viewer")
        urls = [
            *map(network.url, ("overview", "risk", "risk-points", "structures")),
            network.structures.first().get_absolute_url(),
        ]
        with CaptureQueriesContext(connection) as queries:
            assert {client.get(url).status_code for url in urls} == {200}
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_a_district_s_view_of_new_alarms_worse_grades_and_late_inspections(network, member):
    year = timezone.localdate().year
    grades = {"URGENT": ("3", "3U"), "WORSE": ("1", "2"), "STEADY": ("2", "2"), "AWAY": ("1", "3U")}
    rows = [
        f"{name},{'South' if name == 'AWAY' else 'North'},{year - 2 + visit}-01-01,{grade}"
        for name, both in grades.items()
        for visit, grade in enumerate(both)
    ]
    nbi.load(network, text_file("id,centre,date,IQOA", "LATE,North,2010-01-01,2", *rows))
    current_assessment(network)
    client = member(network, "viewer")
    for reason, expected in {
        "alarming": {"URGENT"},
        "worsened": {"URGENT", "WORSE"},
        "overdue": {"LATE"},
        "any": {"URGENT", "WORSE", "LATE"},
    }.items():
        assert set(bands(client, network, centre="North", attention=reason)) == expected
    assert client.get(network.url("overview")).context["worsened"] == 3


def test_the_map_keeps_together_a_network_across_the_180th_meridian(network, member):
    rows = ["W,-16.5,179.5,2024,2E", "E,-16.7,-179.75,2024,2", "FAR,-16.6,178,2024,2"]
    nbi.load(network, text_file("id,lat,lon,date,IQOA", *rows))
    current_assessment(network)
    client = member(network, "viewer")
    assert client.get(network.url("risk-points")).json()["bounds"][0] == [178, 180.25]
    assert set(bands(client, network, area="179,181,-17,-16")) == {"W", "E"}


def test_side_by_side_a_pick_in_either_grid_shows_its_structures_everywhere(state, member):
    first_year = current_assessment(state).first_year
    client = member(state, "viewer")

    def high(**query):
        rows = exported(client, state.url("risk"), "risk", band=3, **query)
        return {row["Structure"] for row in rows}

    both = {"compare": "on", "year": first_year, "year_2": 2035}
    assert high(**both, side=1) == high(year=first_year) != high(year=2035) == high(**both, side=2)
    page = client.get(state.url("risk"), both | {"band": 3, "side": 2}).context
    assert page["second"].shown.index.equals(page["table"].data.data.sort_index().index)


def test_exports_and_the_headline_say_what_they_are_of(three, member):
    client = member(three, "viewer")
    row = exported(client, three.url("risk"), "risk", year=2030, stake="availability")[0]
    assert (row["Year"], row["Stake"], row["Works"]) == ("2030", "Availability", "No works")
    number = three.structures.count() - list(bands(client, three).values()).count("High")
    assert (
        f"Selected: <strong>{3 - number}</strong>"
        in client.get(three.url("risk"), {"band": 3}).text
    )


def test_a_view_replaces_its_namesake_only_if_asked(three, member):
    client = member(three, "viewer")
    for sent, kept in (
        ({"query": "a=1"}, "a=1"),
        ({"query": "a=2"}, "a=1"),
        ({"query": "a=2", "replace": "on"}, "a=2"),
    ):
        client.post(three.url("risk-save"), {"name": "Mine"} | sent)
        assert three.saved_views.get().query == kept


def test_an_override_comes_back_to_its_year(three, member):
    client, structure = member(three, "manager"), three.structures.first()
    link = three.url("override", structure.pk) + "?year=2031&stake=safety"
    assert html.escape(link) in client.get(structure.get_absolute_url(), {"year": 2031}).text
    assert "year=2031" in client.post(link, {"value": 2, "reason": "Quiet road"}).url


def test_saved_defaults_are_still_defaults(three):
    usual = rules_of(three)
    save_tables(three, usual.saved_grid, usual.tables)
    assert not rules_of(three).are_own


def test_default_names_differ_and_follow_the_reader_s_language(three):
    first, second = (planned(three, 1e6, 2027, 2028) for _copy in range(2))
    typed = planned(three, 1e6, 2027, 2028, name=first.name)
    assert second.name == f"{first.name} #2"
    with translation.override("fr"):
        assert typed.title == first.name != first.title == second.title.removesuffix(" #2")


def test_a_file_that_a_refused_form_drops_is_asked_for_again(three, member):
    sent = {"budget": "much", "orders_file": SimpleUploadedFile("orders.csv", b"Structure,Order")}
    page = member(three, "manager").post(three.url("scenario-create"), sent)
    assert "Choose “orders.csv” again" in page.context["form"].errors["orders_file"][0]

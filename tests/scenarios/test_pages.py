import pytest

from inventory.models import Action
from scenarios.risk.services.assessment import current_assessment
from tests.support.nbi import file, load, row
from tests.support.scenarios import exported, planned

PAGES = [
    "overview",
    "risk",
    "structures",
    "campaigns",
    "ageing",
    "scenarios",
    "scenario-create",
    "costs",
]


@pytest.mark.parametrize("route", PAGES)
def test_an_empty_network_s_pages_say_to_upload(network, member, route):
    assert "Upload" in member(network, "engineer").get(network.url(route)).text


def test_each_cell_of_the_matrix_counts_the_structures_that_it_leads_to(state, member):
    current_assessment(state)
    client, query = member(state, "viewer"), {"year": 2035, "stake": "availability"}
    cells = [
        cell for line in client.get(state.url("risk"), query).context["pane"].cells for cell in line
    ]
    assert sum(cell["count"] for cell in cells) == 60
    for cell in (cell for cell in cells if cell["count"]):
        place = {name: cell[name] for name in ("danger", "gravity")}
        rows = exported(client, state.url("risk"), "risk", **query, **place)
        assert [row["Band"] for row in rows] == [cell["band"]] * cell["count"]


def test_unlocated_and_unassessed_structures_are_counted_and_listed(network, member):
    load(network, file(row("LOST", i016=0), row("UNSEEN", i090=""), row("B")))
    current_assessment(network)
    client, url = member(network, "viewer"), network.url("risk")
    page = client.get(url).text
    assert "1 unlocated" in page
    assert "1 not assessed" in page
    assert [row["Structure"] for row in exported(client, url, "risk", unlocated=1)] == ["LOST"]
    assert [row["Structure"] for row in exported(client, url, "risk", band=-1)] == ["UNSEEN"]


@pytest.mark.parametrize(
    "query",
    [
        "year=x&stake=y&band=99",
        "year=1&risk-page=99&risk-sort=-grade",
        "risk-sort=road&copy=9x&q=%00&grade=x",
    ],
)
def test_a_mangled_address_still_gives_the_page(state, member, query):
    current_assessment(state)
    client = member(state, "engineer")
    assert {client.get(f"{state.url(route)}?{query}").status_code for route in PAGES} == {200}


def test_users_text_stays_text(network, member):
    load(network, file(row("<i>B1", i007="'=<script>x</script>'", i058=4)))
    scenario = planned(network, 1e6, 2027, 2028, name="<script>x</script>")
    client = member(network, "viewer")
    urls = [
        *map(network.url, PAGES[:6]),
        scenario.get_absolute_url(),
        network.structures.get().get_absolute_url(),
    ]
    for url in urls:
        assert "<script>x" not in client.get(url).text
        assert "<i>B1" not in client.get(url).text
    assert exported(client, network.url("structures"), "structures")[0]["Carries"].startswith("'=<")


@pytest.mark.parametrize(
    ("changes", "error"),
    [
        ({"budget": "-5"}, "Enter a number from 0 to"),
        ({"budget": "nan"}, "Enter a number"),
        ({"first_year": 2010}, "cannot start before 2021"),
        ({"first_year": 2036}, "cannot start in 2036 and end in 2035"),
        ({"last_year": 2100}, "50 years at most"),
    ],
)
def test_an_impossible_request_is_refused_at_its_field(state, member, changes, error):
    form = {"budget": "1,000,000", "first_year": 2027, "last_year": 2035, "stake": "safety"}
    assert (
        error in member(state, "director").post(state.url("scenario-create"), form | changes).text
    )
    assert not state.jobs.exists()


def test_confirming_the_costs_outdates_a_scenario_and_unmarks_the_next(state, member):
    client = member(state, "engineer")
    before = planned(state, 1e6, 2027, 2028)
    fields = {"unit_cost": "1,200", "fixed_cost": "0", "is_confirmed": "on"}
    form = {
        f"{action.pk}-{name}": value
        for action in Action.objects.all()
        for name, value in fields.items()
    }
    assert client.post(state.url("costs"), form).status_code == 302
    page = client.get(before.get_absolute_url()).text
    assert "have changed since" in page
    assert "placeholder costs" in page
    after = planned(state, 1e6, 2027, 2028)
    assert "placeholder costs" not in client.get(after.get_absolute_url()).text
    assert {action["unit_cost"] for action in after.assumptions["actions"]} == {1200}

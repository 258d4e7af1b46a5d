"""The deck economics study, from its form to its papers and to a works programme."""

import json

import numpy as np
import pytest

from bridgeapp.errors import UserError
from scenarios.pages.kinds import KINDS
from scenarios.studies.deck.forms.question import DeckForm
from tests.support import nbi
from tests.support.scenarios import as_posted, computed, exported, paper_text, workbook
from tests.support.tables import text_file


def paper(network, rate="5", **changes):
    return computed(network, "deck", **DeckForm.opening(network, {"rate": rate}) | changes)


def own(network, **changes):
    usual = {"source": "inventory", "first_year": 2027, "years": 3, "futures": 30}
    return computed(network, "deck", **usual | changes)


def listed(scenario):
    decks = scenario.outcome["funding"]["decks"]
    rows = [dict(zip(decks, each, strict=True)) for each in zip(*decks.values(), strict=True)]
    return {row["number"]: row for row in rows}


def grades(network, place, **cells):
    rows = DeckForm(network, initial={"source": "inventory"}).defaults["grades_nbi"]
    return {"grades_nbi": [row | cells if n == place else row for n, row in enumerate(rows)]}


def test_a_deck_on_any_scale_is_preferred_to_the_whole_structure(network):
    nbi.load(network, text_file("id,area,date,IQOA,deck (iqoa)", "A,300,2024,3,2E"))
    assert own(network).inputs["kind"] == "deck_on_iqoa"


@pytest.fixture
def county(network):
    """Decks of 305 m², inspected once."""
    decks = {
        "BUSY": (4, 20_000, 10),
        "QUIET": (4, 200, 10),
        "DEADEND": (3, 100, 199),
        "UNKNOWN": (2, 5000, 0),
        "NEW": (9, 5000, 5),
    }
    rows = [nbi.row(name, i058=a, i029=b, i019=c) for name, (a, b, c) in decks.items()]
    nbi.load(network, nbi.file(*rows))
    return network


def test_the_papers_example_goes_from_the_form_to_its_papers(network, member, run_jobs):
    client, url = member(network, "engineer"), network.url("study-create") + "?kind=deck&rate=9"
    form = client.get(url).context["form"]
    client.post(url, as_posted(form.defaults | form.initial))
    run_jobs()
    url = network.scenarios.get().get_absolute_url()
    assert "in order, are those at 4, 2, 3, 5." in client.get(url).text
    returns = [float(row["Return"]) for row in exported(client, url, "repairs")]
    assert returns == pytest.approx([10.134, 7.434, 7.174, 2.119], abs=1e-3)
    funded = {row["Deck"]: row["Funded"] for row in exported(client, url, "decks")}
    assert funded == {"B": "Yes", "D": "Yes", "C": "No", "A": "No"}
    assert "it gains €92 a m²" in paper_text(client, url)
    assert workbook(client, url)["Balance of a new deck"][1][-1] == pytest.approx(138.38, abs=0.01)


def test_with_no_benefit_given_results_are_lower_bounds(network, member):
    scenario = paper(network, benefit=None, decks=[])
    assert scenario.outcome["benefit"] == pytest.approx(72.59, abs=0.01)
    assert 0.14 < scenario.outcome["lines"]["overlay"]["break_even"] < 0.15
    assert "lower bounds" in member(network, "viewer").get(scenario.get_absolute_url()).text


def test_a_price_factor_scales_every_gain_and_no_return(network):
    usual, doubled = (paper(network, benefit=None, price_factor=each).outcome for each in (1, 2))
    assert doubled["repairs"][0]["by_rate"] == pytest.approx(usual["repairs"][0]["by_rate"])
    assert doubled["lines"]["overlay"]["closed"] == pytest.approx(
        2 * usual["lines"]["overlay"]["closed"]
    )


def test_a_study_with_no_repair_says_so(network, member):
    ratings = [row | {"cost": None} for row in DeckForm(network).defaults["ratings"]]
    url = paper(network, ratings=ratings).get_absolute_url()
    assert "No repair pays" in member(network, "viewer").get(url).text


def test_traffic_and_detour_set_each_decks_benefit(county):
    scenario = own(county, yearly_budget=16_000)
    decks = listed(scenario)
    assert decks["BUSY"]["benefit"] == pytest.approx(365 * 20_000 * 10 * 0.37 / 305, abs=0.01)
    assert [name for name, row in decks.items() if row["funded"]] == ["BUSY"]
    assert (decks["BUSY"]["cost"], decks["NEW"]["rank"]) == (50 * 305, None)
    assert (decks["DEADEND"]["flag"], decks["UNKNOWN"]["flag"]) == ("no_detour", "unknown")
    assert decks["UNKNOWN"]["benefit"] == pytest.approx(scenario.assumptions["uniform"], abs=0.01)
    labels = scenario.outcome["labels"]
    assert [labels[decks[name]["class"]] for name in ("DEADEND", "UNKNOWN")] == ["3", "2–0"]
    uniform = listed(own(county, uses_traffic=False))
    assert uniform["BUSY"]["gain"] == uniform["QUIET"]["gain"]
    json.dumps([scenario.outcome, scenario.assumptions], allow_nan=False)


def test_thin_data_take_the_papers_pace_and_ample_data_the_fit(county):
    evidence = own(county).assumptions
    assert evidence["families"][0]["years"] == pytest.approx([2.5, 2.5, 5, 5, 5, 5, 5, 5])
    nbi.load(county, *nbi.state_files())
    scenario = own(county)
    fitted, chain = scenario.assumptions["is_fitted"], scenario.ageing_model.chains["deck"]
    assert any(fitted)
    assert fitted == [count >= 5 for count in chain["departures"]] + [False, False]
    place = fitted.index(True)
    assert scenario.assumptions["families"][0]["years"][place] == pytest.approx(
        -1 / chain["generator"][place][place], rel=0.3
    )


def test_a_grades_own_terms_replace_those_of_its_rating(county):
    scenario = own(county, **grades(county, 5, cost=80, result="2"))
    repair = next(each for each in scenario.outcome["repairs"] if each["class"] == 5)
    assert (repair["cost"], repair["result"]) == (80, 2)
    assert "grades_nbi" not in scenario.assumptions["defaults"]
    remapped = own(county, **grades(county, 5, rating=4))
    assert listed(remapped)["QUIET"]["cost"] == 25 * 305


def test_the_funded_list_is_imposed_on_a_programme(state, member):
    scenario, client = own(state, yearly_budget=150_000), member(state, "engineer")
    funded = {name for name, row in listed(scenario).items() if row["funded"]}
    assert 0 < scenario.outcome["funding"]["cost"] <= 150_000 < scenario.outcome["funding"]["need"]
    form = client.get(state.url("scenario-create"), {"from": scenario.pk}).context["form"]
    programme = computed(state, **form.initial | {"futures": 0})
    works = programme.works.filter(year=2027, method="optimised")
    assert funded <= set(works.values_list("number", flat=True))
    spend = programme.outcome["optimised"]["spend"][0]
    assert spend == pytest.approx(scenario.outcome["handing"]["price"], rel=0.01)
    assert len(workbook(client, scenario.get_absolute_url())["Funded in 2027"]) == len(funded) + 1
    other = own(state, yearly_budget=0)
    assert "pays for no deck" in client.get(other.get_absolute_url()).text
    ids = [scenario.pk, other.pk, paper(state).pk]
    assert "Gain over worst first" in client.get(state.url("study-compare"), {"id": ids}).text


def test_overall_iqoa_grades_stand_for_decks(network):
    rows = [f"B{n},2026-07-01,{grade},400" for n, grade in enumerate(["1", "2E", "3", "3U"])]
    nbi.load(network, text_file("id,date,IQOA,deck area", *rows))
    scenario = own(network, benefit=300, yearly_budget=None)
    assert scenario.assumptions["families"][0]["years"] == pytest.approx([10, 5, 5, 10, 5])
    assert [listed(scenario)[f"B{n}"]["cost"] / 400 for n in range(4)] == [0, 25, 50, 1130]
    programme = computed(network, **KINDS["deck"].to_programme(KINDS["deck"].saved(scenario)))
    assert np.isin(["B1", "B2", "B3"], programme.works.values_list("number", flat=True)).all()


def test_the_form_opens_on_a_chosen_structure(county, member):
    client, url = member(county, "engineer"), county.url("study-create")
    query = {"kind": "deck", "structure": county.structures.get(number="QUIET").pk}
    scenario = own(county, **client.get(url, query).context["form"].initial)
    assert list(listed(scenario)) == ["QUIET"]
    assert "repair this deck for $15,250" in client.get(scenario.get_absolute_url()).text
    assert "no graded deck" in client.get(url, query | {"structure": "x"}).text
    assert member(county, "manager").get(url, query).status_code == 403


def test_turning_to_the_networks_decks_keeps_its_model_and_traffic(county, member):
    client, url = member(county, "engineer"), county.url("study-create") + "?kind=deck"
    typed = as_posted(DeckForm(county).defaults | {"source": "inventory", "redraw": ""})
    form = client.post(url, typed).context["form"]
    assert (form["uses_fit"].value(), form["uses_traffic"].value()) == (True, True)
    typed = as_posted(form.defaults | {"source": "inventory", "uses_fit": False, "redraw": ""})
    assert client.post(url, typed).context["form"]["uses_fit"].value() is False


def test_faulty_input_is_refused_at_its_field(county, monkeypatch):
    def errors(**changes):
        return DeckForm(county, {"source": "inventory"} | changes).errors

    assert errors() == {}
    assert errors(discount_pct=0) == {"discount_pct": ["Enter a number from 0.5 to 30."]}
    assert "“X” is not" in errors(structures=[{"number": "X"}])["structures"][0]
    for cells, words in [
        ({"result": "6"}, "a better grade"),
        ({"rating": 7}, "higher New York rating"),
        ({"share_pct": 10}, "never rise"),
        ({"cost": 0}, "from 0.01 to"),
    ]:
        assert words in errors(**grades(county, 5, **cells))["grades_nbi"][0]
    monkeypatch.setattr("scenarios.studies.deck.forms.question.MOST_SIMULATED", 1000)
    assert "at most 200" in errors()["futures"][0]


def test_a_network_with_no_grades_is_refused(network):
    with pytest.raises(UserError, match="No deck has a grade yet"):
        own(network)

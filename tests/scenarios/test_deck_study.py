"""The deck economics study, from its form to its papers and to a works programme."""

import json
import lzma
import sqlite3
from contextlib import closing
from types import SimpleNamespace

import numpy as np
import pytest
from django.contrib.auth.models import User

from bridgeapp.errors import UserError
from scenarios.models import Scenario
from scenarios.pages.kinds import KINDS
from scenarios.programmes.services.changes import record_as_done
from scenarios.studies.deck.forms.question import DeckForm
from scenarios.studies.deck.models import SavedDeckStudy
from scenarios.studies.deck.schema import Inputs
from tests.releases import archive
from tests.support import nbi
from tests.support.scenarios import as_posted, computed, exported, paper_text, workbook
from tests.support.tables import text_file


def paper(network, rate="5", **changes):
    return SavedDeckStudy(
        computed(network, "deck", **DeckForm.opening(network, {"rate": rate}) | changes)
    )


def own(network, **changes):
    usual = {"source": "inventory", "first_year": 2027, "years": 3, "futures": 30}
    return SavedDeckStudy(computed(network, "deck", **usual | changes))


def listed(saved):
    columns = {name: values for name, values in saved.outcome.funding.decks if values}
    rows = [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
    return {row["number"]: SimpleNamespace(**row) for row in rows}


def grades(network, place, **cells):
    rows = DeckForm(network, initial={"source": "inventory"}).defaults["grades_nbi"]
    return {"grades_nbi": [row | cells if n == place else row for n, row in enumerate(rows)]}


def test_a_deck_on_any_scale_is_preferred_to_the_whole_structure(network):
    nbi.load(network, text_file("id,area,date,IQOA,deck (iqoa)", "A,300,2024,3,2E"))
    assert own(network).inputs.source.kind == "deck_on_iqoa"


@pytest.fixture
def county(network):
    """Decks of 305 m², inspected once."""
    decks = {
        "BUSY": (4, 20_000, 10),
        "QUIET": (4, 200, 10),
        "DEADEND": (3, 100, 199),
        "UNKNOWN": (2, 5000, ""),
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
    saved = paper(network, benefit=None, decks=[])
    assert saved.outcome.benefit == pytest.approx(72.59, abs=0.01)
    assert 0.14 < saved.outcome.new_deck.overlay.break_even < 0.15
    assert "lower bounds" in member(network, "viewer").get(saved.scenario.get_absolute_url()).text


def test_a_price_factor_scales_every_gain_and_no_return(network):
    usual, doubled = (
        paper(network, benefit=None, price_factor=factor).outcome for factor in (1, 2)
    )
    assert doubled.repairs[0].by_rate == pytest.approx(usual.repairs[0].by_rate)
    assert doubled.new_deck.overlay.closed == pytest.approx(2 * usual.new_deck.overlay.closed)


def test_a_study_with_no_repair_says_so(network, member):
    ratings = [row | {"cost": None} for row in DeckForm(network).defaults["ratings"]]
    url = paper(network, ratings=ratings).scenario.get_absolute_url()
    assert "No repair pays" in member(network, "viewer").get(url).text


def test_traffic_and_detour_set_each_decks_benefit(county):
    saved = own(county, yearly_budget=16_000)
    decks = listed(saved)
    assert decks["BUSY"].benefit == pytest.approx(365 * 20_000 * 10 * 0.37 / 305, abs=0.01)
    assert [name for name, row in decks.items() if row.funded] == ["BUSY"]
    assert (decks["BUSY"].cost, decks["NEW"].rank) == (50 * 305, None)
    assert (decks["DEADEND"].flag, decks["UNKNOWN"].flag) == ("no_detour", "unknown")
    assert decks["UNKNOWN"].benefit == pytest.approx(saved.stock.evidence.uniform_benefit, abs=0.01)
    labels = saved.outcome.labels
    assert [labels[decks[name].condition_class] for name in ("DEADEND", "UNKNOWN")] == ["3", "2–0"]
    uniform = listed(own(county, uses_traffic=False))
    assert uniform["BUSY"].gain == uniform["QUIET"].gain
    json.dumps([saved.scenario.outcome, saved.scenario.assumptions], allow_nan=False)


def test_thin_data_take_the_papers_pace_and_ample_data_the_fit(county):
    evidence = own(county).stock.evidence
    assert evidence.families[0].years == pytest.approx([2.5, 2.5, 5, 5, 5, 5, 5, 5])
    nbi.load(county, *nbi.state_files())
    saved = own(county)
    fitted, chain = (
        saved.stock.evidence.is_fitted,
        saved.scenario.ageing_model.chain_by_kind["deck"],
    )
    assert any(fitted)
    assert fitted == [count >= 5 for count in chain.departures] + [False, False]
    place = fitted.index(True)
    assert saved.stock.evidence.families[0].years[place] == pytest.approx(
        -1 / chain.generator[place][place], rel=0.3
    )


def test_a_grades_own_terms_replace_those_of_its_rating(county):
    saved = own(county, **grades(county, 5, cost=80, result="2"))
    repair = next(repair for repair in saved.outcome.repairs if repair.condition_class == 5)
    assert (repair.cost, repair.result) == (80, 2)
    assert "grades_nbi" not in saved.assumptions.defaults
    remapped = own(county, **grades(county, 5, rating=4))
    assert listed(remapped)["QUIET"].cost == 25 * 305


def handed_over(client, saved):
    url = saved.network.url("scenario-create")
    return client.get(url, {"from": saved.scenario.pk}).context["form"].initial | {"futures": 0}


def contracted(programme):
    return programme.works.filter(method="optimised", reason="contracted")


def test_a_programme_pays_what_the_study_does_for_its_decks_and_leaves_the_same_grades(
    county, member
):
    saved, client = own(county, yearly_budget=None), member(county, "engineer")
    county.structures.filter(number="BUSY").update(number="RENAMED")
    programme = computed(county, **handed_over(client, saved) | {"futures": 100})
    decks = listed(saved)
    decks["RENAMED"] = decks.pop("BUSY")
    assert {line.number: (line.year, line.price) for line in contracted(programme)} == {
        number: (2027, deck.cost) for number, deck in decks.items() if deck.funded
    }
    assert programme.outcome["optimised"]["spend"][0] == pytest.approx(saved.outcome.funding.cost)
    assert programme.outcome["budgets"] == saved.stock.forecast.rules["policy"].works

    # The study's patch takes a deck from 4 to 5, where Settings would replace it.
    line = contracted(programme).get(number="RENAMED")
    assert line.action == "Restoration to grade 5"
    record_as_done(line, User.objects.first(), 2027, None, line.price)
    assert line.component.works.get().result_grade.code == "5"
    values = programme.inputs["orders"][0]
    replaced = computed(
        county,
        **handed_over(client, saved) | {"orders": [values | {"works": "Replacement"}]},
    )
    assert contracted(replaced).get().criticality_after < (
        contracted(programme).get(number=values["structure"]).criticality_after
    )
    with pytest.raises(UserError, match="no price for a restoration"):
        computed(county, **handed_over(client, saved) | {"orders": [values | {"price": None}]})


def test_a_deck_that_ages_by_durations_can_be_handed_over(county, member):
    saved = own(county, structures=[{"number": "BUSY"}], yearly_budget=None)
    county.component_kinds.filter(code="deck").update(law="durations")
    programme = computed(county, **handed_over(member(county, "engineer"), saved))
    assert programme.outcome["optimised"]["spend"] == [listed(saved)["BUSY"].cost, 0, 0]


def test_the_funded_list_is_imposed_within_the_studys_budget(state, member):
    saved, client = own(state, yearly_budget=150_000), member(state, "engineer")
    funded = {name for name, row in listed(saved).items() if row.funded}
    assert 0 < saved.outcome.funding.cost <= 150_000 < saved.outcome.funding.need
    assert saved.outcome.forecast.imposable.price > 150_000
    programme = computed(state, **handed_over(client, saved))
    assert programme.outcome["budgets"] == [150_000] * 3
    assert max(programme.outcome["optimised"]["spend"]) <= 150_000
    assert set(contracted(programme).values_list("number", flat=True)) == funded
    on_them = programme.works.filter(method="optimised", number__in=funded)
    assert [
        sum(line.price for line in on_them if line.year == year) for year in (2027, 2028, 2029)
    ] == pytest.approx([saved.outcome.funding.cost, 0, 0])
    assert (
        len(workbook(client, saved.scenario.get_absolute_url())["Funded in 2027"])
        == len(funded) + 1
    )
    other = own(state, yearly_budget=0)
    assert "pays for no deck" in client.get(other.scenario.get_absolute_url()).text
    ids = [saved.scenario.pk, other.scenario.pk, paper(state).scenario.pk]
    assert "Gain over worst first" in client.get(state.url("study-compare"), {"id": ids}).text


def test_overall_iqoa_grades_stand_for_decks(network):
    rows = [f"B{n},2026-07-01,{grade},400" for n, grade in enumerate(["1", "2E", "3", "3U"])]
    nbi.load(network, text_file("id,date,IQOA,deck area", *rows))
    saved = own(network, benefit=300, yearly_budget=None)
    assert saved.stock.evidence.families[0].years == pytest.approx([10, 5, 5, 10, 5])
    assert [listed(saved)[f"B{n}"].cost / 400 for n in range(4)] == [0, 25, 50, 1130]
    programme = computed(network, **KINDS["deck"].to_programme(saved))
    assert np.isin(["B1", "B2", "B3"], programme.works.values_list("number", flat=True)).all()


def test_the_form_opens_on_a_chosen_structure(county, member):
    client, url = member(county, "engineer"), county.url("study-create")
    query = {"kind": "deck", "structure": county.structures.get(number="QUIET").pk}
    saved = own(county, **client.get(url, query).context["form"].initial)
    assert list(listed(saved)) == ["QUIET"]
    assert "repair this deck for $15,250" in client.get(saved.scenario.get_absolute_url()).text
    assert "no graded deck" in client.get(url, query | {"structure": "x"}).text
    assert member(county, "manager").get(url, query).status_code == 403


def test_turning_to_the_networks_decks_keeps_its_model_and_leaves_detours_out(county, member):
    client, url = member(county, "engineer"), county.url("study-create") + "?kind=deck"
    typed = as_posted(DeckForm(county).defaults | {"source": "inventory", "redraw": ""})
    form = client.post(url, typed).context["form"]
    assert (form["uses_fit"].value(), form["uses_traffic"].value()) == (True, False)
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
    monkeypatch.setattr("scenarios.studies.deck.forms.checks.MOST_SIMULATED", 1000)
    assert "at most 200" in errors()["futures"][0]


@pytest.mark.parametrize(
    "given", [{"source": "paper"}, {"source": "inventory", "structures": [{"number": "BUSY"}]}]
)
def test_the_forms_values_come_back_unchanged_from_the_stored_inputs(county, given):
    form = DeckForm(county, given)
    assert form.is_valid()
    assert Inputs.from_stored(form.inputs().to_stored()).to_values() == form.cleaned_data


def test_the_studies_of_version_1_are_upgraded_whole(tmp_path):
    path = tmp_path / "released.sqlite3"
    path.write_bytes(lzma.decompress((archive.FOLDER / "0002.sqlite3.xz").read_bytes()))
    with closing(sqlite3.connect(path)) as database:
        query = "SELECT inputs, outcome, assumptions FROM scenarios_scenario WHERE kind = 'deck'"
        stored = [[json.loads(column) for column in row] for row in database.execute(query)]
    assert {inputs["source"] for inputs, *_rest in stored} == {"paper", "inventory"}
    for inputs, outcome, assumptions in stored:
        saved = SavedDeckStudy(Scenario(inputs=inputs, outcome=outcome, assumptions=assumptions))
        assert saved.inputs.to_values() == inputs
        assert saved.outcome.repairs[0].return_on_cost == outcome["repairs"][0]["return"]
        if inputs["source"] == "inventory":
            assert saved.stock.forecast.imposable.price == outcome["handing"]["price"]
            assert saved.stock.evidence.uniform_benefit == assumptions["uniform"]
        else:
            assert saved.stock is None


def test_a_network_with_no_grades_is_refused(network):
    with pytest.raises(UserError, match="No deck has a grade yet"):
        own(network)


def test_the_form_s_defaults_give_gains_of_the_order_of_the_works(county):
    opening = DeckForm.opening(county, {"source": "inventory"})
    usual, with_detours = (
        own(county, yearly_budget=None, **values).outcome.funding for values in (opening, {})
    )
    assert usual.gain < 20 * usual.cost < with_detours.gain

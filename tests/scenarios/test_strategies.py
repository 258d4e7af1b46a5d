"""Budget strategies, from the form's inputs to the pages and papers."""

import numpy as np
import pytest

from bridgeapp.errors import UserError
from bridgeapp.jobs.reporting import silently
from scenarios.pages.kinds import KINDS
from scenarios.programmes.forms.question import ProgrammeForm
from scenarios.strategies.forms.question import StrategyForm
from scenarios.strategies.models import SavedStrategy
from scenarios.strategies.schema import Inputs, Outcome
from scenarios.strategies.schema.grades import form_rows
from scenarios.strategies.services.conversion import programme_values
from tests.support.nbi import load
from tests.support.scenarios import as_posted, computed, exported, paper_text, workbook
from tests.support.tables import text_file


def paper(network, case, **changes):
    inputs = StrategyForm.opening(network, {"case": case}) | {"futures": 0}
    return SavedStrategy(computed(network, "strategy", **inputs | changes))


def error_of(network, case, **changes):
    with pytest.raises(UserError) as caught:
        paper(network, case, **changes)
    return str(caught.value), [offer["changes"] for offer in caught.value.offers]


def bound(grades, share, **more):
    return {"sense": "most", "grades": grades, "share_pct": share} | more


@pytest.fixture
def roads(network):
    """In each of two families, half are in 2 and half in 2E; steel bridges are thrice as large."""
    rows = [
        f"B{n},2026-07-01,{'2E' if n % 2 else '2'},{'Steel' if n < 40 else 'Arch'},"
        f"{(300 if n < 40 else 100) * (1 + 2 * (n % 2))}"
        for n in range(80)
    ]
    load(network, text_file("id,date,IQOA,family,deck area", *rows))
    return network


def own(network, **changes):
    inputs = StrategyForm.opening(network, {}) | {"first_year": 2027, "last_year": 2036}
    return SavedStrategy(computed(network, "strategy", **inputs | {"futures": 0} | changes))


def test_both_papers_cases_open_with_no_inventory_and_give_their_figures(network, member):
    client = member(network, "viewer")
    page = client.get(paper(network, "bellaft").scenario.get_absolute_url()).text
    assert "costs <strong>€270M" in page
    assert "270.14 € a m² of deck" in page
    assert "106,408." in client.get(paper(network, "orcesi").scenario.get_absolute_url()).text
    flat = paper(network, "orcesi", question="flat").outcome
    assert flat.budgets[0] / 9000 == pytest.approx(5453.0, rel=1e-4)
    best = paper(network, "bellaft", question="best").outcome
    assert best.strategy.mean_grades[-1] == pytest.approx(2.32708, rel=1e-4)


def test_a_short_budget_names_the_years_that_need_more(network, member):
    saved, client = paper(network, "orcesi", question="top_up"), member(network, "viewer")
    rows = exported(client, saved.scenario.get_absolute_url(), "periods")
    assert min(float(row["Spend"]) for row in rows) == pytest.approx(45e6, rel=1e-5)
    assert float(rows[-1]["More needed"]) == pytest.approx(float(rows[-1]["Spend"]) - 45e6)
    assert "The budget falls short" in client.get(saved.scenario.get_absolute_url()).text


def test_an_impossible_bound_names_its_year_and_each_offer_works(network):
    asked = {"first_year": 2027, "last_year": 2046}
    asked["bounds"] = [bound("2-2", 20), bound("4-4", 2.9, final_pct=1)]
    message, offers = error_of(network, "orcesi", **asked)
    assert "“At most 2.9 → 1 % in 3U in 2027–2046” cannot be met in 2043" in message
    asked["bounds"] = StrategyForm.checked(network, asked | {"question": "bounds"}).to_values()[
        "bounds"
    ]
    nearest, every_move = (paper(network, "orcesi", **asked | offer) for offer in offers)
    assert 1 < nearest.inputs.bounds[1].final_pct < 2
    assert every_move.outcome.strategy.present_cost / 9000 == pytest.approx(70_196.9, rel=1e-4)


@pytest.mark.parametrize("distance", [None, 1])
def test_an_impossible_handback_offers_the_nearest(network, distance):
    asked = {"ceiling": 4e6, "distance_pct": distance}
    message, offers = error_of(network, "bellaft", **asked)
    assert "cannot be met" in message
    spend = paper(network, "bellaft", **asked | offers[0]).outcome.strategy.spend
    assert 0.95 * 80e6 < sum(spend) <= 80e6 + 1


def test_a_typed_rule_is_followed_and_read_back_in_words(network, member):
    rules = [{"move": "2-1", "share_pct": 50}, {"move": "4-1", "share_pct": 100, "from_year": 2028}]
    asked = {"question": "given", "rules": rules, "first_year": 2027}
    saved = paper(network, "orcesi", **asked)
    assert saved.outcome.strategy.spend[0] == pytest.approx(9000 * 0.18 * 0.5 * 30_000)
    rows = exported(member(network, "viewer"), saved.scenario.get_absolute_url(), "rule-0")
    assert rows[1]["Rule"] == "Repair all in 3U to 2; 50.0\N{NO-BREAK SPACE}% of 2E to 2."


@pytest.mark.parametrize(
    ("changes", "error"),
    [
        ({"handback": form_rows([[30, 60, 5, 3, 12]])}, "add up to 110"),
        ({"step_years": 3}, "Periods of 3 years"),
        ({"typed_count": 0}, "from 1 to 20 families"),
        ({"question": "bounds"}, "needs a target"),
        (
            {"ageing_typed1": "typed", "matrix_typed1": form_rows(np.eye(5) / 2)},
            "row of 1 does not",
        ),
        ({"question": "given", "moves": "S2", "rules": [{"move": "3-0", "share_pct": 5}]}, "3 → 1"),
        ({"bounds": [bound("2-4", 20, from_year=2199)]}, "no period ends"),
        ({"confidence_pct": 90}, "needs futures"),
    ],
)
def test_a_faulty_request_is_refused_in_words(network, changes, error):
    assert error in error_of(network, "bellaft", **changes)[0]


def test_the_inventory_gives_the_shares_by_area_or_by_number(roads):
    by_area, by_number = own(roads), own(roads, weigh="number")
    assert by_area.outcome.strategy.shares[0] == pytest.approx([0, 0.25, 0.75, 0, 0], abs=1e-3)
    assert by_number.outcome.strategy.shares[0][2] == pytest.approx(0.5, abs=1e-3)
    assert by_area.outcome.families[0].quantity == 32_000


def test_a_shared_budget_goes_to_the_family_that_is_cheaper_to_repair(roads):
    asked = {"families": ["Steel", "Arch"], "question": "best", "budget": 50_000}
    name = f"costs_area_overall_{roads.families.get(name='Arch').pk}"
    usual = StrategyForm(roads, initial=asked).defaults[name]
    cheap = [{key: cost and cost / 2 for key, cost in row.items()} for row in usual]
    families = {
        family.name: family for family in own(roads, **asked | {name: cheap}).outcome.families
    }
    assert sum(families["Arch"].spend) == pytest.approx(500_000, rel=1e-3)


def test_a_margin_reaches_its_confidence_on_fresh_draws(network):
    plain, sure = (paper(network, "bellaft", futures=600, confidence_pct=pct) for pct in (None, 90))
    chances = [saved.outcome.chance.value for saved in (plain, sure)]
    assert chances[0] < 0.4
    assert chances[1] == pytest.approx(0.9, abs=0.06)


def test_ticking_a_family_draws_its_grid_and_keeps_what_was_typed(roads, member):
    client, url = member(roads, "manager"), roads.url("scenario-create") + "?kind=strategy"
    form = client.get(url).context["form"]
    typed = as_posted(form.defaults | form.initial | {"families": ["Steel"], "name": "Mine"})
    form = client.post(url, typed | {"redraw": ""}).context["form"]
    assert (form["name"].value(), [str(group) for group in form.groups]) == ("Mine", ["Steel"])
    assert not form.errors
    assert not roads.jobs.exists()
    client.post(url, as_posted(form.defaults | form.initial))
    assert roads.jobs.get().arguments["inputs"]["family_names"] == ["Steel"]


@pytest.mark.slow
def test_a_strategy_hands_its_budgets_and_targets_to_a_programme(roads, member):
    handback = form_rows([[0, 60, 35, 3, 2]])
    strategy, client = own(roads, handback=handback), member(roads, "director")
    form = client.get(roads.url("scenario-create"), {"from": strategy.scenario.pk}).context["form"]
    programme = computed(roads, **form.initial | {"futures": 0})
    spend = strategy.outcome.strategy.spend
    assert programme.outcome["budgets"] == pytest.approx(spend, rel=0.01)
    assert programme.inputs["basis"] == "projects"
    wanted = {"state": "class:2E", "at_most": 40, "force": "sought"}
    assert wanted.items() <= programme.inputs["targets"][1].items()
    both = {"id": [strategy.scenario.pk, programme.pk]}
    rows = exported(client, roads.url("scenario-compare"), "differences", **both)
    assert next(row for row in rows if row["Figure"] == "Expected spend")["Difference"]


def test_a_strategy_for_some_families_is_handed_to_them_alone(roads):
    rows = (f"F{number},2026-07-01,3,Closed frame,200" for number in range(10))
    load(roads, text_file("id,date,IQOA,family,deck area", *rows))
    changes = {"families": ["Arch", "Steel"], "for_each_family": True, "typed_count": 1}
    changes |= {"question": "bounds", "bounds": [bound("2-4", 60, from_year=2031)]}
    strategy = own(roads, **changes, shares_typed1=form_rows([[0, 10, 60, 20, 10]]))
    roads.families.filter(name="Arch").update(name="Masonry")
    programme = computed(roads, **programme_values(strategy) | {"futures": 0})
    planned = roads.structures.filter(number__in=programme.projects.values("number"))
    assert set(planned.values_list("family__name", flat=True)) == {"Masonry", "Steel"}
    arch, steel, typed = (np.array(family.spend) for family in strategy.outcome.families)
    assert typed.sum() > 0
    assert programme.outcome["budgets"] == pytest.approx(arch + steel, rel=0.01)
    scopes = [target["scope"]["family"] for target in programme.inputs["targets"]]
    assert sorted(scopes) == [[pk] for pk in programme.inputs["perimeter"]["family"]]


def test_floors_spans_and_distances_go_to_the_programme_and_the_page_names_the_rest(roads, member):
    bounds = [
        bound("0-0", 1, sense="least", from_year=2029, to_year=2033),
        bound("3-4", 20, final_pct=10),
        bound("2-2", 90),
    ]
    strategy = own(roads, bounds=bounds, handback=form_rows([[0, 60, 35, 3, 2]]), distance_pct=4)
    keys = ("state", "at_least", "at_most", "year", "until")
    assert [tuple(map(row.get, keys)) for row in programme_values(strategy)["targets"]] == [
        ("class:1", 1, None, 2029, 2033),
        ("class:3", None, 20, 2027, None),
        ("class:3", None, 10, None, None),
        ("class:2E", None, 42, None, None),
        ("class:3", None, 7, None, None),
        ("class:3U", None, 4, None, None),
    ]
    assert ProgrammeForm.checked(roads, programme_values(strategy)).targets[0].is_floor
    page = member(roads, "director").get(strategy.scenario.get_absolute_url()).text
    assert "leaves out: At most 90 % in 2E in 2027–2036." in page.replace("\xa0", " ")


def test_a_strategy_for_a_part_becomes_a_programme_for_that_part(network):
    rows = (f"B{number},2026-07-01,{2 + number % 2},300" for number in range(40))
    load(network, text_file("id,date,JC,deck area", *rows))
    floor = bound("0-0", 60, sense="least", from_year=2030)
    strategy = own(network, question="bounds", bounds=[floor])
    programme = computed(network, **programme_values(strategy) | {"futures": 0})
    assert (programme.inputs["basis"], programme.inputs["kind"]) == ("components", "JC")
    wanted = {"state": "index:1", "at_most": 40, "year": 2030}
    assert wanted.items() <= programme.inputs["targets"][0].items()
    assert programme.works.exists()


def test_the_forms_values_become_typed_families_and_come_back_unchanged(roads):
    form = StrategyForm(
        roads,
        {
            "families": ["Arch"],
            "typed_count": 2,
            "question": "best",
            "budget": 9,
            "count_typed2": 7,
        },
    )
    assert form.is_valid()
    inputs = Inputs.from_stored(form.inputs().to_stored())
    assert [family.count for family in inputs.typed_families] == [1000, 7]
    assert [family.key for family in inputs.inventory_families] == [form.groups[0].key]
    assert inputs.to_values() == form.cleaned_data


def test_a_grid_of_version_1_is_read_whatever_the_order_of_its_keys(network):
    values = StrategyForm.checked(
        network, StrategyForm.opening(network, {"case": "bellaft"})
    ).to_values()
    values["handback"] = [dict(reversed(values["handback"][0].items()))]
    assert Inputs.from_stored(values).handback_pct == [30, 60, 5, 3, 2]


def test_an_outcome_of_version_1_gives_its_prices_as_duals():
    trajectory = {
        "shares": [[1, 0]] * 2,
        "mean_grades": [1, 1],
        "spend": [5],
        "present_cost": 5,
        "backlog": 0,
    }
    condition = {"grades": [1, 1], "is_floor": False, "years": [2027], "bounds": [0.1]}
    outcome = Outcome.from_stored(
        {"years": [2026, 2027], "labels": ["A", "B"], "indicators": [1, 4], "families": []}
        | {"strategy": trajectory, "no_works": trajectory, "maintained": None, "budgets": None}
        | {"conditions": [condition | {"excess": 0, "price": 70}], "money_prices": [0.5]}
        | {"other": {"fails_in": 2027}}
    )
    assert (outcome.constraints[0].shadow_price, outcome.budget_duals) == (70, [0.5])
    assert outcome.other_foresight.fails_in == 2027


def test_the_budget_and_margins_found_leave_the_inputs_as_asked(network):
    changes = {"question": "flat", "futures": 100, "confidence_pct": 80}
    asked = StrategyForm.checked(
        network, StrategyForm.opening(network, {"case": "bellaft"}) | changes
    )
    saved = paper(network, "bellaft", **changes)
    assert saved.outcome.budgets[0] > asked.budget * asked.step_years
    assert saved.inputs == asked


def test_a_family_retired_while_the_question_queued_is_refused(roads):
    asked = StrategyForm.checked(roads, StrategyForm.opening(roads, {}) | {"families": ["Arch"]})
    roads.structures.filter(family__name="Arch").update(is_retired=True)
    with pytest.raises(UserError):
        KINDS["strategy"].compute(roads, asked, None, silently)
    assert not roads.scenarios.exists()


def test_a_strategy_is_approved_and_exported_like_a_programme(network, member):
    name = '=1+1 <b>#panic("x")</b>'
    saved = paper(network, "bellaft", title_typed1=name, futures=100)
    client, url = member(network, "director"), saved.scenario.get_absolute_url()
    client.post(network.url("scenario-approve", saved.scenario.pk))
    text = paper_text(client, url)
    assert all(words in text for words in (name, "Approved on", "As maintained", "default costs"))
    assert workbook(client, url)["Families"][1][0] == name
    assert "<b>#panic" not in client.get(url).text
    assert client.get(network.url("overview")).status_code == 200

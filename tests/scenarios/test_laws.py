"""Each ageing law of the application, and what risk stores of its rules."""

import numpy as np
import pytest

from inventory.models import ComponentKind
from scenarios.ageing.services.versions import current_model
from scenarios.risk.models import RiskSettings
from scenarios.risk.rules import rules_of
from scenarios.risk.services.assessment import current_assessment
from scenarios.risk.services.cartography import Cartography
from scenarios.risk.services.explanation import explain_components
from scenarios.risk.settings.sheets import SHEETS
from scenarios.stock.components import read_stock
from scenarios.stock.laws import LAWS
from tests.support import nbi
from tests.support.scenarios import planned
from tests.support.tables import text_file


@pytest.fixture
def edges(network):
    rows = "A,1974,2024,3,2", "B,2000,2024,1,1"
    nbi.load(network, text_file("id,year built,date,corniche,pile", *rows))
    return network


def explained(network, number):
    assessment, structure = current_assessment(network), network.structures.get(number=number)
    rows = explain_components(Cartography(assessment, "contract"), structure, assessment.first_year)
    return {row.component.kind.name: row for row in rows}


def test_every_law_that_a_user_can_choose_has_its_class():
    assert set(LAWS) == set(ComponentKind.Law.values)


@pytest.mark.parametrize(
    ("code", "words", "listed_in"),
    [
        ("markov", "Model v1, on published rates", "borrowed_kinds"),
        ("durations", "Durations of", "duration_kinds"),
        ("chloride", "Chloride ingress", "chloride_kinds"),
    ],
)
def test_each_law_is_assessed_explained_and_simulated(edges, code, words, listed_in):
    edges.component_kinds.update(law=code)
    edge = explained(edges, "A")["Free edge"]
    assert edge.law.startswith(words)
    assert edge.is_face == (code == "chloride")
    assumptions = current_assessment(edges).rests_on.model_dump()
    lists = ("borrowed_kinds", "duration_kinds", "chloride_kinds")
    assert [name for name in lists if "Free edge" in assumptions[name]] == [listed_in]
    scenario = planned(edges, 1e6, 2027, 2028, futures=64)
    assert scenario.outcome["optimised"]["simulation"]["futures"] == 64


def test_a_cored_face_on_set_durations_does_not_credit_them_to_its_cores(edges):
    cores = [f"A,corniche,2014,{mm},{mm + 10},{0.3 - mm / 100}" for mm in (0, 10, 20)]
    header = "id,component,date,from,to,chloride"
    nbi.load(edges, text_file(header, *cores), chloride_unit="concrete")
    edges.component_kinds.update(law="chloride")
    assert "By its cores" in explained(edges, "A")["Free edge"].origin
    edges.component_kinds.filter(name="Free edge").update(law="durations")
    edges.assessments.all().delete()
    assert "By its cores" not in explained(edges, "A")["Free edge"].origin


def test_a_component_never_graded_is_forecast_only_by_a_law_that_starts_from_age(edges):
    edges.structures.get(number="B").inspections.all().delete()
    model = current_model(edges)
    for code, count in (("markov", 1), ("durations", 2), ("chloride", 2)):
        edges.component_kinds.update(law=code)
        for stock in read_stock(edges):
            indicators = stock.law(model, range(2030, 2031)).indicators(0)
            assert indicators.shape[1] == count
            assert np.isfinite(indicators).all()


def test_settings_saved_in_their_first_format_keep_their_values(edges):
    kind, family = edges.component_kinds.first().pk, edges.families.get(name="Arch").pk
    floors = [0, 2000, 6000, 12000, 25000, 30000]
    RiskSettings.objects.create(
        network=edges,
        grid={"values": np.arange(1, 37).reshape(6, 6).tolist(), "band_floors": [5, 19, 30]},
        gravity_tables={"traffic_floors": floors, "long_detour_km": 12.5},
        targets={str(kind): 1, f"{kind}-{family}": 3},
    )
    rules = rules_of(edges)
    assert (rules.are_own, rules.grid.band_floors) == (True, (5, 19, 30))
    assert rules.tables.long_detour_km == 12.5
    assert (rules.targets.of_kind(kind), rules.targets.by_family(kind)) == (1, {family: 3})
    assert str(SHEETS["criticality"](edges)["traffic_floors-1"].value()) == "2000"
    for name in ("criticality", "targets"):
        shown = SHEETS[name](edges).initial
        sheet = SHEETS[name](
            edges, {key: value for key, value in shown.items() if value is not None}
        )
        assert sheet.is_valid(), sheet.errors
        sheet.save()
    saved_again = rules_of(edges)
    assert (saved_again.grid, saved_again.tables) == (rules.grid, rules.tables)
    assert saved_again.targets.by_family(kind) == {family: 3}


def test_the_risk_page_gives_the_gravity_that_the_owner_chose_to_assume(edges, member):
    RiskSettings.objects.create(network=edges, gravity_tables={"assumed_gravity": 5})
    current_assessment(edges)
    page = member(edges, "viewer").get(edges.url("risk")).text
    assert "Components given a gravity of 5 for want of a traffic count: 4." in page

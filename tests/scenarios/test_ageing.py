"""Versions of the ageing model, and chloride from a laboratory's file to the risk."""

import numpy as np
import pytest
from scipy.linalg import expm

from bridgeapp.errors import UserError
from bridgeapp.jobs.services import submit as queue_job
from models_engine.markov.published import MOTORWAY_FIVE_YEARS
from scenarios.ageing.schema import FitRequest
from scenarios.ageing.services.versions import current_model, fit_model, publish
from scenarios.pages.chloride.schema import CalculatorInputs
from scenarios.pages.chloride.services import current_study
from scenarios.pages.chloride.services.calculator import calculate_face
from scenarios.risk.services.assessment import current_assessment
from scenarios.stock.components import read_stock
from scenarios.stock.faces import settings_of
from tests.inventory.test_editing import submit
from tests.support import nbi
from tests.support.scenarios import planned
from tests.support.tables import contents, text_file

ESTIMATORS = ["likelihood", "counts", "age_profile"]


def aged_state(network, bridges, years=(2009, 2015, 2021)):
    nbi.load(network, *nbi.state_files(bridges, years))
    for structure in network.structures.all():
        network.structures.filter(pk=structure.pk).update(year_built=1990 + structure.pk % 12)


@pytest.mark.parametrize("treatment", ["leave_out", "fold", "maintained"])
@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_ten_bridges_give_a_usable_model_by_any_estimator(network, member, estimator, treatment):
    aged_state(network, 10)
    model = fit_model(network, FitRequest(estimator=estimator, treatment=treatment))
    assert "Untested" in member(network, "viewer").get(model.get_absolute_url()).text
    if treatment == "maintained":
        with pytest.raises(UserError, match="count works twice"):
            publish(model)
    else:
        publish(model)
        assert planned(network, 1e6, 2027, 2028).ageing_model == model


def test_one_survey_gives_a_model_or_says_what_is_missing(network):
    nbi.load(network, nbi.state_files(30)[0])
    assert all(fit_model(network).chain_by_kind["deck"].borrowed)
    with pytest.raises(UserError, match="inspected twice"):
        fit_model(network, FitRequest(estimator="counts"))
    with pytest.raises(UserError, match="successive ages"):
        fit_model(network, FitRequest(estimator="age_profile"))
    with pytest.raises(UserError, match="matches this filter"):
        fit_model(network, FitRequest(road="Nowhere"))


def test_a_family_that_ages_faster_is_forecast_so(network):
    eight = ["Arch,2,2E", "Steel,2,2E", "Arch,2,2", "Steel,2,2E"]
    eight += ["Arch,2,2", "Steel,2,2E", "Arch,2,2", "Steel,2,2"]
    rows = [f"S{number},{history}" for number, history in enumerate(eight * 50)]
    nbi.load(network, text_file("id,family,IQOA 2018,IQOA 2024", *rows))
    for estimator in ESTIMATORS[:2]:
        (stock,) = read_stock(network)
        law = stock.law(fit_model(network, FitRequest(estimator=estimator)), range(2030, 2031))
        staying = (
            stock.rows.assign(stays=law.initial_shares()[1])
            .query("state == 1")
            .groupby("family_name")["stays"]
        )
        assert staying.mean().tolist() == pytest.approx([0.75, 0.25], abs=0.06)


def test_a_published_version_stays_in_use_and_a_draft_changes_nothing(state, member):
    automatic = current_assessment(state)
    draft = fit_model(state, FitRequest(estimator="counts", kind="deck"))
    assert current_assessment(state) == automatic
    assert (
        draft.chain_by_kind["substructure"] == automatic.ageing_model.chain_by_kind["substructure"]
    )
    engineer = member(state, "engineer")
    assert "Results do not use this version" in engineer.get(draft.get_absolute_url()).text
    engineer.post(state.url("model-publish", draft.pk))
    nbi.load(state, text_file("id,date,IQOA", "NEW,2024,2E"))
    model = current_assessment(state).ageing_model
    assert model.chain_by_kind["deck"] == draft.chain_by_kind["deck"]
    assert "overall" in model.chain_by_kind
    assert current_model(state) == model


def test_a_typed_matrix_is_checked_rescaled_and_made_yearly(run_jobs, network, member):
    nbi.load(network, text_file("id,date,IQOA", "A,2024,2"))
    engineer, url = member(network, "engineer"), network.url("matrix-create") + "?start=motorway"
    assert (
        "row of grade 2E adds up to 0.953"
        in submit(engineer, url, **{"p-2-2": 0.9}, treatment="fold").text
    )
    response = submit(engineer, url, **{"p-3-3": 0.938, "p-3-4": 0.063}, treatment="fold")
    assert "rescaled to add up to 1: 3." in engineer.get(response.url).text
    run_jobs()
    assert expm(5 * network.ageingmodels.get().generator("overall")) == pytest.approx(
        MOTORWAY_FIVE_YEARS, abs=0.012
    )


def test_a_fit_queued_with_no_schema_version_runs_and_stores_its_whole_request(run_jobs, network):
    nbi.load(network, text_file("id,date,IQOA", "A,2024,2"))
    arguments = {
        "step_years": 5.0,
        "treatment": "fold",
        "name": "",
        "estimator": "matrix",
        "kind": "overall",
        "matrix": MOTORWAY_FIVE_YEARS.tolist(),
        "covariates": [],
    }
    queue_job(network, None, "fit", "Fit", "/", arguments)
    run_jobs()
    model = network.ageingmodels.get()
    defaults = {"by_area": True, "centre": "", "road": "", "family": "", "backtest_year": None}
    assert model.request == arguments | defaults | {"schema_version": 1}


def test_a_component_kind_may_have_the_version_s_key_as_its_code(network):
    nbi.load(network, text_file("id,date,IQOA", "A,2024,2"))
    network.component_kinds.filter(code="overall").update(code="schema_version")
    assert fit_model(network).chain_by_kind["schema_version"].last_seen == [0, 1, 0, 0, 0]


PI_353 = [(0.058, 0.032, 0.011), (0.062, 0.037, 0.021), (0.082, 0.041, 0.019)]


def laboratory_file(unit, factor):
    rows = [
        f"PI 353;corniche;01/07/2014;C{core};{cm}-{cm + 3};{content * factor:.6f}".replace(".", ",")
        for core, contents in enumerate(PI_353)
        for cm, content in zip((0, 3, 6), contents, strict=True)
    ]
    return text_file(f"Ouvrage;Partie;Date;Carotte;Tranche (cm);Chlorures ({unit})", *rows)


@pytest.fixture
def bridges(network):
    rows = "PI 353,1974,300,2024,1", "PS 1,2000,331,2024,1", "PS 2,2020,900,2024,3"
    nbi.load(network, text_file("id,year built,altitude,date,corniche", *rows))
    network.component_kinds.update(law="chloride")
    return network


@pytest.mark.parametrize(
    ("unit", "factor"), [("% béton", 1), ("% ciment", 2400 / 350), ("kg/m³", 24)]
)
def test_a_laboratory_s_file_calibrates_its_face_in_any_unit(bridges, member, unit, factor):
    nbi.load(bridges, laboratory_file(unit, factor), date_order="dmy")
    cored, borrowed, outside = current_study(bridges).studied_faces
    assert (cored.flux, cored.diffusion) == pytest.approx((2.383, 2.062), rel=0.01)
    assert [face.flux_source for face in (cored, borrowed)] == ["cores", "borrowed"]
    assert (borrowed.flux, outside.is_outside) == (pytest.approx(12, rel=1e-3), True)
    client = member(bridges, "viewer")
    assert "thesis: 40 – 50" in client.get(bridges.url("face", cored.component)).text
    for url in (
        bridges.url("chloride"),
        bridges.url("face", cored.component) + "?surface=rising",
    ):
        assert client.get(url).status_code == 200


def test_cores_under_another_law_say_how_to_rank_the_other_faces(bridges, member):
    nbi.load(bridges, laboratory_file("% béton", 1), date_order="dmy")
    client, advice = member(bridges, "viewer"), "Only the cored faces are ranked"
    current_study(bridges)
    assert advice not in client.get(bridges.url("chloride")).text
    bridges.component_kinds.update(law="markov")
    assert advice in client.get(bridges.url("chloride")).text


def test_chloride_drives_the_indicator_unless_an_inspection_found_worse(bridges, member):
    (stock,) = read_stock(bridges)
    law = stock.law(current_model(bridges), range(2020, 2021))
    assert law.indicators(0)[0, 1:] == pytest.approx([2.890, 3], abs=2e-3)
    client, faces = member(bridges, "viewer"), current_study(bridges).studied_faces
    assert "so the model governs" in client.get(bridges.url("face", faces[1].component)).text
    assert "and governs" in client.get(bridges.url("face", faces[2].component)).text
    assert planned(bridges, 1e6, 2027, 2030).assumptions["borrowed_fluxes"] == 3


def test_limits_cover_surveys_and_the_outer_slice(run_jobs, bridges, member):
    cores = [
        f"PS 1,B,2024,{number * 10},{number * 10 + 10},{content}"
        for number, content in enumerate(["0.05", "0.3", "0.2", "0.1", "<0.01"])
    ]
    nbi.load(
        bridges, text_file("id,component,date,from,to,chloride", *cores), chloride_unit="concrete"
    )
    nbi.load(bridges, text_file("id,component,cover (cm)", "PS 1,B,2", "PS 1,B,2", "PS 1,B,3.5"))
    found = contents(bridges)
    assert found["PS 1", "component", "B", ""] == {"cover_mm": 25, "cover_deviation_mm": 8.66}
    assert found["PS 1", "core", "2024-07-01", "B", "", "", "40", "50"]["is_below_limit"]
    before, engineer = current_study(bridges).studied_faces[1], member(bridges, "engineer")
    url = bridges.url("face", before.component)
    assert "Leaving it out is advised" in engineer.get(url).text
    engineer.post(url)
    run_jobs()
    after = bridges.chloride_studies.get().studied_faces[1]
    assert after.diffusion < before.diffusion
    assert np.all(np.diff(after.chances) >= 0)


@pytest.mark.parametrize(
    ("changes", "answer"),
    [
        ({}, "after <strong>10.6 years"),
        ({"model": "constant", "surface_pct": 0.05}, "does not reach the steel"),
        ({"model": "constant"}, "This model needs it"),
        (
            {"model": "fib", "surface_pct": 0.4, "diffusion": 12, "in_splash_zone": "on"},
            "reaches the steel after",
        ),
        ({"cover_mm": 0}, "greater than or equal to 1"),
    ],
)
def test_the_calculator(network, member, changes, answer):
    face = {
        "model": "flux",
        "flux": 12,
        "diffusion": 1.4,
        "cover_mm": 30,
        "threshold_pct": 0.06,
        "age_years": 36,
        "binder": "portland",
    }
    assert answer in member(network, "viewer").get(network.url("calculator"), face | changes).text


@pytest.mark.parametrize("others", [[], ["B,1980,2024,1"]])
def test_a_face_of_unknown_age_runs_from_its_inspection(network, member, others):
    nbi.load(network, text_file("id,year built,date,corniche", "A,,2024,3", *others))
    network.component_kinds.update(law="chloride")
    assert 3 < current_assessment(network).arrays.indicator_quantiles[1, 0, 0] <= 4
    assert len(current_study(network).studied_faces) == len(others)
    assert "no year built: 1." in member(network, "viewer").get(network.url("chloride")).text


def test_a_cored_face_under_another_law_does_not_claim_to_govern(bridges, member):
    nbi.load(bridges, laboratory_file("% béton", 1), date_order="dmy")
    bridges.component_kinds.update(law="markov")
    (face,) = current_study(bridges).studied_faces
    page = member(bridges, "viewer").get(bridges.url("face", face.component)).text
    assert "follows another law" in page
    assert "governs" not in page


def test_a_structure_s_page_names_the_flux_s_source_and_what_governs(bridges, member):
    nbi.load(bridges, laboratory_file("% béton", 1), date_order="dmy")
    nbi.load(bridges, text_file("id,date,joints", "PS 1,2024,2"))
    current_assessment(bridges)
    client = member(bridges, "viewer")
    cored, hidden, seen = (
        client.get(bridges.structures.get(number=number).get_absolute_url()).text
        for number in ("PI 353", "PS 1", "PS 2")
    )
    assert "By its cores" in cored
    assert "another network, it reaches the steel at 11 years of age. The law governs" in hidden
    assert "Its last known grade is 2, in 2024." in hidden
    assert '<a href="#risk">Free edge</a>' in hidden
    assert "The inspection of 2024 governs" in seen


def test_fib_takes_the_typed_threshold_and_the_temperature(network):
    def start(**changes):
        face = {"model": "fib", "load": 0.4, "diffusion": 10, "cover_mm": 40, "threshold_pct": 0.09}
        face |= {"age_years": 36, "binder": "portland", "in_splash_zone": False}
        return calculate_face(
            CalculatorInputs(**face | changes), settings_of(network)
        ).initiation_age_years

    assert start(temperature_c=10) / start() == pytest.approx(19.5 / 8.5, rel=0.01)
    assert start(threshold_pct=0.2) > 2 * start()


@pytest.mark.parametrize(
    ("contents", "is_started", "rises"),
    [
        ((0.3, 0.2, 0.12, 0.08), True, False),
        ((0.2, 0.02, 0.05, 0.09), True, True),
        ((0.3, 0.1, 0.04, 0.02), False, False),
    ],
)
def test_cores_over_the_threshold_at_the_steel_have_started(
    network, member, contents, is_started, rises
):
    header = "id,year built,component,date,from (mm),to (mm),chloride (% of concrete)"
    rows = [f"A,1990,B,2024,{10 * n},{10 * n + 10},{own}" for n, own in enumerate(contents)]
    nbi.load(network, text_file(header, *rows))
    (face,) = current_study(network).studied_faces
    page = member(network, "viewer").get(network.url("face", face.component)).text
    assert (face.handback_chance == 1) == ("Corrosion has started" in page) == is_started
    assert ("rises with depth" in page) == rises


def test_a_fit_on_one_family_says_what_it_drops_and_what_publishing_does(state, member):
    current_model(state)
    family = state.structures.exclude(family=None).first().family.name
    model = fit_model(state, FitRequest(family=family, backtest_year=None))
    page = member(state, "viewer").get(model.get_absolute_url()).text
    assert "once published it ages every structure" in page
    assert "were asked for, and dropped" in page
    assert "Its error is" not in page

"""The API as a program uses it."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from scenarios.pages.kinds import KINDS, summarise_scenario
from scenarios.risk.services.assessment import current_assessment
from tests.support import nbi
from tests.support.api import Caller
from tests.support.scenarios import exported
from tests.support.tables import text_file


@pytest.fixture
def api(network):
    return Caller(network)


@pytest.fixture
def finished(api, run_jobs):
    def wait(job, state="done"):
        run_jobs()
        job = api.get(job["url"])
        assert job["state"] == state, job["message"]
        return job

    return wait


def sent(api, *files):
    files = [SimpleUploadedFile(file.name, file.content) for file in files]
    return api.send("post", "uploads", 202, {"files": files})


def test_from_files_to_an_approved_programme(network, api, finished):
    api.get("risk", 409)
    upload = finished(sent(api, *nbi.state_files()))["result"]
    assert [file["counts"]["rejected"] for file in api.get(upload)["files"]] == [0, 0, 0]
    assert api.get("structures")["count"] == 0
    finished(api.post(f"{upload}/store"))
    assert api.get("structures")["count"] == 60
    assert api.get("inspections")["count"] == 180

    model = finished(api.post("models", {"covariates": [], "name": "Plain"}))["result"]
    assert not api.get(model)["is_in_use"]
    job = api.post(f"{model}/publish")
    assert api.get(model)["is_in_use"]
    assert api.get("risk")["is_stale"]
    assert not api.get(finished(job)["result"])["is_stale"]

    inputs = api.get("kinds/programme")["example"] | {"budget": 2e6, "futures": 0, "name": "Base"}
    inputs["last_year"] = inputs["first_year"] + 2
    url = finished(api.post("scenarios", {"kind": "programme", "inputs": inputs}))["result"]
    result, stored = api.get(url), network.scenarios.get()
    assert result["name"] == "Base"
    assert "<" not in result["answer"].replace("< ", "")
    assert {measure["label"]: measure["value"] for measure in result["measures"]} == {
        measure.label.replace("Risk points", "Exposure"): measure.value
        for measure in summarise_scenario(stored).measures
    }
    for table in result["tables"]:
        page = api.get(f"{url}/tables/{table['name']}", page_size=2)
        assert page["count"] == table["count"]
        assert all(len(row) == len(page["columns"]) for row in page["items"])
    assert api.get(f"{url}/paper.pdf").startswith(b"%PDF")
    assert api.get(f"{url}/workbook.xlsx").startswith(b"PK")

    def chances(**query):
        rows = api.get("risk", year=inputs["last_year"], **query)["items"]
        return sum(row["chance_high"] for row in rows)

    assert chances(scenario=result["id"]) < chances()
    assert api.post(f"{url}/approve", status=200)["approved_by"] == "test-administrator"
    assert "approved" in api.send("delete", url, 409)["message"]


def test_a_bad_row_stores_nothing_unless_it_is_skipped(api, finished):
    file = text_file("Structure,Date,IQOA", "A,2020-05-14,2E", "B,2020-05-14,7Z", "C,2020-05-14,1")
    upload = finished(sent(api, file))["result"]
    (fault,) = api.get(f"{upload}/faults")["items"]
    assert (fault["row"], fault["value"]) == (3, "7Z")
    assert "Nothing was stored" in finished(api.post(f"{upload}/store"), "failed")["message"]
    finished(api.post(f"{upload}/store?skip_bad_rows=true"))
    grades = {row["number"]: row["grade"] for row in api.get("structures")["items"]}
    assert grades == {"A": "2E", "C": "1"}


def test_an_upload_with_an_open_question_cannot_be_stored(api, finished):
    upload = finished(sent(api, text_file("Structure,IQOA", "A,2E")))["result"]
    assert "no inspection date" in api.get(upload)["files"][0]["questions"][0]
    api.post(f"{upload}/store", status=409)
    api.send("delete", upload, 204)
    assert api.get("uploads")["count"] == 0


def test_lists_are_paged_and_filtered_like_the_pages(
    state, api, member, django_assert_max_num_queries
):
    pages = [api.get("structures", page=number, page_size=25) for number in (1, 2, 3, 4)]
    assert [page["next_page"] for page in pages] == [2, 3, None, None]
    assert len({row["id"] for page in pages for row in page["items"]}) == 60
    browser = member(state, "viewer")
    shown = browser.get(state.url("structures"), {"status": "worsened"}).context["filter"].qs
    with django_assert_max_num_queries(12):
        found = api.get("structures", status="worsened")["items"]
    assert [structure["id"] for structure in found] == [structure.pk for structure in shown]
    assert 0 < len(found) < 60
    with django_assert_max_num_queries(12):
        assert api.get("inspections", since="2012-01-01")["count"] == 120

    query = {"year": current_assessment(state).last_year, "band": 3}
    rows = api.get("risk", **query)["items"]
    table = exported(browser, state.url("risk"), "risk", **query)
    assert [row["number"] for row in rows] == [row["Structure"] for row in table]
    assert 0 < len(rows) < 60
    first = api.get("risk.geojson", **query)["features"][0]
    assert first["geometry"]["coordinates"] == [rows[0]["longitude"], rows[0]["latitude"]]
    assert first["properties"]["criticality"] == rows[0]["criticality"]
    assert api.get("risk", stake="contract")["items"][0]["criticality"] is None
    for wrong in ({"year": 1990}, {"road": "None such"}, {"kind": 10**9}, {"centre": "\0"}):
        api.get("risk", 422, **wrong)


@pytest.mark.parametrize("kind", KINDS)
def test_each_kinds_example_is_accepted_and_no_value_crashes_its_form(state, api, kind):
    described = api.get(f"kinds/{kind}")
    api.post(described["asked_at"], {"kind": kind, "inputs": described["example"]})
    for wrong in (None, True, -1, 1e299, 10**30, "", "x", [], [[]], [{}], [{"x": 1}], {"x": 1}):
        inputs = dict.fromkeys(described["example"], wrong)
        question, url = {"kind": kind, "inputs": inputs}, api.root + described["asked_at"]
        assert api.client.post(url, question, "application/json").status_code in (202, 422), wrong


def test_inputs_that_depend_on_others_can_be_discovered(state, api):
    assert "structures" not in api.get("kinds/deck")["example"]
    assert "structures" in api.get("kinds/deck", given='{"source": "inventory"}')["example"]


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ('{"budget": true}', "budget: Give a number."),
        ('{"name": {"a": 1}}', "name: Give a text."),
        ('{"carry_over": "no"}', "carry_over: Give true or false."),
        ('{"targets": [{"at_mots": 1}]}', "targets[0]: Unknown input: at_mots"),
        ('{"orders_file": "a.csv"}', "Unknown input: orders_file"),
        ('{"budget": 1, "bugdet": 1}', "Unknown input: bugdet"),
        ('{"budget": -1}', "Enter a number from 0"),
        ('{"name": "a\\u0000"}', "NUL"),
        ('{"name": "\\ud800"}', "surrogate"),
        ('{"budget": NaN}', "not a number"),
        pytest.param('{"budget": 1' + "0" * 400 + "}", "too large", id="huge"),
        pytest.param("[" * 5000, "not valid JSON", id="deep"),
        ("[]", "inputs: Input should be a valid dictionary"),
    ],
)
def test_faulty_inputs_are_refused_in_a_sentence(api, inputs, message):
    body = f'{{"kind": "programme", "inputs": {inputs}}}'
    assert message in api.post("scenarios", body, 422)["message"]


def test_every_error_is_json(api, monkeypatch):
    assert "nothing at this address" in api.get("nowhere", 404)["message"]
    assert api.post("/api/v1/", status=404)["message"]
    assert api.get(f"structures/{10**30}", 404)["message"]
    assert api.get("structures", 422, page=0)["message"].startswith("page:")
    assert "GET" in api.post("structures", status=405)["message"]
    assert "too large" in api.post("scenarios", " " * 10**7, 413)["message"]
    assert api.send("post", "uploads", 400, "x", content_type="multipart/form-data")["message"]
    monkeypatch.setattr("bridgeapp.jobs.api.job_out", lambda job: 1 / 0)
    api.post("risk/refresh")
    assert "division" not in api.get("jobs", 500)["message"]

"""The hindcast of a network: its job, its page, its command, and its place beside each chance."""

import io
import json

import numpy as np
import pytest
from django.core.management import call_command

from bridgeapp.jobs.reporting import silently
from inventory.importers.records import SourceFile
from scenarios.ageing import jobs
from scenarios.ageing.hindcast.services import current_hindcast
from scenarios.ageing.services.versions import current_model
from scenarios.programmes.models import SavedProgramme
from scenarios.risk.services.assessment import require_stock
from tests.support import nbi
from tests.support.drifting import grades
from tests.support.needs import public_file
from tests.support.scenarios import computed
from tests.support.tables import text_file

ASKED = {"budget": 2e6, "first_year": 2027, "last_year": 2031, "futures": 100}


def load_history(network, last_year=2026, structures=250, **options):
    """Load generated NBI ratings of every other year from 2012."""
    states = grades(5, structures=structures, years=14, **options)
    rows = [
        f"S{structure},{2012 + year}-06-15,{','.join(map(str, 8 - states[year, :, structure]))},500"
        for year in range(0, last_year - 2011, 2)
        for structure in range(structures)
    ]
    header = "id,date,deck,superstructure,substructure,deck area"
    nbi.load(network, text_file(header, *rows), scale="nbi")


def printed(network):
    out = io.StringIO()
    call_command("hindcast", "--network", network.slug, "--json", stdout=out, stderr=io.StringIO())
    return json.loads(out.getvalue())


def test_the_page_asks_for_a_hindcast_once_and_says_how_often_the_bands_held(network, member):
    load_history(network)
    client, url = member(network, "manager"), network.url("hindcast")
    assert "not been tested against the past" in client.get(url).text
    assert client.post(url).url == client.post(url).url
    page = client.get(jobs.hindcast(network.jobs.get(kind="hindcast"), silently))
    cases = printed(network)["cases"]
    held = sum(case["low"] <= case["observed"] <= case["high"] for case in cases)
    assert f"{held} of {len(cases)}" in page.text
    assert len(page.context["charts"]) == len({case["measure"] for case in cases}) == 5
    assert network.hindcasts.count() == 1


def test_later_inspections_change_no_earlier_case(network):
    load_history(network, last_year=2022)
    early = printed(network)["cases"]
    load_history(network)
    late = [
        case for case in printed(network)["cases"] if case["origin"] + case["years_ahead"] <= 2022
    ]
    assert early == late != []


@pytest.mark.parametrize("basis", ["projects", "components"])
@pytest.mark.slow
def test_a_simulation_draws_the_learnt_drift_and_links_to_its_record(network, member, basis):
    load_history(network, drift=0.6)
    saved = SavedProgramme(computed(network, basis=basis, **ASKED))
    model = current_model(network)
    hindcast = current_hindcast(model)
    drifts = {stock.uncertainty(model, 2027, 0.3).drift for stock in require_stock(network)}
    assert drifts == {saved.assumptions.track_record.drift} == {hindcast.findings.drift} != {0.2}
    page = member(network, "viewer").get(saved.scenario.get_absolute_url()).text
    assert f'href="{hindcast.get_absolute_url()}"' in page


def test_with_one_inspection_each_a_chance_says_that_history_is_too_short(network, member):
    load_history(network, last_year=2012, structures=30)
    scenario = computed(network, basis="projects", **ASKED)
    page = member(network, "viewer").get(scenario.get_absolute_url()).text
    assert "too little history" in page
    assert "Half of the grades date from 2012" in page
    assert printed(network)["drift"] == 0.2


def test_parts_that_fall_together_slow_the_forecast_of_their_structure(network):
    load_history(network, shared=0.8)
    model = current_model(network)
    for stock in require_stock(network):
        corrected = stock.law(model, range(2027, 2030)).generator
        assert corrected[1, 2] < 0.8 * model.generator(stock.kind.code)[1, 2]


@pytest.mark.slow
def test_most_of_massachusetts_falls_within_narrow_bands(network):
    content = public_file("massachusetts/ratings-2000-2016.csv").read_bytes()
    nbi.load(network, SourceFile("ratings.csv", content), scale="nbi", zero_is_missing=True)
    cases = printed(network)["cases"]
    low, median, high, seen = (
        np.array([case[key] for case in cases]) for key in ("low", "median", "high", "observed")
    )
    assert len(cases) > 60
    assert 0.8 <= np.mean((low <= seen) & (seen <= high)) <= 0.97
    assert np.median((high - low) / median) <= 0.6

"""The Overview lists what a new network still lacks."""

from scenarios.pages.overview.steps import first_steps
from scenarios.risk.services.assessment import current_assessment
from tests.support import nbi
from tests.support.tables import text_file


def done(network):
    network.refresh_from_db()
    return [step.is_done for step in first_steps(network, "engineer").steps]


def test_steps_are_ticked_as_the_network_fills(network, member):
    assert not any(done(network))
    nbi.load(network, text_file("id,date,IQOA,surface", "A,2024-05-01,2,100", "B,2024-05-01,3,"))
    current_assessment(network)
    assert done(network) == [True, *[False] * 5]
    page = member(network, "engineer").get(network.url("overview")).text
    assert "5 steps left" in page
    assert "Structures with none: 1." in page
    nbi.load(network, text_file("id,surface", "B,200"))
    network.treatments.update(is_confirmed=True)
    assert done(network) == [True, True, False, True, False, False]
    assert "steps left" not in member(network, "viewer").get(network.url("overview")).text

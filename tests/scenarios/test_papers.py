"""The papers of a board and of a regulator, and what an approval freezes."""

import io
from datetime import timedelta

import docx
import pytest
from django.utils import timezone
from python_calamine import CalamineWorkbook

from bridgeapp.jobs.models import ExportFile
from bridgeapp.jobs.reporting import silently
from bridgeapp.jobs.sweeper import sweep
from bridgeapp.ui import spreadsheets
from bridgeapp.ui.formats import percent
from inventory.editing import merge_structures
from scenarios.delivery.services.statuses import change_status
from scenarios.pages.services import approve
from scenarios.programmes.services import analyses
from tests.support import nbi
from tests.support.programmes import POOR, firm, load_bridges, plan
from tests.support.scenarios import paper_text, planned, workbook
from tests.support.tables import text_file

ASKED = {"targets": [POOR | {"at_most": 18, "force": "sought"}], "futures": 128}


def text_of(client, saved, name="paper", **headers):
    content = client.get(
        saved.scenario.get_absolute_url(), {"export": f"{name}.docx"}, **headers
    ).content
    file = docx.Document(io.BytesIO(content))
    cells = [cell.text for table in file.tables for row in table.rows for cell in row.cells]
    return " ".join(" ".join([*(own.text for own in file.paragraphs), *cells]).split())


def printed(client, url):
    """One sheet of a programme by component names the components as they are today."""
    sheets = workbook(client, url)
    return paper_text(client, url), [sheets[name] for name in sheets if "ndicator" not in name]


@pytest.mark.parametrize("basis", ["projects", "components"])
@pytest.mark.slow
def test_an_approved_paper_is_the_same_after_a_campaign_a_merge_and_new_settings(
    network, member, monkeypatch, basis
):
    family = load_bridges(network).families.get(name="Steel")
    scenario = planned(
        network, 1e6, 2027, 2030, basis=basis, perimeter={"family": [str(family.pk)]}
    )
    client, url = member(network, "administrator"), scenario.get_absolute_url()
    client.post(network.url("scenario-approve", scenario.pk))
    scenario.refresh_from_db()
    before = printed(client, url)

    monkeypatch.setattr(analyses, "BUDGET_FACTORS", (1, 2))
    analyses.analyse(scenario, "curve", silently)
    rows = [
        "id,date,deck,latitude,longitude",
        "B03,2026-12-01,3,39.9,-77",
        "New,2026-12-01,3,39,-76",
    ]
    nbi.load(network, text_file(*rows), scale="nbi")
    merge_structures(*network.structures.filter(number__in=["B00", "B10"]), None)
    network.structures.filter(number="B01").update(latitude=None, is_retired=True)
    network.families.filter(pk=family.pk).update(name="Iron")
    network.treatments.update(fixed_sum=1)
    client.post(
        network.url("settings"), {"name": "Renamed", "handback_year": 2040, "currency": "CHF"}
    )
    network.refresh_from_db()

    assert (network.name, printed(client, url)) == ("Renamed", before)
    assert "Copy it to use" not in client.get(url).text
    assert "Budget against outcome (" in client.get(network.url("scenario-later", scenario.pk)).text


@pytest.mark.slow
def test_a_board_paper_asks_for_the_budget_that_gives_nine_in_ten(network, member):
    client = member(load_bridges(network), "director")
    lean, ample = (plan(network, **ASKED, budget=budget) for budget in (200_000, 4_000_000))
    chance = lean.outcome.optimised.chance.value
    assert chance < 0.5 < 0.9 <= ample.outcome.optimised.chance.value
    brief = {
        "options": ample.scenario.pk,
        "asks_for_sure_budget": "on",
        "text": "#set <b>Act</b>\x07",
    }
    url = network.url("scenario-brief", lean.scenario.pk)
    client.post(url, brief)
    ample.scenario.delete()
    opening = (
        f"At $200,000 a year, the chance of meeting the targets is {percent(chance)}. This budget "
        "will probably miss them. $4M a year gives nine in ten or better, with the option “$4M a "
        "year”. We ask for $3.8M a year more."
    )
    for text in (text_of(client, lean), paper_text(client, lean.scenario.get_absolute_url())):
        assert " ".join(opening.split()) in text
        assert text.index("#set <b>Act</b>") < text.index("Annexes") < text.index("Proven gap")
    approve(lean.scenario, None)
    assert "can no longer change" in client.post(url, brief | {"text": "Later"}).text


@pytest.mark.slow
def test_a_board_paper_reports_the_delivery_before_it_as_that_stood_at_approval(network, member):
    client, first = member(load_bridges(network), "viewer"), plan(network, name="First")
    approve(first.scenario, None)
    change_status(firm(first).first(), {"status": "contracted", "contract_sum": 123_456}, None)
    second = plan(network)
    approve(second.scenario, None)
    first.scenario.projects.all().delete()
    assert "Under contract: 1, for $123,456." in text_of(client, second)


@pytest.mark.slow
def test_the_us_chapter_counts_the_nhs_by_owner_and_compares_thirty_years(network, member):
    load_bridges(network)
    rows = [f"B{n:02},yes,{'01' if n < 5 else '02'}" for n in range(10)]
    nbi.load(network, text_file("id,NHS,owner", *rows))
    text = text_of(member(network, "viewer"), plan(network, **ASKED), "chapter")
    # Decks are 10 m by 20 to 29 m: the first two are Poor, and the last five Good.
    assert (
        f"{100 * 135 / 245:.1f} % of the NHS deck area is Good and {100 * 41 / 245:.1f} %" in text
    )
    for words in ("2-year (2028)", "4-year (2030)", "strategies, 2027 to 2056", "No authority has"):
        assert words in text
    assert "The years after 2032 come from" in text
    assert " 2036 " in text


@pytest.mark.slow
def test_a_handback_report_lists_every_project_and_the_history_in_french(network, member):
    rows = [f"P{n};{year};{grade};300" for n in range(35) for year, grade in ((2021, 2), (2025, 3))]
    nbi.load(network, text_file("id;date;IQOA;surface", *rows))
    saved = plan(network, budget=2e7, targets=[{"state": "class:3", "unit": "area", "at_most": 30}])
    text = text_of(member(network, "viewer"), saved, "handback", HTTP_ACCEPT_LANGUAGE="fr")
    assert firm(saved).count() > 20
    assert all(f" {project.number} " in text for project in firm(saved))
    assert text.count("2021 Observé 0,0 % 100,0 %") == 2
    assert "Aucune autorité" in text


@pytest.mark.long
def test_a_job_builds_a_paper_that_only_members_can_fetch(network, member, run_jobs):
    client, saved = member(load_bridges(network), "viewer"), plan(network)
    address = f"{saved.scenario.get_absolute_url()}?export=paper.pdf"
    job_url = client.post(network.url("export"), {"address": address}).url
    run_jobs()
    assert client.get(f"{client.get(job_url).url}?download").content.startswith(b"%PDF")
    for elsewhere in (address.replace(network.slug, "other"), "//[?export=paper.pdf"):
        assert client.post(network.url("export"), {"address": elsewhere}).status_code == 404

    network.jobs.update(created_at=timezone.now() - timedelta(days=2))
    assert not client.get(f"{client.get(job_url).url}?download").content.startswith(b"%PDF")
    sweep()
    assert not ExportFile.objects.exists()
    waiting = client.post(network.url("export"), {"address": address}).url
    client.post(f"{waiting}cancel/")
    assert network.jobs.first().state == "cancelled"


def test_rows_past_the_limit_of_a_sheet_go_on_to_the_next(monkeypatch):
    monkeypatch.setattr(spreadsheets, "SHEET_ROWS", 3)
    content = spreadsheets.xlsx_bytes({"Works": iter([["a"], [1], [2], [3], [4], ["<r>&</r>"]])})
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    assert {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names} == {
        "Works": [["a"], [1], [2]],
        "Works (2)": [["a"], [3], [4]],
        "Works (3)": [["a"], ["<r>&</r> "]],
    }

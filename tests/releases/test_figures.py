"""What a release stored still shows the figures that the release showed. `-k` picks a subject."""

import json
import sqlite3
from contextlib import closing

import pytest

from tests.releases.archive import FOLDER, installed, read_snapshot, releases_with
from tests.releases.figures import lost, numbers_in, of_api
from tests.support.product import Product

pytestmark = pytest.mark.standalone

SNAPSHOTS = {name: read_snapshot(name, "figures") for name in releases_with(".figures.json.xz")}
SUBJECTS = [(name, subject) for name in SNAPSHOTS for subject in SNAPSHOTS[name]["subjects"]]
RECOUNTED = {
    # The rows of the table of inputs, which now names the basis too.
    "/networks/state/scenarios/10/: these numbers are gone: [22.0]",
    # The points of a map at each median risk, in place of which it gives the expected count.
    "/networks/reseau/scenarios/3/?export=paper.pdf: these numbers are gone: [12.0]",
    "/networks/reseau/scenarios/8/?export=paper.pdf: these numbers are gone: [9.0]",
}


def upgraded(folder, release):
    product = installed(folder, release)
    product.succeed("user", "engineer")
    return product


@pytest.fixture(scope="module")
def from_database(tmp_path_factory):
    return {release: upgraded(tmp_path_factory.mktemp(release), release) for release in SNAPSHOTS}


@pytest.fixture(scope="module")
def from_backup(tmp_path_factory):
    products = {release: Product(tmp_path_factory.mktemp(release)) for release in SNAPSHOTS}
    for release, product in products.items():
        product.succeed("restore", FOLDER / f"{release}.zip")
    return products


def losses(product, release, released):
    moment = SNAPSHOTS[release]["moment"]
    current = product.evaluate("tests.releases.reading", "read", moment, list(released))
    for address in released:
        if "/compare/" in address and "export=workbook" not in address and ".csv" not in address:
            # Differences are now rounded so that they add up. Their exports keep them exact.
            released[address].pop("numbers", None)
    missed = (
        f"{address}: {loss}"
        for address, found in current.items()
        for loss in ([found["error"]] if "error" in found else lost(released[address], found))
    )
    return [loss for loss in missed if loss not in RECOUNTED]


@pytest.mark.parametrize(("release", "subject"), SUBJECTS)
def test_the_upgraded_database_keeps_its_figures(from_database, release, subject):
    released = SNAPSHOTS[release]["subjects"][subject]["main"]
    found = losses(from_database[release], release, released)
    assert not found, "\n".join(found[:30])


@pytest.mark.long
@pytest.mark.parametrize(("release", "subject"), SUBJECTS)
def test_the_restored_backup_keeps_its_figures_in_every_view(from_backup, release, subject):
    depths = SNAPSHOTS[release]["subjects"][subject]
    found = losses(from_backup[release], release, depths["main"] | depths["rest"])
    assert not found, "\n".join(found[:30])


@pytest.mark.parametrize("release", SNAPSHOTS)
def test_queued_jobs_run_and_stored_inputs_can_be_sent_again(release, tmp_path):
    moment = SNAPSHOTS[release]["moment"]
    jobs = upgraded(tmp_path, release).evaluate("tests.releases.reading", "carry_on", moment)
    assert [(job["state"], job["message"]) for job in jobs] == [("done", "")] * 6


@pytest.mark.long
def test_a_changed_figure_is_missed_in_every_medium(tmp_path):
    def raised(text):
        return float(text) * 1.01

    product = installed(tmp_path, "0002")
    with closing(sqlite3.connect(product.database)) as database, database:
        query = "SELECT min(id), outcome FROM scenarios_scenario WHERE kind = 'ship'"
        [(pk, outcome)] = database.execute(query)
        changed = json.dumps(json.loads(outcome, parse_float=raised))
        database.execute("UPDATE scenarios_scenario SET outcome = ? WHERE id = ?", [changed, pk])
    product.succeed("user", "engineer")
    found = losses(product, "0002", SNAPSHOTS["0002"]["subjects"]["ship"]["main"])
    assert not [loss for loss in found if "Traceback" in loss]
    for medium in ("/: ", ": ", "/tables/", "/?export=workbook.xlsx", "/?export=paper.pdf"):
        assert any(f"/studies/{pk}{medium}" in loss for loss in found), medium
    assert any(".csv: " in loss for loss in found)


def test_numbers_are_read_as_pages_write_them():
    text = "In 2027–2031, B-07 saves −€1,250.5 (12.5 %), or 3e-05."
    assert numbers_in(text) == [2027, 2031, 7, -1250.5, 12.5, 3e-05]


@pytest.mark.parametrize(
    ("columns", "rows", "is_kept"),
    [
        (["Year", "Spend", "Left"], [[2027, 10.5, 1], [2028, 12, 2]], True),
        (["Year", "New", "Cost", "Left"], [[2027, 0, 10.5, 1], [2028, 0, 12, 2]], True),
        (["Year", "Spend", "Left"], [[2027, 10.501, 1], [2028, 12, 2]], False),
        (["Year", "Spend", "Left"], [[2027, 12, 1], [2028, 10.5, 2]], False),
        (["Year", "Spend", "Left"], [[2027, 1, 10.5], [2028, 2, 12]], False),
        (["Year", "Spend", "Left"], [[2027, 10.5, 1]], False),
        (["Year", "Left"], [[2027, 1], [2028, 2]], False),
    ],
    ids=["same", "reworded", "changed", "rows swapped", "columns swapped", "short", "narrow"],
)
def test_a_table_may_be_reworded_or_widened_but_no_figure_may_move(columns, rows, is_kept):
    table = {"columns": ["Year", "Spend", "Left"], "items": [[2027, 10.5, 1], [2028, 12, 2]]}
    found = list(lost(of_api(table), of_api({"columns": columns, "items": rows})))
    assert (found == []) == is_kept


def test_an_answer_may_gain_keys_and_words_but_lose_no_input_or_number():
    released = {"answer": "It costs €5.2M.", "inputs": {"budget": 5, "stake": "safety"}}
    fuller = {"answer": "In 2035: €5.2M.", "inputs": released["inputs"] | {"seed": 1}}
    assert list(lost(of_api(released), of_api(fuller))) == []
    poorer = {"answer": "It costs €5.3M.", "inputs": {"budget": 6}}
    assert len(list(lost(of_api(released), of_api(poorer)))) == 3

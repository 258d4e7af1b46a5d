import itertools

import pytest

from bridgeapp.errors import UserError
from bridgeapp.networks.services import create_network
from inventory.dossiers.reading import read_dossiers
from inventory.importers import services
from inventory.importers.records import SourceFile
from inventory.models import Campaign, Inspection
from inventory.summary import summarise
from tests.support.nbi import file, load, read_files, row
from tests.support.needs import maryland_files, public_file


def contents(network):
    return {
        dossier.structure["number"]: dossier.parts
        for dossier in read_dossiers(network.structures.all())
    }


def others(day, count=20, **items):
    return [row(f"X{n}", i090=day, **items) for n in range(count)]


CULVERT = {"i058": "N", "i059": "N", "i060": "N", "i062": 9}
YEARS = [
    file(
        *others(505),
        row("GONE", i090=505),
        row("MOVED", i090=505),
        row("NEW", i090=505, i058=3),
        row("SAME", i090=505),
    ),
    file(
        *others(515),
        row("MOVED", i090=515, i016=39300000),
        row("NEW", i090=515, i027=2012, **CULVERT),
        row("SAME", i090=505, i058=6),
    ),
    file(
        *others(521),
        row("MOVED", i090=521, i016=0),
        row("NEW", i090=521, i027=2012, i106=2019, **CULVERT),
        row("SAME", i090=521),
        row("LATE", i090=521),
    ),
]


def test_every_order_of_loading_gives_the_same_inventory(db):
    results = []
    for number, order in enumerate(itertools.permutations(YEARS)):
        network = create_network(f"Order {number}")
        for source in order:
            load(network, source)
        results.append(contents(network))
    assert all(result == results[0] for result in results)


def test_what_three_years_say_of_their_bridges(network):
    load(network, *YEARS)
    bridges = {bridge.number: bridge for bridge in network.structures.all()}
    assert [number for number, bridge in bridges.items() if bridge.is_retired] == ["GONE"]
    assert bridges["GONE"].inspections.count() == 1
    assert bridges["MOVED"].latitude == 39.5, "the newest good position"
    assert [inspection.grade.code for inspection in bridges["SAME"].inspections.all()] == ["6", "7"]
    works = [
        (work.year, work.description, work.noticed_on.year) for work in bridges["NEW"].works.all()
    ]
    assert works == [(2012, "Replacement", 2015), (2019, "Reconstruction", 2021)]
    assert [
        component.kind.code for component in bridges["NEW"].components.filter(is_retired=False)
    ] == ["culvert"]


def test_loading_a_file_again_changes_nothing(network):
    load(network, *YEARS)
    before = contents(network), network.data_version, network.campaigns.count()
    assert load(network, YEARS[1]).campaigns == []
    assert (contents(network), network.data_version, network.campaigns.count()) == before


def test_a_number_that_lost_its_leading_zeros_is_the_same_bridge(network):
    load(network, file(row("000041", i090=519)), file(row("41")))
    assert network.structures.get().inspections.count() == 2


def test_a_number_is_unique_only_within_its_state_and_another_state_retires_nothing(network):
    load(network, file(*others(515)), file(*others(521, count=19, i001=25)))
    assert summarise(network).in_service == 39


@pytest.mark.parametrize(("answer", "in_service"), [("whole", 17), ("extract", 20)])
def test_retiring_more_than_a_tenth_waits_for_an_answer(network, answer, in_service):
    load(network, file(*others(515)), file(*others(521, count=17)))
    campaign = network.campaigns.first()
    assert (campaign.missing, summarise(network).in_service) == (3, 20)
    services.state_coverage(campaign, Campaign.Coverage(answer))
    assert (network.campaigns.first().missing, summarise(network).in_service) == (0, in_service)


def test_a_skipped_row_does_not_retire_its_bridge(network):
    load(network, file(*others(515), row("B1", i090=515)))
    load(network, file(*others(521), row("B1", i058="?")), skip_bad_rows=True)
    assert summarise(network).in_service == 21


def test_one_bad_file_stores_nothing_of_the_others(network):
    with pytest.raises(UserError):
        load(network, YEARS[0], file(row("B1"), row("B2", i058="?")))
    assert not network.structures.exists()
    assert not network.campaigns.exists()


def test_a_failure_while_storing_leaves_nothing(network, monkeypatch):
    monkeypatch.setattr(Campaign, "save", lambda campaign: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        load(network, YEARS[0])
    assert not Inspection.objects.exists()
    assert not network.scales.exists()


def test_an_import_that_is_overtaken_by_another_starts_again(network):
    rivals = [YEARS[2]]

    def overtake(share, stage):
        if stage == "Storing" and rivals:
            load(type(network).objects.get(pk=network.pk), rivals.pop())

    services.store_batches(network, read_files(YEARS[:2]), report=overtake)
    alone = create_network("Alone")
    load(alone, *YEARS)
    assert contents(network) == contents(alone)


def load_path(network, path):
    return load(network, SourceFile(path.name, path.read_bytes()))


@pytest.mark.long
def test_maryland_loaded_newest_first(network):
    oldest, middle, newest = maryland_files()
    for path in (newest, oldest, middle):
        load_path(network, path)
    summary = summarise(network)
    assert (summary.structures, summary.in_service) == (5637, 5456)
    assert summary.by_grade == {"good": 1780, "fair": 3425, "poor": 251}


@pytest.mark.parametrize(
    ("name", "structures", "grades", "rejected"),
    [
        ("MD17", 5335, (1772, 3275, 288), 0),
        ("PR22", 2335, (410, 1613, 312), 0),
        ("GU22", 57, (23, 26, 8), 0),
        ("MA22", 5251, (1329, 3478, 444), 1),
    ],
)
def test_other_public_files(network, name, structures, grades, rejected):
    (campaign,) = load_path(network, public_file(f"nbi/{name}.txt")).campaigns
    summary = summarise(network)
    assert (summary.in_service, tuple(summary.by_grade.values())) == (structures, grades)
    assert campaign.counts["rejected"] == rejected
    assert summary.unlocated < 0.03 * structures + 2

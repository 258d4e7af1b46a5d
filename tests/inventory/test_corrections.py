"""Slips are mended with nothing lost, and forms read what was typed as it was meant."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.utils import translation

from bridgeapp.networks.models import Network
from bridgeapp.ui.forms import NumberField
from inventory.importers import services
from inventory.importers.mapping import Instructions
from inventory.importers.reading import read_file
from tests.inventory.test_editing import merge, submit, values_of
from tests.support.nbi import load
from tests.support.tables import text_file


@pytest.fixture
def twins(network):
    load(
        network,
        text_file(
            "id,name,centre,date,IQOA", "A,Pont de l'Écluse,Annecy,2021-05-20,2", "B,,,2021-05-20,2"
        ),
    )
    return list(network.structures.order_by("number"))


@pytest.fixture
def engineer(network, member):
    return member(network, "engineer")


def test_a_merge_shows_its_conflicts_first_and_loses_nothing(network, twins, engineer):
    kept, other = twins
    for structure, cost, note in (kept, 40_000, "Cracks"), (other, 85_000, "Rust"):
        structure.works.create(year=2019, description="Joints", cost=cost)
        structure.inspections.update(notes=note)
    network.structures.filter(pk=other.pk).update(inspection_interval_months=6, is_one_way=True)
    engineer.post(network.url("structure-merge", kept.pk), {"number": "B", "shown": "old"})
    assert network.structures.count() == 2
    page = merge(engineer, kept, "B").text
    assert all(text in page for text in ("Cracks", "Rust", "85000", "Both are kept"))
    merged = network.structures.get()
    assert dict(merged.works.values_list("description", "cost")) == {
        "Joints": 40_000,
        "Joints (B)": 85_000,
    }
    assert merged.inspections.get().notes == "Cracks\nRust"
    assert not merged.inspection_interval_months
    assert not merged.is_one_way


def test_a_mistyped_number_is_given_back(network, twins, engineer):
    url = network.url("structure-edit", twins[0].pk)
    submit(engineer, url, number="C")
    assert "has or had this number" in submit(engineer, url, former_numbers="A|B").text
    submit(engineer, url, former_numbers="")
    load(network, text_file("id,name", "A,The real one"))
    assert network.structures.get(number="C").name == "Pont de l'Écluse"
    assert network.structures.get(number="A").name == "The real one"


def test_a_structure_made_by_mistake_is_deleted_unless_it_has_works(network, twins, engineer):
    twins[0].works.create(year=2019, description="Joints")
    for structure in twins:
        submit(engineer, network.url("structure-edit", structure.pk), delete="")
    assert network.structures.get().number == "A"
    assert network.changes.first().number == "B"
    assert engineer.get(network.url("changes")).status_code == 200


def test_a_form_is_read_in_the_language_that_it_was_drawn_in(network, twins, engineer):
    url = network.url("work-create", twins[0].pk)
    page = engineer.get(url)
    assert '<input type="hidden" name="drawn_in" value="en">' in page.text
    engineer.cookies["django_language"] = "fr"
    engineer.post(
        url, values_of(page, description="Joints", year=2019, cost="1,500", drawn_in="en")
    )
    assert twins[0].works.get().cost == 1500


@pytest.mark.parametrize(
    ("typed", "value"), [("3,5 %", 3.5), ("1 250,50 €", 1250.5), ("$1,500", 1500)]
)
def test_a_number_may_come_with_its_sign(typed, value):
    with translation.override("en"):
        assert NumberField(0, 10**4).clean(typed) == value


@pytest.mark.parametrize(
    ("typed", "found"), [("ecluse", 1), ("ÉCLUSE pont", 1), ("l'é", 1), ("e.l", 0), ("[\\^]", 0)]
)
def test_search_ignores_case_and_accents(network, twins, engineer, typed, found):
    page = engineer.get(network.url("structures"), {"q": typed})
    assert (twins[0].get_absolute_url() + '"' in page.text) == found


def test_a_photo_sent_twice_is_stored_once(network, twins, engineer):
    for content in (b"one", b"one", b"two"):
        engineer.post(
            network.url("attach", twins[0].pk), {"uploads": [SimpleUploadedFile("a.jpg", content)]}
        )
    assert twins[0].attachments.count() == 2


def test_an_interrupted_first_load_leaves_no_network(db, tmp_path, monkeypatch):
    def interrupt(*_arguments, **_options):
        raise KeyboardInterrupt

    (tmp_path / "a.csv").write_text("id,date,IQOA\nA,2020-01-01,2\n")
    monkeypatch.setattr(services, "store_batches", interrupt)
    with pytest.raises(KeyboardInterrupt):
        call_command("load", tmp_path / "a.csv", network="new")
    assert not Network.objects.exists()


def test_a_stored_reason_is_shown_in_the_reader_s_language(network, engineer):
    file = text_file("id,lat,lon,length", "A,45,5,10", "B,45,5,long")
    services.store_batches(network, [read_file(file, network, Instructions())])
    engineer.cookies["django_language"] = "fr"
    page = engineer.get(network.campaigns.get().get_absolute_url()).text
    assert "un nombre" in page
    assert "not a number" not in page

"""A preview says what storing will do, and a withdrawal undoes all that a file brought."""

import pytest

from bridgeapp.errors import UserError
from bridgeapp.jobs.reporting import silently
from bridgeapp.networks.services import create_network
from inventory.importers import uploads
from inventory.importers.records import SourceFile
from inventory.importers.renumbering import join_renumbered
from inventory.importers.withdrawal import withdraw
from tests.support import nbi
from tests.support.nbi import load
from tests.support.tables import contents, text_file

HEADER = "id;Date;IQOA"


def previewed(network, *lines):
    upload = uploads.receive(network, None, [text_file(*lines)])
    uploads.preview(upload, silently)
    upload.refresh_from_db()
    return upload


def latest(network):
    return network.structures.get().latest_inspection


def test_the_preview_lists_what_it_replaces(network, member):
    load(network, text_file(HEADER, "A;2024-03-20;3U"))
    upload = previewed(network, HEADER, "A;2024-03-20;2")
    page = member(network, "engineer").get(network.url("upload", upload.pk))
    assert upload.files.get().counts["replaced"] == 1
    assert "3U" in page.text


def test_an_upload_is_previewed_again_if_the_inventory_has_moved(network):
    upload = previewed(network, HEADER, "A;2024-03-20;2")
    load(network, text_file(HEADER, "A;2024-03-20;3U"))
    with pytest.raises(uploads.MovedError):
        uploads.confirm(upload, None, False, silently)
    assert (latest(network).grade.code, upload.files.get().counts["replaced"]) == ("3U", 1)
    upload.refresh_from_db()
    uploads.confirm(upload, None, False, silently)
    assert latest(network).grade.code == "2"


def test_an_upload_discarded_during_its_import_stores_nothing(network):
    upload = previewed(network, HEADER, "A;2024-03-20;2")
    with pytest.raises(UserError, match="discarded"):
        uploads.confirm(
            upload,
            None,
            False,
            lambda done, _text: done > 0.3 and uploads.discard(network, upload.pk),
        )
    assert not network.structures.exists()


def test_a_file_loaded_again_restores_its_grade(network):
    first = text_file(HEADER, "A;2024-03-20;3U")
    for file in (first, text_file(HEADER, "A;2024-03-20;2"), first):
        load(network, file)
    assert latest(network).grade.code == "3U"


@pytest.mark.parametrize("grade", ["", "NE"])
def test_no_grade_never_erases_the_flag(network, grade):
    load(network, text_file(HEADER, "A;2024-03-20;2S"))
    load(network, text_file(f"{HEADER};Notes", f"A;2024-03-20;{grade};Seen"))
    assert latest(network).safety_flag


def test_a_row_older_by_months_does_not_rename(network):
    load(network, text_file(f"{HEADER};Nom", "A;2024-10-20;2;New"))
    load(network, text_file(f"{HEADER};Nom", "A;2024-03-20;2;Old"))
    assert network.structures.get().name == "New"


def test_a_former_number_joins_its_structure_and_a_row_found_by_one_is_flagged(network):
    load(network, text_file(HEADER, "A;2020-03-20;2"))
    load(network, text_file(f"{HEADER};Ancien numéro", "B;2023-03-20;2;A"))
    (campaign,) = load(network, text_file(HEADER, "A;2024-03-20;2")).campaigns
    assert network.structures.values_list("number", "former_numbers").get() == ("B", "A")
    assert [warning["topic"] for warning in campaign.warnings] == ["former"]


def test_a_number_that_two_states_share_needs_its_state(network):
    load(network, nbi.file(nbi.row("B1"), nbi.row("B1", i001="51")))
    with pytest.raises(UserError, match="B1"):
        load(network, text_file("id;name", "B1;Mill"))
    assert network.structures.count() == 2


def test_renumberings_are_proposed_and_joined_only_when_asked(network):
    old, new = nbi.file(nbi.row("71", i090="719")), nbi.file(nbi.row("7001", i058=6))
    warnings = load(network, old, new).reports[1].warnings
    assert ("renumbered" in [found["topic"] for found in warnings], network.structures.count()) == (
        True,
        2,
    )
    assert join_renumbered(network) == 1
    assert network.structures.get(number="7001").inspections.count() == 2


def test_withdrawal_takes_out_the_settings_and_answers_of_its_campaign(network):
    def settings():
        network.refresh_from_db()
        kept = (network.scales, network.component_kinds, network.saved_mappings)
        return network.currency, [related.count() for related in kept]

    before = settings()
    file = text_file("BRIDGE_ID,INSP_DATE,DECK", "K,03/14/2021,6")
    (campaign,) = load(network, file, scale="nbi").campaigns
    assert settings() != before
    withdraw(campaign)
    assert settings() == before


@pytest.mark.parametrize("extension", ["xlsx", "csv"])
def test_an_export_loads_back_odd_and_retired_structures(network, member, extension):
    client = member(network, "engineer")
    for number, centre in (("Pont Neuf", ""), ("NB-12", ""), ("C", "NC")):
        network.structures.create(number=number, centre=centre, is_retired=number == "C")
    exported = client.get(network.url("structures"), {"export": f"structures.{extension}"})
    copy = create_network("Copy")
    load(copy, SourceFile("export", exported.getvalue()))
    assert contents(copy) == contents(network)

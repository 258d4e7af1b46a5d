"""Other owners' files, as they published them."""

import pytest
from django.db.models import Sum

from bridgeapp.errors import UserError
from inventory.elements import health_index
from inventory.importers.mapping import Instructions, Mapping
from inventory.importers.reading import read_file
from inventory.importers.records import SourceFile
from inventory.models import Component, ElementRecord, Rating, Work
from inventory.perimeters.selection import ids_within, structures_within
from inventory.perimeters.text import parse_perimeter
from inventory.presets.own import own_scale
from inventory.presets.specs import GradeSpec
from inventory.summary import summarise
from scenarios.stock.hazards import FLAGS, flagged, standing_hazards
from tests.support.nbi import load
from tests.support.needs import public_file
from tests.support.scenarios import planned
from tests.support.tables import on_bci, said


def source(name):
    return SourceFile(name.rpartition("/")[2], public_file(name).read_bytes())


def assert_fits_and_plans(network):
    scenario = planned(network, 80e6, 2027, 2031)
    assert all(
        chain["converged"] and chain["pairs"] > 1000
        for chain in scenario.ageing_model.chains.values()
    )
    assert scenario.outcome["optimised"]["exposure"] < scenario.outcome["ranking"]["exposure"]
    assert scenario.outcome["optimised"]["gap"] < 0.005


def test_ontario(network):
    (campaign,) = load(
        network, source("ontario/2536_bridge_conditions.csv"), instructions=on_bci()
    ).campaigns
    assert [(fault["row"], fault["value"]) for fault in campaign.faults] == [(387, "10 - 325/")]
    assert network.structures.count() == 2802 - 1
    assert Rating.objects.count() == 17_537 - 6, "the row that comes twice has six indices"
    first = network.structures.get(number="1 - 32/")
    assert (first.deck_area_m2, first.latest_inspection.ratings.get().value) == (65 * 25.4, 72.3)
    assert_fits_and_plans(network)


@pytest.mark.long
def test_massachusetts(network):
    file = source("massachusetts/ratings-2000-2016.csv")
    (campaign,) = load(network, file, scale="nbi", zero_is_missing=True).campaigns
    assert (network.structures.count(), campaign.counts["rejected"]) == (4513, 0)
    assert not Rating.objects.filter(grade__code="0").exists()
    assert Work.objects.exclude(cost=None).count() == 885
    assert any("inspection again, which counts once: 2 " in notice for notice in campaign.notices)
    assert any(
        "merge several records, whose grades are left out: 7,774" in notice
        for notice in campaign.notices
    )
    assert_fits_and_plans(network)


@pytest.mark.long
def test_nebraska_from_infobridge(network):
    file = source("infobridge/nebraska-2023.txt")
    assert read_file(file).questions == [
        "The file gives no inspection date. When were these grades given?"
    ]
    load(network, file, inspected_on="2023-01-01")
    summary = summarise(network)
    assert (summary.in_service, summary.ungraded, summary.unlocated) == (15_336, 0, 0)


MONTPELLIER = "montpellier/VilleMTP_MTP_OuvragesArt"
CITY_SCALE = own_scale("City", [GradeSpec(code, 0) for code in "12345S"])
ANSWERS = {"scale": "city", "inspected_on": "2012-01-01"}


@pytest.mark.parametrize("extension", ["csv", "xls", "ods", "geojson"])
def test_montpellier(network, extension):
    file = source(f"{MONTPELLIER}.{extension}")
    with pytest.raises(UserError, match=r"On which scale .* \(1, 2, 3, 4, 5, NC, S\)"):
        load(network, file, inspected_on="2012-01-01")
    by_id = Instructions([], ANSWERS, [CITY_SCALE])
    batch = read_file(file, network, by_id)
    assert (len(batch.records), [fault.reason for fault in batch.faults]) == (
        62,
        ["the structure has no number"] * 5,
    )
    found = said(file, instructions=by_id, skip_bad_rows=True)["07-02C-420", "structure"]
    assert (found["family"], found["deck_area_m2"], found["crosses"]) == (
        "Poutrelles enrobées",
        536.55,
        "Voies SNCF",
    )

    order = next(name for name in batch.mappings[0]["columns"] if name.startswith("NUM__ORDRE"))
    load(
        network,
        file,
        instructions=Instructions([Mapping({order: "structure.number"})], ANSWERS, [CITY_SCALE]),
    )
    summary = summarise(network)
    assert (summary.structures, summary.ungraded) == (67, 6)
    assert summary.unlocated == (0 if extension == "geojson" else 67)


@pytest.mark.parametrize(
    ("year", "shares"),
    [
        pytest.param("17", [29.69, 3.26, 27.35, 2.27, 32.88, 1.35], marks=pytest.mark.long),
        ("22", [27.31, 3.11, 24.65, 2.54, 28.53, 0.64]),
    ],
)
def test_maryland_s_good_and_poor_area_in_all_on_the_nhs_and_owned_by_the_state(
    network, year, shares
):
    load(network, source(f"nbi/MD{year}.txt"))
    found = []
    for text in ("", "nhs=yes", "owner=01"):
        graded = structures_within(network, parse_perimeter(network, text))
        by_class = graded.values_list("latest_inspection__grade__group").annotate(
            Sum("deck_area_m2")
        )
        areas = {group: area for group, area in by_class if group}
        found += [100 * areas[group] / sum(areas.values()) for group in ("good", "poor")]
    assert found == pytest.approx(shares, abs=0.005)
    if year == "22":
        assert len(ids_within(network, parse_perimeter(network, "nhs=yes"))) == 1899


def test_maryland_s_flags_and_what_its_coding_guide_says(network):
    load(network, source("nbi/MD22.txt"))
    hazards, structures = standing_hazards(network), network.structures
    assert [len(flagged(hazards, flag)) for flag in FLAGS] == [52, 403, 24, 307]
    assert structures.exclude(underwater_months=None).count() == 425
    assert structures.filter(detour_km=0).count() == 252
    assert (
        Component.objects.exclude(lane_distance_m=None).count() == 1379 + 10
    )  # Ten are coded 99.9.


@pytest.mark.parametrize("name", ["nbe-2025-NJ-first7.xml", "nbe-2025-NJ-first7.csv"])
def test_new_jersey_s_elements(network, name):
    load(network, source("elements/NJ22-seven.txt"))
    load(network, source(f"elements/{name}"), inspected_on="2025-01-01")
    records = ElementRecord.objects.all()
    sums = [sum(state) for state in zip(*(record.states for record in records), strict=True)]
    assert (network.structures.count(), len(records), sums) == (
        7,
        76,
        [216_454, 35_411, 6_693, 2_598],
    )
    indices = [
        health_index(records.filter(structure__number=own)) for own in ("004A006", "0103150")
    ]
    assert indices == pytest.approx([62.61, 97.54], abs=0.005)

"""An approved plan is followed, checked and rolled forward, with nothing paid twice."""

from datetime import date

import pytest
from django.core.cache import cache
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction

from bridgeapp.errors import UserError
from bridgeapp.jobs.reporting import silently
from inventory.editing import merge_structures
from inventory.models import Work
from inventory.works import record_works
from scenarios.delivery.forms import RollForm
from scenarios.delivery.models import Delivery
from scenarios.delivery.schema import Cause, RollOutcome
from scenarios.delivery.services import plans, unit_costs
from scenarios.delivery.services.course import check_course, is_current
from scenarios.delivery.services.remaining import remaining_inputs
from scenarios.delivery.services.rolling import roll_forward
from scenarios.delivery.services.statuses import ChangedSinceError, StatusError, change_status
from scenarios.delivery.status_files import load_statuses
from scenarios.models import Scenario
from scenarios.pages.services import approve
from scenarios.programmes.models import Project, SavedProgramme, Sites
from tests.support import nbi
from tests.support.api import bearing, token_of
from tests.support.networks import empty_network
from tests.support.programmes import POOR, firm, load_bridges, plan
from tests.support.scenarios import exported
from tests.support.tables import text_file

TARGET = POOR | {"at_most": 12, "force": "sought"}
ENDED = date(2026, 11, 20)


@pytest.fixture(scope="module")
def approved_id(django_db_setup, django_db_blocker):
    """Planning takes seconds, so the tests share one plan, and each is undone to a savepoint."""
    with django_db_blocker.unblock(), pytest.MonkeyPatch.context() as patch, transaction.atomic():
        network = load_bridges(empty_network("Followed", patch))
        scenario = plan(network, targets=[TARGET], futures=256).scenario
        approve(scenario, None)
        yield scenario.pk
        transaction.set_rollback(True)


@pytest.fixture
def approved(approved_id, db):
    cache.clear()
    return SavedProgramme(Scenario.objects.get(pk=approved_id))


def finish(project, cost=340_000):
    return change_status(project, {"status": "done", "done_on": ENDED, "final_cost": cost}, None)


def paid(project):
    return sum(work.cost or 0 for work in Work.objects.filter(structure=project.structure))


def test_done_creates_the_works_once_and_corrects_them_in_place(approved):
    project = firm(approved).first()
    assert (finish(project), finish(project)) == (True, False)
    ids = set(Work.objects.values_list("pk", flat=True))
    change_status(project, {"done_on": date(2026, 12, 1), "final_cost": 300_000}, None)
    assert set(Work.objects.values_list("pk", flat=True)) == ids
    assert set(Delivery.objects.get().works.values_list("work", flat=True)) == ids
    assert ({work.done_on.month for work in Work.objects.all()}, paid(project)) == ({12}, 300_000)
    totals = plans.totals_of(approved)
    assert (totals.spent, totals.planned_for_done, totals.unplanned) == (300_000, project.cost, 0)
    change_status(project, {"status": "under_way"}, None)
    assert (Work.objects.count(), project.status_changes.count()) == (0, 3)


def test_works_already_recorded_by_hand_are_taken_up_and_never_removed(approved):
    project = firm(approved).exclude(work_type="replacement").first()
    part = next(part for part in project.scope.parts if part.is_treated)
    component = project.structure.components.get(pk=part.component_id)
    record_works(component, None, description=project.treatment, year=2026, done_on=ENDED, cost=9)
    finish(project)
    assert (component.works.count(), paid(project)) == (1, 340_000)
    change_status(project, {"status": "planned"}, None)
    assert component.works.count() == 1


def test_a_project_on_a_merged_structure_can_still_be_done(approved):
    project = firm(approved).first()
    twin = approved.network.structures.get(number=f"B{(int(project.number[1:]) + 10) % 40:02}")
    merge_structures(twin, project.structure, None)
    finish(project)
    assert sum(work.cost or 0 for work in twin.works.all()) == 340_000


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"status": "done"}, "done_on"),
        ({"status": "done", "done_on": date(2999, 1, 1)}, "done_on"),
        ({"status": "deferred", "deferred_to": 2020}, "deferred_to"),
        ({"status": "contracted", "final_cost": 5}, "status"),
        ({"contracted_on": ENDED, "started_on": date(2026, 1, 1)}, "started_on"),
    ],
)
def test_a_status_that_cannot_stand_is_refused_on_its_field(approved, values, field):
    with pytest.raises(StatusError) as refusal:
        change_status(firm(approved).first(), values, None)
    assert (refusal.value.field, Delivery.objects.count()) == (field, 0)


def test_a_form_left_open_overwrites_nothing_but_may_be_sent_twice(approved):
    project, let = firm(approved).first(), {"status": "contracted", "contract_sum": 5}
    assert [change_status(project, let, None, version=0) for _ in range(2)] == [True, False]
    with pytest.raises(ChangedSinceError):
        change_status(project, {"status": "cancelled"}, None, version=0)


def test_the_list_goes_out_and_comes_back_with_statuses(approved, member):
    network, client = approved.network, member(approved.network, "manager")
    first, second, *_others = rows = exported(client, network.url("delivery"), "projects")
    assert len(rows) == firm(approved).count()
    lines = [
        "Suivi des chantiers",
        "Ouvrage;Année;Statut;Date de fin;Coût réel;Montant marché",
        f"{first['Structure']};{first['Planned year']};Terminé;20/11/2026;340 000,50 €;",
        f"{second['Structure']};{second['Planned year']};en cours;;;120.000",
    ]
    with pytest.raises(UserError) as refusal:
        load_statuses(approved, text_file(*lines, "B99;;Terminé;;;"), "", None)
    assert "campaign.csv, row 5, column Structure" in refusal.value.details[0]
    assert not Delivery.objects.exists()
    assert [load_statuses(approved, text_file(*lines), "", None) for _ in range(2)] == [2, 0]
    totals = plans.totals_of(approved)
    assert (totals.spent, totals.committed) == (340_000.5, 120_000)
    workbook = client.get(network.url("delivery"), {"export": "projects.xlsx"}).content
    sent = {"file": SimpleUploadedFile("list.xlsx", workbook)}
    assert "changed: 0" in client.post(network.url("delivery-upload"), sent, follow=True).text


def test_the_api_records_a_status_and_queues_the_check(approved):
    network, project = approved.network, firm(approved).first()
    client, url = (
        bearing(token_of(network, "manager")),
        f"/api/v1/networks/{network.slug}",
    )
    body = {"status": "done", "done_on": "2026-11-20", "final_cost": 1000}
    for _ in range(2):
        answer = client.patch(f"{url}/delivery/projects/{project.pk}", body, "application/json")
    assert (answer.json()["version"], paid(project)) == (1, 1000)
    assert client.get(f"{url}/delivery").json()["totals"]["spent"] == 1000
    assert network.jobs.filter(kind="course", state="queued").count() == 1


def test_an_untouched_plan_keeps_its_chance_and_a_gutted_one_loses_it(approved, member):
    at_approval = approved.outcome.optimised.chance
    course = check_course(approved, silently)
    assert at_approval.value > 0.3
    assert course.found.chance.value == pytest.approx(at_approval.value, abs=0.02)
    for project in firm(approved):
        change_status(project, {"status": "deferred", "deferred_to": 2040}, None)
    assert not is_current(course, approved)
    assert check_course(approved, silently).found.chance.value < 0.02
    overview = member(approved.network, "viewer").get(approved.network.url("overview")).text
    assert overview.index("will probably miss") < overview.index('id="condition-answer"')


def test_money_spent_leaves_the_budget_and_a_running_contract_brings_its_own(approved):
    done, let = firm(approved).filter(year=2028)[:2]
    finish(done)
    change_status(let, {"status": "contracted", "contract_sum": 70_000}, None)
    deliveries = plans.deliveries_of(approved)
    now, later = (remaining_inputs(approved, deliveries, range(y, 2033)) for y in (2027, 2029))
    assert now.yearly_budgets()[:2].tolist() == [1_160_000, 1_500_000]
    assert later.yearly_budgets()[:2].tolist() == [1_570_000, 1_500_000]


def test_finishing_an_earlier_year_s_contract_takes_nothing_from_this_year(approved):
    project = firm(approved).filter(year=2028).first()
    let = {"status": "under_way", "contract_sum": 70_000, "contracted_on": date(2028, 3, 1)}
    finished = let | {"status": "done", "done_in": 2029, "final_cost": 70_000}
    signed_late = let | {"contracted_on": date(2029, 3, 1)}
    budgets = [
        remaining_inputs(approved, [Delivery(project=project, **values)], range(2029, 2033)).budget
        for values in (let, finished, signed_late)
    ]
    assert budgets == [1_570_000, 1_500_000, 1_500_000]


def test_a_contract_passes_only_to_the_same_works_and_a_draft_names_those_left_out(
    approved, member
):
    network, (kept, dropped) = approved.network, firm(approved).filter(year=2028)[:2]
    for project in (kept, dropped):
        change_status(project, {"status": "contracted", "contract_sum": 70_000}, None)
    draft = Scenario.objects.get(pk=approved.scenario.pk)
    draft.pk, draft.approved_at, draft.frozen = None, None, {}
    draft.save()
    sites = Sites.objects.get(scenario=approved.scenario)
    Sites.objects.create(scenario=draft, packed_arrays=sites.packed_arrays)
    other_works = dropped.details | {"treatments": [{"code": "other", "name": "Other"}]}
    for project, details in ((kept, kept.details), (dropped, other_works)):
        copy = Project.objects.get(pk=project.pk)
        copy.pk, copy.scenario, copy.details = None, draft, details
        copy.save()
    page = member(network, "director").get(draft.get_absolute_url()).text
    assert "It leaves out 1 running contract of the approved plan ($70,000)" in page
    approve(draft, None)
    assert Delivery.objects.get(project__scenario=draft).project.number == kept.number


def test_a_roll_cannot_stop_short_of_a_target(approved):
    approved.inputs = approved.inputs.replace(
        targets=[approved.inputs.targets[0].replace(year=2032)]
    )
    form = RollForm(RollForm.usual(approved) | {"last_year": 2031}, approved)
    assert form.errors == {"last_year": ["A target of the plan runs to 2032."]}


def test_the_api_can_say_that_the_day_comes_first(approved):
    network, project = approved.network, firm(approved).first()
    text = f"Structure,Year,Status,Contract date\n{project.number},{project.year},let,05/06/2026\n"
    client = bearing(token_of(network, "manager"))
    url = f"/api/v1/networks/{network.slug}/delivery/statuses"
    answers = [
        client.post(url + query, {"file": SimpleUploadedFile("a.csv", text.encode())})
        for query in ("", "?date_order=dmy")
    ]
    assert [answer.status_code for answer in answers] == [422, 200]
    assert Delivery.objects.get().contracted_on == date(2026, 6, 5)


def test_an_approved_plan_keeps_its_units(approved, member):
    network, client = approved.network, member(approved.network, "administrator")
    settings = {"name": "Followed", "handback_year": 2035, "currency": "USD", "unit_system": "us"}
    client.post(network.url("settings"), settings)
    assert "Deck area (ft²)" in client.get(network.url("structures")).text
    page = client.get(approved.scenario.get_absolute_url()).text
    assert "Deck (m²)" in page
    assert "ft²" not in page


def test_a_campaign_triggers_the_watch_list(approved):
    watched = approved.scenario.projects.filter(standing="watched")
    project = next(
        own for own in watched if all(part.before_indicator < 2 for part in own.scope.parts)
    )
    assert plans.triggered_projects(approved) == []
    row = f"{project.number},2026-12-01,4,4,4"
    nbi.load(
        approved.network, text_file("id,date,deck,superstructure,substructure", row), scale="nbi"
    )
    assert {own.number for own, _rating in plans.triggered_projects(approved)} == {project.number}


def rolled(approved, tolerance_pct):
    scenario = roll_forward(approved, range(2029, 2033), tolerance_pct, "Next", None, silently)
    return SavedProgramme(scenario), RollOutcome.from_stored(scenario.supplements.get().content)


@pytest.mark.long
def test_a_roll_leaves_finished_works_out_keeps_contracts_and_says_what_moved(approved):
    done, let = firm(approved).filter(year=2028)[:2]
    finish(done)
    change_status(let, {"status": "under_way", "contract_sum": 70_000}, None)
    saved, roll = rolled(approved, 100)
    causes = {move.number: move.cause for move in roll.moves if move.cause != Cause.NEW}
    assert (causes[done.number], causes[let.number]) == (Cause.DONE, Cause.CONTRACT)
    assert not firm(saved).filter(number=done.number, treatment=done.treatment).exists()
    heir = firm(saved).get(number=let.number, year=2029)
    assert (heir.reason, heir.cost) == ("contracted", pytest.approx(70_000))
    kept = set(firm(saved).filter(reason="kept").values_list("number", "year"))
    assert len(kept & set(firm(approved).values_list("number", "year"))) == roll.kept > 0

    _strict, strictly = rolled(approved, 0)
    assert strictly.loss_pct == pytest.approx(0, abs=1e-6)
    assert strictly.kept <= roll.kept

    finish(let, 75_000)
    approve(saved.scenario, None)
    heir.refresh_from_db()
    assert (heir.delivery.status, finish(heir, 75_000), paid(heir)) == ("done", False, 75_000)
    with pytest.raises(ChangedSinceError):
        finish(let, 1)


@pytest.mark.slow
def test_a_copy_does_not_pay_again_for_a_finished_contract(network):
    treatment = firm(plan(load_bridges(network))).get(number="B00").scope.treatments[0].code
    order = {
        "structure": "B00",
        "year": 2027,
        "duty": "contracted",
        "works": treatment,
        "price": 9e5,
    }
    saved = plan(network, orders=[order])
    finish(firm(saved).get(reason="contracted"))
    assert not firm(plan(network, **saved.values_to_copy())).filter(reason="contracted").exists()


def test_final_costs_propose_a_price_level_that_is_accepted_once(approved, member):
    network, project = approved.network, firm(approved).first()
    finish(project, 1.5 * project.cost)
    (proposal,) = unit_costs.proposals(network)
    for _ in range(2):
        member(network, "engineer").post(network.url("delivery-costs"), {"accepted": proposal.key})
    assert network.treatments.get(pk=proposal.treatment.pk).price_pct == 150
    other = firm(approved).filter(treatment=project.treatment, year=project.year).last()
    other = other if other != project else firm(approved).filter(treatment=project.treatment).last()
    orders = [
        {"structure": other.number, "year": other.year, "duty": "imposed", "works": own.code}
        for own in other.scope.treatments
    ]
    network.refresh_from_db()
    repriced = firm(plan(network, orders=orders)).get(number=other.number, year=other.year)
    assert repriced.cost == pytest.approx(1.5 * other.cost, rel=0.02)

"""Runs inside the product: stores something of every sort, mostly as a user would."""

from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from bridgeapp.networks.models import Network
from bridgeapp.networks.services import set_role
from inventory.editing import merge_structures
from tests.releases import questions
from tests.releases.contents import NOTE
from tests.releases.questions import ROADS, STATE
from tests.releases.session import API, Session
from tests.support.visitor import Page


def fill():
    """The two networks are loaded already. The state changes last, so its results are stale."""
    Network.objects.update(is_generated=True)
    roads, state = (Network.objects.get(slug=slug) for slug in (ROADS, STATE))
    for username, role in (("engineer", "engineer"), ("director", "administrator")):
        user, _ = User.objects.get_or_create(username=username)
        user.set_password("generated")
        user.save()
        for network in (roads, state):
            set_role(network, user, role)
    session, year = Session(), timezone.localdate().year
    _edit_inventory(session, roads, year)
    _fit_models(session, roads)
    for slug in (ROADS, STATE):
        _done(session, session.send(f"{API}/{slug}/risk/refresh"))
    _answer_questions(session, year)
    _analyse_and_approve(session, roads)
    _carry_out_and_merge(session, state, year)
    _leave_jobs(session, year)


def _done(session, job):
    job = session.finish(job)
    assert job["state"] == "done", job
    return job


def _run_queue(session, network):
    for job in session.answer(f"{API}/{network.slug}/jobs", state="queued")["items"]:
        _done(session, job)


def _submit_form(session, address, **changes):
    fields = Page(200, address, session.get(address).text).fields
    return session.submit(address, fields | changes)


def _edit_inventory(session, roads, year):
    roads.component_kinds.filter(code="B").update(law="chloride")
    roads.component_kinds.filter(name__icontains="joint").update(law="durations")
    laws = set(roads.component_kinds.values_list("law", flat=True))
    assert laws == {"markov", "durations", "chloride"}, laws
    structure = roads.structures.get(number="B03")
    structure.overrides.create(stake="safety", value=6, reason="A bus route", user=session.user)
    structure.works.create(year=year - 4)
    roads.saved_views.create(user=session.user, name="Handback", query=f"year={year + 5}")
    _submit_form(session, roads.url("structure-edit", structure.pk), name="Généré <b>=1+1</b>")
    note = SimpleUploadedFile("note.bin", NOTE)
    session.submit(roads.url("attach", structure.pk), {"uploads": note, "caption": "Généré"})
    upload = SimpleUploadedFile("late.csv", f"id;date;IQOA\nB01;{year}-01-01;3\n".encode())
    _done(session, session.post(f"{API}/{ROADS}/uploads", {"files": upload}).json())


def _fit_models(session, roads):
    _done(session, session.send(f"{API}/{ROADS}/risk/refresh"))
    jobs = [_done(session, session.send(f"{API}/{ROADS}/models", fit)) for fit in questions.FITS]
    matrix_form = roads.url("matrix-create") + "?kind=overall&start=motorway"
    _submit_form(session, matrix_form, treatment="fold")
    session.send(f"{jobs[0]['result']}/publish")
    _run_queue(session, roads)


def _ask(session, slug, kind, inputs):
    address = f"{API}/{slug}/{questions.collection_of(kind)}"
    return session.send(address, {"kind": kind, "inputs": inputs})


def _answer_questions(session, year):
    for kind, cases in questions.BY_KIND.items():
        for slug, name, inputs in cases(year):
            _done(session, _ask(session, slug, kind, inputs | {"name": name}))


def _analyse_and_approve(session, roads):
    for name, analysis in (
        ("By components", "curve"),
        ("By components", "sensitivity"),
        ("Overall", "curve"),
    ):
        scenario = roads.scenarios.get(name=name)
        session.submit(f"{roads.url('scenario-analyse', scenario.pk)}?name={analysis}", {})
    _run_queue(session, roads)
    for scenario in roads.scenarios.filter(name__in=["By components", "Two families"]):
        session.send(f"{API}/{ROADS}/scenarios/{scenario.pk}/approve")


def _carry_out_and_merge(session, state, year):
    lines = state.scenarios.get(name="Before a merge").lines.filter(is_funded=True)
    done = lines.first()
    session.submit(state.url("line-record", done.pk), {"done_in": year, "cost": 81_000})
    absorbed = lines.exclude(structure=done.structure).first().structure
    kept = state.structures.exclude(pk__in=[absorbed.pk, done.structure_id]).first()
    merge_structures(kept, absorbed, None)
    assert not state.structures.filter(pk=absorbed.pk).exists()


def _leave_jobs(session, year):
    """Some are refused with offers, and one of each kind of question is left in the queue."""
    for kind, inputs in questions.refused(year):
        job = session.finish(_ask(session, ROADS, kind, inputs))
        assert job["offers"], job
    for kind, cases in questions.BY_KIND.items():
        slug, _name, inputs = list(cases(year))[2]
        _ask(session, slug, kind, inputs | {"name": f"Queued {kind}"})
    session.send(f"{API}/{ROADS}/models", {"estimator": "counts", "name": "Queued ageing"})

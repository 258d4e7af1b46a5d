"""Runs inside the product: stores something of every sort, and opens all that is stored."""

from django.contrib.auth.models import User
from django.test import Client

from bridgeapp.jobs.reporting import silently
from bridgeapp.jobs.services import submit_assessment
from bridgeapp.jobs.tasks import run_job
from bridgeapp.networks.models import Network
from bridgeapp.networks.services import create_network, set_role
from inventory.attachments import attach
from inventory.importers import uploads
from inventory.models import Attachment
from scenarios.pages.kinds import KINDS
from scenarios.pages.services import approve
from scenarios.programmes.services.analyses import analyse
from tests.support import nbi
from tests.support.scenarios import computed
from tests.support.tables import text_file

NOTE = bytes(range(256))
CORES = [
    "id;composant;date de prélèvement;de (mm);à (mm);chlorures (% béton)",
    *(f"A;PP;2020-06-15;{10 * n};{10 * n + 10};{each}" for n, each in enumerate([0.2, 0.1, 0.04])),
]


def fill():
    user = User.objects.get(username="engineer")
    user.set_password("generated")
    user.save()
    state, roads = (create_network(name, is_generated=True) for name in ("State", "Réseau"))
    nbi.load(state, *nbi.state_files(bridges=12))
    nbi.load(
        roads, text_file("id;date;IQOA;année de construction", "A;2024;2E;1975", "B;2025;2;1990")
    )
    nbi.load(roads, text_file(*CORES))
    uploads.preview(uploads.receive(roads, user, [text_file("id;date;IQOA", "B;2026;3")]), silently)
    structure = state.structures.first()
    structure.overrides.create(stake="safety", value=6, reason="A school bus route", user=user)
    structure.works.create(year=2023)
    attach(structure, user, "note.bin", NOTE, "Généré")
    state.saved_views.create(user=user, name="Handback", query="year=2035")
    user.api_tokens.create(name="Of no use", sha256="0" * 64)
    for network in (state, roads):
        set_role(network, user, "engineer")
        run_job.apply(args=(submit_assessment(network, user).pk,), throw=True)
    for code, kind in KINDS.items():
        computed(state, code, **kind.form.opening(state, {}))
    programme = state.scenarios.get(kind="programme")
    analyse(programme, "sensitivity", silently)
    approve(programme, user)


def open_everything():
    client = Client(HTTP_HOST="localhost")
    credentials = {"username": "engineer", "password": "generated"}
    assert client.post("/account/sign-in/", credentials).status_code == 302
    for network in Network.objects.all():
        routes = "overview risk structures campaigns changes ageing chloride scenarios studies"
        urls = [network.url(each) for each in routes.split()]
        for rows in (network.structures.all()[:2], network.campaigns.all(), network.uploads.all()):
            urls += [each.get_absolute_url() for each in rows]
        urls += [network.url("campaign-file", each.pk) for each in network.campaigns.all()]
        for each in network.scenarios.all():
            urls += [each.get_absolute_url() + query for query in ("", "?export=workbook.xlsx")]
        for url in urls:
            assert client.get(url).status_code == 200, url
    attachment = Attachment.objects.get()
    assert client.get(attachment.structure.network.url("attachment", attachment.pk)).content == NOTE
    assert attachment.structure.works.create(year=2024).pk > 1

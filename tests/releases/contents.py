"""Runs inside the product: opens the main pages of all that is stored, and adds to it."""

from django.test import Client

from bridgeapp.networks.models import Network
from inventory.models import Attachment

NOTE = bytes(range(256))


def open_everything():
    client = Client(HTTP_HOST="localhost")
    credentials = {"username": "engineer", "password": "generated"}
    assert client.post("/account/sign-in/", credentials).status_code == 302
    for network in Network.objects.all():
        routes = "overview risk structures campaigns changes ageing chloride scenarios studies"
        urls = [network.url(route) for route in routes.split()]
        for rows in (network.structures.all()[:4], network.campaigns.all(), network.uploads.all()):
            urls += [row.get_absolute_url() for row in rows]
        urls += [network.url("campaign-file", campaign.pk) for campaign in network.campaigns.all()]
        for scenario in {scenario.kind: scenario for scenario in network.scenarios.all()}.values():
            urls += [scenario.get_absolute_url() + query for query in ("", "?export=workbook.xlsx")]
        for url in urls:
            assert client.get(url).status_code == 200, url
    attachment = Attachment.objects.get()
    assert client.get(attachment.structure.network.url("attachment", attachment.pk)).content == NOTE
    assert attachment.structure.works.create(year=2024).pk > 1

"""Runs inside the product: lists the addresses of every stored result, and reads their figures."""

import html
import re
import traceback

from bridgeapp.networks.models import Network
from tests.releases import figures
from tests.releases.questions import BY_KIND, ROADS, collection_of
from tests.releases.session import API, Session, clock_set_to


def record(subject):
    """Return by depth the figures at each of a subject's addresses.

    The depth "main" has one view of each result and every export of the fullest of a kind.
    """
    session, depths = Session(), {"main": {}, "rest": {}}
    for is_main, address in list(_addresses(session, subject)):
        depths["main" if is_main else "rest"][address] = _figures_at(session, address)
    return depths


def read(moment, addresses):
    """Return by address its figures, or the error that it gave."""
    found = {}
    with clock_set_to(moment):
        session = Session()
        for address in addresses:
            try:
                found[address] = _figures_at(session, address)
            except Exception:
                found[address] = {"error": traceback.format_exc(limit=-3)}
    return found


def carry_on(moment):
    """Ask each stored question again, run the queue, and return each queued job as it ends."""
    with clock_set_to(moment):
        session = Session()
        queued = session.answer(f"{API}/{ROADS}/jobs", state="queued")["items"]
        for collection in ("scenarios", "studies"):
            address = f"{API}/{ROADS}/{collection}"
            for summary in session.rows(address):
                inputs = session.answer(f"{address}/{summary['id']}")["inputs"]
                session.send(address, {"kind": summary["kind"], "inputs": inputs})
        return [session.finish(job) for job in queued]


def _figures_at(session, address):
    response = session.get(address)
    assert response.status_code == 200, f"{address} answers {response.status_code}"
    if "/new/" in address:
        return {}
    media_type = response["Content-Type"].partition(";")[0]
    if media_type == "application/json":
        return figures.of_api(response.json())
    if media_type == "text/html":
        return figures.of_page(response.text)
    readers = {"text/csv": figures.of_csv, "application/pdf": figures.of_pdf}
    return readers.get(media_type, figures.of_workbook)(response.content)


def _addresses(session, subject):
    """Yield whether each address is a main one, and the address."""
    if subject in BY_KIND:
        yield from _of_kind(session, subject)
        return
    find = {
        "assessment": _of_assessments,
        "ageing": _of_ageing,
        "chloride": _of_chloride,
        "jobs": _of_jobs,
        "inventory": _of_inventory,
    }[subject]
    networks = Network.objects.all()
    for network in networks if subject == "inventory" else networks.filter(slug=ROADS):
        yield from ((True, address) for address in find(session, network))


def _of_kind(session, kind):
    results = [
        scenario
        for network in Network.objects.all()
        for scenario in network.scenarios.filter(kind=kind)
    ]
    results.sort(key=lambda scenario: scenario.pk)
    for scenario in results:
        yield from _of_result(session, scenario, scenario == results[0])
    route = "scenario-compare" if collection_of(kind) == "scenarios" else "study-compare"
    first, second, *_ = (result for result in results if result.network.slug == ROADS)
    comparison = f"{first.network.url(route)}?id={first.pk}&id={second.pk}"
    yield True, comparison
    yield False, f"{comparison}&export=workbook.xlsx"


def _of_result(session, scenario, is_fullest):
    network, page = scenario.network, scenario.get_absolute_url()
    collection = collection_of(scenario.kind)
    api = f"{API}/{network.slug}/{collection}/{scenario.pk}"
    yield from ((True, address) for address in (page, api))
    yield True, f"{page}?export=workbook.xlsx"
    yield is_fullest, f"{page}?export=paper.pdf"
    yield is_fullest, f"/networks/{network.slug}/{collection}/new/?copy={scenario.pk}"
    if is_fullest:
        markup = session.get(page).text
        exports = sorted(set(re.findall(r'href="(\?export=[\w-]+\.csv)"', markup)))
        yield from ((place < 2, page + query) for place, query in enumerate(exports))
        for table in session.answer(api)["tables"]:
            yield True, f"{api}/tables/{table['name']}?page_size=1000"
        views = sorted(set(re.findall(r'href="(\?\w+=[^"#&]+)#', markup)))
        yield from ((False, page + html.unescape(query)) for query in views)
    for line in {line.reason: line for line in scenario.lines.order_by("pk")}.values():
        yield is_fullest, network.url("line", line.pk)


def _of_assessments(session, network):
    """Those under a programme are frozen, whereas that with no works follows the network."""
    scenario = network.scenarios.filter(kind="programme").earliest("pk")
    for assessment in scenario.assessments.exclude(method="no_works").order_by("pk"):
        address = f"{API}/{network.slug}/risk?scenario={scenario.pk}&method={assessment.method}"
        for stake in ("safety", "availability", "contract"):
            yield f"{address}&stake={stake}&year={assessment.last_year}"


def _of_ageing(session, network):
    for model in network.ageingmodels.order_by("version"):
        yield f"{API}/{network.slug}/models/{model.version}"
        yield f"{network.url('ageing')}?version={model.version}&kind=overall"
        yield f"{network.url('ageing')}?version={model.version}&kind=overall&export=rates.csv"


def _of_chloride(session, network):
    page = network.url("chloride")
    markup = session.get(page).text
    yield page
    yield from (page + query for query in re.findall(r'href="(\?export=[\w-]+\.csv)"', markup))
    faces = list(dict.fromkeys(re.findall(rf'href="({page}\d+/)"', markup)))
    yield from (faces[0], faces[-1])


def _of_jobs(session, network):
    for job in network.jobs.filter(state="failed"):
        yield from (job.get_absolute_url(), f"{API}/{network.slug}/jobs/{job.pk}")
        yield f"{job.origin_url}&offer=0"


def _of_inventory(session, network):
    yield f"{network.url('changes')}?export=changes.csv"
    yield f"{API}/{network.slug}/inspections?page_size=1000"
    yield from (campaign.get_absolute_url() for campaign in network.campaigns.all())
    for upload in network.uploads.all():
        yield f"{API}/{network.slug}/uploads/{upload.pk}"

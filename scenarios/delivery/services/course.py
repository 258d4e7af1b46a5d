"""Is the plan still on course? What remains of it is simulated on today's data, not optimised."""

from dataclasses import replace

from django.contrib.auth.models import User
from django.db.models import Max
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bridgeapp.jobs.models import Job
from bridgeapp.jobs.reporting import Report, as_stage, between
from bridgeapp.jobs.services import cancel, submit, submit_assessment
from bridgeapp.networks.models import Network
from scenarios.ageing.hindcast.services import current_hindcast
from scenarios.delivery.models import Course
from scenarios.delivery.schema import LET, CourseOutcome, Status
from scenarios.delivery.services.plans import first_open_year, followed_plan
from scenarios.delivery.services.remaining import Remainder
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.schema.outcome import Method
from scenarios.programmes.services.projects.simulation import simulate
from scenarios.results.models import versions
from scenarios.risk.services.assessment import current_assessment

USUAL_FUTURES = 500
PAST = gettext_noop("The years of its targets have passed.")


def _last_change(saved: SavedProgramme) -> int:
    return int(saved.scenario.projects.aggregate(last=Max("status_changes", default=0))["last"])


def is_current(course: Course | None, saved: SavedProgramme) -> bool:
    return (
        course is not None
        and not course.is_stale
        and (course.last_change, course.found.first_year)
        == (_last_change(saved), first_open_year(saved))
    )


def request_course(network: Network, user: User | None) -> Job | None:
    """Queue the check if the approved plan has targets and needs one, in place of any other."""
    network.refresh_from_db()
    saved = followed_plan(network)
    if not (saved and saved.inputs.targets) or is_current(saved.scenario.courses.first(), saved):
        return None
    state = {"state": [saved.scenario.pk, _last_change(saved), *versions(network).values()]}
    title = _("Checking whether the plan is still on course")
    job = submit(network, user, "course", title, network.url("delivery"), state)
    for earlier in network.jobs.filter(kind="course", state=Job.State.QUEUED, pk__lt=job.pk):
        cancel(earlier)
    return job


def queue_updates(network: Network, user: User | None) -> None:
    """Queue what a change of status calls for. New works move the risk map as well."""
    version = network.data_version
    network.refresh_from_db()
    if network.data_version != version:
        submit_assessment(network, user)
    request_course(network, user)


def check_course(saved: SavedProgramme, report: Report) -> Course:
    network, last_change = saved.network, _last_change(saved)
    network.refresh_from_db()
    stamp, outcome = versions(network), _simulated(saved, report)
    return saved.scenario.courses.create(
        network=network, last_change=last_change, outcome=outcome.to_stored(), **stamp
    )


def _simulated(saved: SavedProgramme, report: Report) -> CourseOutcome:
    first, last = first_open_year(saved), saved.inputs.last_year
    if all(target.years(last)[-1] < first for target in saved.inputs.targets):
        return CourseOutcome(first_year=first, obstacle=PAST)
    model = current_assessment(saved.network, between(report, 0, 0.2)).ageing_model
    current_hindcast(model, between(report, 0.2, 0.4))
    remainder = Remainder(saved, model, range(first, last + 1))
    decided = [
        delivery for delivery in remainder.open if delivery.status in (*LET, Status.DEFERRED)
    ]
    problem = remainder.problem_with(decided)
    futures = saved.inputs.futures or USUAL_FUTURES
    problem = replace(problem, inputs=problem.inputs.replace(futures=futures))
    method = saved.outcome.optimised.rule or Method.OPTIMISED
    stage = as_stage(between(report, 0.5, 1), _("Simulating the futures"))
    found = simulate(
        problem, problem.inputs.yearly_budgets(), remainder.schedule(), [method], stage
    )
    return CourseOutcome(first_year=first, futures=futures, chance=found[method].chance)

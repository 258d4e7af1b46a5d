"""Jobs do the long work of following a plan."""

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.jobs.models import Job
from bridgeapp.jobs.reporting import Report
from bridgeapp.jobs.services import submit
from scenarios.delivery.services import briefs, course, rolling
from scenarios.delivery.services.plans import followed_plan, projects_in
from scenarios.programmes.models import SavedProgramme


def _programme(job: Job) -> SavedProgramme:
    if saved := projects_in(job.network.scenarios.filter(pk=job.arguments["scenario"]).first()):
        return saved
    raise UserError(_("This scenario has been deleted."))


def check_course(job: Job, report: Report) -> str:
    saved = followed_plan(job.network)
    if (
        saved
        and saved.inputs.targets
        and not course.is_current(saved.scenario.courses.first(), saved)
    ):
        course.check_course(saved, report)
    return job.network.url("delivery")


def ask_roll(saved: SavedProgramme, user: User, values: dict[str, object]) -> Job:
    """Queue a roll forward with the cleaned values of `RollForm`."""
    title, origin = _("Computing: %s") % values["name"], saved.network.url("delivery-roll")
    return submit(
        saved.network, user, "roll", title, origin, values | {"scenario": saved.scenario.pk}
    )


def roll_forward(job: Job, report: Report) -> str:
    asked = job.arguments
    years = range(asked["first_year"], asked["last_year"] + 1)
    try:
        scenario = rolling.roll_forward(
            _programme(job), years, asked["tolerance_pct"], asked["name"], job.user, report
        )
    except UserError as error:
        # The offers are changes to a programme's form, which a roll forward does not open.
        raise UserError(str(error), error.details) from error
    return scenario.get_absolute_url()


def ask_sure_budget(saved: SavedProgramme, user: User) -> Job:
    title, pk = _("Searching for the budget that is sure enough"), saved.scenario.pk
    origin = saved.network.url("scenario-brief", pk)
    return submit(saved.network, user, "brief", title, origin, {"scenario": pk})


def find_sure_budget(job: Job, report: Report) -> str:
    saved = _programme(job)
    briefs.find_sure_budget(saved, job.user, report)
    return job.network.url("scenario-brief", saved.scenario.pk)

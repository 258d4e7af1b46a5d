"""Each line of a programme by component has a page, on which it is moved or recorded as done."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import Right
from bridgeapp.ui.forms import errors_shown_on, posted
from scenarios.models import PROGRAMME
from scenarios.programmes.forms.done import DoneForm
from scenarios.programmes.forms.moves import LineMoveForm
from scenarios.programmes.forms.question import ProgrammeForm
from scenarios.programmes.models import Line, SavedProgramme
from scenarios.programmes.report.reasons import key_to_reasons, why
from scenarios.programmes.services.changes import record_as_done, with_line_moved
from scenarios.questions.services import ask


def _line(request: NetworkRequest, pk: int) -> Line:
    return get_object_or_404(Line, pk=pk, scenario__network=request.network)


def _page(request: NetworkRequest, line: Line, **bound: forms.Form) -> HttpResponse:
    saved = SavedProgramme(line.scenario)
    done = {"done_in": min(line.year, timezone.localdate().year), "cost": round(line.price)}
    context = {
        "line": line,
        "scenario": line.scenario,
        "why": why(line, saved),
        "key": key_to_reasons(saved),
        "move_form": LineMoveForm(None, line),
        "done_form": DoneForm(initial=done),
    }
    return render(request, "programmes/line.html", context | bound)


@network_view(to_post=Right.COMPUTE)
def line_page(request: NetworkRequest, pk: int) -> HttpResponse:
    line = _line(request, pk)
    form = LineMoveForm(posted(request), line)
    if form.is_valid():
        with errors_shown_on(form):
            moved = with_line_moved(line, form.cleaned_data["year"])
            inputs = ProgrammeForm.checked(request.network, moved.to_values())
            return redirect(ask(request.network, request.user, PROGRAMME, inputs))
    return _page(request, line, move_form=form)


@network_view(Right.RECORD_WORKS)
@require_POST
def record_line(request: NetworkRequest, pk: int) -> HttpResponse:
    line, form = _line(request, pk), DoneForm(request.POST)
    if form.is_valid():
        with form.showing_refusals():
            record_as_done(line, request.user, *form.cleaned_data.values())
            messages.success(request, _("The works are recorded in the inventory."))
            return redirect(request.network.url("structure", line.structure_id))
    return _page(request, line, done_form=form)

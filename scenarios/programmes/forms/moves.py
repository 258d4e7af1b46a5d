"""These forms order a line, or a project, otherwise than it was planned."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from scenarios.programmes.models import Line, Project, SavedProgramme
from scenarios.programmes.schema.inputs import Inputs
from scenarios.programmes.schema.projects import Standing
from scenarios.programmes.services.projects.changes import (
    with_project_forbidden,
    with_project_pinned,
)

NOT_THEN, NEVER = "not-then", "never"


class LineMoveForm(forms.Form):
    year = forms.TypedChoiceField(
        label=gettext_lazy("Do these works"), coerce=int, empty_value=None, required=False
    )

    def __init__(self, data: Any, line: Line) -> None:
        super().__init__(data, initial={"year": line.year})
        years = [(year, _("in %s") % year) for year in SavedProgramme(line.scenario).outcome.years]
        banned = [("", _("not in %s") % line.year)] * line.is_funded
        self.fields["year"].choices = [*years, *banned]  # type: ignore[attr-defined]


class ProjectMoveForm(forms.Form):
    def __init__(self, data: Any, project: Project) -> None:
        super().__init__(data, initial={"when": project.year})
        self._project, outcome = project, SavedProgramme(project.scenario).outcome
        years = [(str(year), _("in %s") % year) for year in outcome.years[: outcome.window_years]]
        if project.standing == Standing.FIRM:
            years.append((NOT_THEN, _("not in %s") % project.year))
        kinds = [part.kind for part in project.scope.parts]
        suited = project.scenario.network.treatments.filter(parts__kind__code__in=kinds).distinct()
        self.fields["when"] = forms.ChoiceField(
            label=_("Do works on this structure"), choices=[*years, (NEVER, _("never"))]
        )
        self.fields["treatment"] = forms.ModelChoiceField(
            suited,
            label=_("Treatment"),
            required=False,
            to_field_name="code",
            empty_label=_("As listed above") if project.scope.treatments else "",
            help_text=_("What you impose is done whatever its eligibility and its lead time."),
        )

    def inputs(self) -> Inputs:
        """Return the scenario's inputs with this order, or raise UserError."""
        project, when = self._project, self.cleaned_data["when"]
        if when in (NOT_THEN, NEVER):
            return with_project_forbidden(project, project.year if when == NOT_THEN else None)
        return with_project_pinned(project, int(when), self.cleaned_data["treatment"])

"""A kind of question gives the shared pages its form, its computation and its report."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from django.contrib.auth.models import User
from django.utils.functional import Promise

from bridgeapp.jobs.reporting import Report
from bridgeapp.networks.models import Network
from bridgeapp.networks.roles import Right
from bridgeapp.ui.documents import Document, Panel, Reading
from scenarios.models import Scenario
from scenarios.questions.forms import QuestionForm
from scenarios.questions.models import InputsT, Saved
from scenarios.questions.schema import Values
from scenarios.questions.summaries import ScenarioSummary

SavedT = TypeVar("SavedT", bound=Saved[Any, Any, Any])


@dataclass(frozen=True)
class Kind(Generic[InputsT, SavedT]):
    label: str | Promise
    purpose: str | Promise
    """The purpose is the question that this kind answers."""
    right: Right
    form: type[QuestionForm[InputsT]]
    compute: Callable[[Network, InputsT, User | None, Report], Scenario]
    saved: type[SavedT]
    document: Callable[[SavedT, Reading], Document]
    summary: Callable[[SavedT], ScenarioSummary]
    compared: Callable[[Sequence[SavedT]], list[Panel]] | None = None
    """This gives what a comparison of several of this kind shows, besides their summaries."""
    to_programme: Callable[[SavedT], Values] | None = None
    """This gives the values on which the form of a works programme opens with `?from=`."""
    when_deleted: Callable[[SavedT, User | None], None] | None = None
    """This takes back what the result recorded elsewhere."""

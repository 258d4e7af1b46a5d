"""These models hold what a deck study is asked, what it finds and what it rests on."""

from pydantic import ConfigDict

from scenarios.questions.schema import QuestionInputs
from scenarios.results.schema import Versioned


class Inputs(QuestionInputs):
    model_config = ConfigDict(extra="allow")


class Outcome(Versioned):
    model_config = ConfigDict(extra="allow")


class Assumptions(Versioned):
    model_config = ConfigDict(extra="allow")

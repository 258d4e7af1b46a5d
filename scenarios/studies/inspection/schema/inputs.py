"""The inputs of an inspection study are its subject, the policies to try and their limits."""

from typing import ClassVar, Literal, Self

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _
from pydantic import Field, field_validator

from scenarios.questions.schema import QuestionInputs, Values
from scenarios.results.schema import Record

INSPECTION = "inspection"
PER_YEARS = 10_000
"""Failures and repairs are counted over this many years, in the form and in the report."""


class Subject(TextChoices):
    DEFECT = "defect", _("A growing defect")
    TYPED = "typed", _("A component with typed grades")
    FITTED = "fitted", _("The network's structures")


class TechniqueSearch(TextChoices):
    QUALITY = "quality", _("One quality")
    QUALITIES = "qualities", _("The best quality, from 2 to 512")
    CATALOGUE = "catalogue", _("The best of a catalogue")


class Ceiling(TextChoices):
    NONE = "none", _("None")
    US_ROUTINE = "us", _("US routine inspection: 24 months")
    IQOA_VISIT = "iqoa", _("French IQOA visit: 36 months")
    DETAILED = "detailed", _("French detailed inspection: 72 months")
    OWN = "own", _("Another")


CEILING_MONTHS = {Ceiling.US_ROUTINE: 24, Ceiling.IQOA_VISIT: 36, Ceiling.DETAILED: 72}
CEILING_BY_SCALE = {"nbi": Ceiling.US_ROUTINE, "iqoa": Ceiling.IQOA_VISIT}


class MeasuringTechnique(Record):
    """This technique reads a defect's size. With no exponent, it sees every defect."""

    name: str
    price: float
    noise: float
    bias: float | None
    exponent: float | None


class GradingTechnique(Record):
    """This technique gives a grade, which is sometimes one step from the true one."""

    name: str
    price: float
    too_good_pct: float
    too_bad_pct: float


class TypedGrade(Record):
    worsening_pct: float | None
    """Only the worst grade may have no yearly chance of worsening."""
    failure_pct: float
    repair_cost: float


class FittedGrade(Record):
    failure_pct: float
    fixed_cost: float
    unit_cost: float


class GrowingDefect(Record):
    code: Literal[Subject.DEFECT]
    growth_pct: float
    growth_deviation_pct: float
    abruptness: float
    initial_size: float
    harmless_size: float
    failure_exponent: float
    construction_cost: float
    repair_weight: float
    reference_size: float
    failure_weight: float
    offer: TechniqueSearch
    detection_size: float
    quality: float
    inspection_weight: float
    reference_quality: float
    techniques: list[MeasuringTechnique]
    acceptable_pct: float
    searches_threshold: bool

    @property
    def uses_catalogue(self) -> bool:
        return self.offer == TechniqueSearch.CATALOGUE


class TypedComponent(Record):
    code: Literal[Subject.TYPED]
    grades: list[TypedGrade]
    failure_cost: float
    techniques: list[GradingTechnique]
    threshold: int | None
    """Repairs start from this grade, the best being 1. None tries every grade."""


class FittedComponent(Record):
    """One kind of component ages at its fitted rates, on the structures that the filters keep."""

    code: Literal[Subject.FITTED]
    component: str
    """The kind of component is named by its code."""
    family: str
    centre: str
    numbers: str
    grades: list[FittedGrade]
    failure_multiple: float
    restored: int
    """A repair or a failure brings back this state, the best being 0."""
    techniques: list[GradingTechnique]
    threshold: int | None
    """Repairs start from this state, the best being 0. None tries every state."""

    @field_validator("threshold", mode="before")
    @classmethod
    def _read_empty_choice(cls, threshold: object) -> object:
        return None if threshold == "" else threshold

    @property
    def listed_numbers(self) -> list[str]:
        return [line.strip() for line in self.numbers.splitlines() if line.strip()]


PER_SUBJECT_FIELDS = (
    *("grades", "failure_multiple", "restored", "techniques", "threshold"),
    *("longest_years", "ceiling", "months"),
)
"""The defaults of these depend on the subject. The form names them anew for each, to reset them."""
SHARED_FIELDS = (
    *("name", "shortest_years", "longest_years", "ceiling", "months"),
    *("most_failures", "discount_pct", "cycles", "seed"),
)


def field_name(name: str, subject: str, kind_code: str) -> str:
    """Return the name that the form and the API give to an input, for one subject."""
    if name not in PER_SUBJECT_FIELDS:
        return name
    return f"{name}_of_{kind_code}" if subject == Subject.FITTED else f"{name}_{subject}"


def _nest_subject(values: Values) -> Values:
    """Gather the subject's inputs out of the form's flat values, which version 1 stored as such."""
    code, kind_code = values["subject"], values.get("component", "")
    plain_names = {field_name(name, code, kind_code): name for name in PER_SUBJECT_FIELDS}
    inputs = {plain_names.get(name, name): value for name, value in values.items()}
    shared = {name: inputs.pop(name) for name in SHARED_FIELDS if name in inputs}
    return shared | {"subject": {"code": inputs.pop("subject"), **inputs}}


class Inputs(QuestionInputs):
    upgrades: ClassVar = (_nest_subject,)

    subject: GrowingDefect | TypedComponent | FittedComponent = Field(discriminator="code")
    shortest_years: int
    longest_years: int
    ceiling: Ceiling
    months: int | None
    """This ceiling on the interval applies when `ceiling` is `OWN`."""
    most_failures: float | None
    """One component may fail this many times in `PER_YEARS`. None sets no limit."""
    discount_pct: float
    cycles: int | None
    """This many cycles are simulated. None uses the exact solver alone."""
    seed: int

    @property
    def ceiling_months(self) -> int | None:
        return self.months if self.ceiling == Ceiling.OWN else CEILING_MONTHS.get(self.ceiling)

    @property
    def discount_rate(self) -> float:
        return self.discount_pct / 100

    @classmethod
    def from_values(cls, values: Values) -> Self:
        return cls.model_validate(_nest_subject(values))

    def to_values(self) -> Values:
        values, subject, kind_code = super().to_values(), self.subject, ""
        values |= values.pop("subject")
        values["subject"] = values.pop("code")
        if isinstance(subject, FittedComponent):
            kind_code = subject.component
            # The form offers grades as choices, whose values are text.
            values["restored"] = str(subject.restored)
            values["threshold"] = "" if subject.threshold is None else str(subject.threshold)
        return {field_name(name, subject.code, kind_code): value for name, value in values.items()}

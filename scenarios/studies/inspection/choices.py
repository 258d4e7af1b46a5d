"""What an inspection study can be about, and the ceilings that rules set on its interval."""

from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from scenarios.questions.schema import Values

INSPECTION = "inspection"


class Subject(models.TextChoices):
    DEFECT = "defect", _("A growing defect")
    TYPED = "typed", _("A component with typed grades")
    FITTED = "fitted", _("The network's structures")


class Offer(models.TextChoices):
    QUALITY = "quality", _("One quality")
    QUALITIES = "qualities", _("The best quality, from 2 to 512")
    CATALOGUE = "catalogue", _("The best of a catalogue")


class Ceiling(models.TextChoices):
    NONE = "none", _("None")
    US_ROUTINE = "us", _("US routine inspection: 24 months")
    IQOA_VISIT = "iqoa", _("French IQOA visit: 36 months")
    DETAILED = "detailed", _("French detailed inspection: 72 months")
    OWN = "own", _("Another")


CEILING_MONTHS = {"us": 24, "iqoa": 36, "detailed": 72}
CEILING_BY_SCALE = {"nbi": Ceiling.US_ROUTINE.value, "iqoa": Ceiling.IQOA_VISIT.value}


def own_name(name: str, subject: str, kind_code: str) -> str:
    """A field whose default depends on what is studied has a name for each, and so is reset."""
    return f"{name}_of_{kind_code}" if subject == Subject.FITTED else f"{name}_{subject}"


def own(inputs: Values, name: str) -> Any:
    return inputs.get(own_name(name, inputs["subject"], inputs.get("component", "")))


def ceiling_months(inputs: Values) -> int | None:
    chosen = own(inputs, "ceiling")
    return own(inputs, "months") if chosen == Ceiling.OWN else CEILING_MONTHS.get(chosen)

"""A target is given to a command as text, such as `poor<=2%` or `good>=30%@2030`."""

import re

from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from inventory.importers.checks import squashed
from inventory.importers.languages import in_every_language
from scenarios.programmes.schema.inputs import CLASS_PREFIX, HIGH, TargetUnit
from scenarios.questions.schema import Values
from scenarios.stock.classes import condition_classes

TARGET = re.compile(
    r"""(?P<name>[^<>=≤≥]+) (?P<sense><=|>=|≤|≥) \s* (?P<limit>\d+(?:[.,]\d+)?) \s*
    (?P<unit>% \s* (?:area|count)?|structures) \s*
    (?:@ \s* (?P<year>\d{4}) (?:\s*[-–]\s* (?P<until>\d{4}))?)? \s*
    (?:: (?P<scope>.+))?""",
    re.VERBOSE | re.IGNORECASE,
)
UNITS = {"": TargetUnit.AREA, "area": TargetUnit.AREA, "count": TargetUnit.SHARE}


def read_target(network: Network, text: str) -> Values:
    """Return the row of the table of targets that a text stands for."""
    if not (found := TARGET.fullmatch(text.strip())):
        message = _("“%s” is not a target such as poor<=2%%, 2E<=15%% or good>=30%%@2030.")
        raise UserError(message % text)
    classes = condition_classes(network)
    states = {
        squashed(name): CLASS_PREFIX + condition.key
        for condition in classes
        for name in in_every_language(condition.key)
    }
    if not (state := ({HIGH: HIGH} | states).get(squashed(found["name"]))):
        message = _("In “%(target)s”, the class must be one of: %(classes)s.")
        names = ", ".join([*(condition.key for condition in classes), HIGH])
        raise UserError(message % {"target": text, "classes": names})
    sense = "at_most" if found["sense"] in ("<=", "≤") else "at_least"
    year = found["year"] and int(found["year"])
    return {
        "state": state,
        sense: float(found["limit"].replace(",", ".")),
        "unit": UNITS.get(found["unit"].lower().strip("% "), TargetUnit.COUNT).value,
        "year": year,
        "until": int(found["until"]) if found["until"] else year,
        "scope": found["scope"] or "",
    }

"""The codes and labels of a structure's owner, NHS, county and functional class.

The codes are those of FHWA's Recording and Coding Guide (1995), items 22, 104, 3 and 26. These
fields also take an owner's own words, which are their own label.
"""

import json
from collections import Counter
from collections.abc import Mapping
from functools import cache

from django.conf import settings
from django.utils.translation import gettext
from django.utils.translation import gettext_noop as _

from inventory.importers.checks import squashed
from inventory.importers.languages import in_every_language
from inventory.importers.us_states import STATES
from inventory.importers.words import YES_OR_NO

CODED_FIELDS = ("owner", "nhs", "county", "functional_class")

OWNERS = {
    "01": _("State highway agency"),
    "02": _("County highway agency"),
    "03": _("Town or township highway agency"),
    "04": _("City or municipal highway agency"),
    "11": _("State park, forest or reservation agency"),
    "12": _("Local park, forest or reservation agency"),
    "21": _("Other state agencies"),
    "25": _("Other local agencies"),
    "26": _("Private (other than railroad)"),
    "27": _("Railroad"),
    "31": _("State toll authority"),
    "32": _("Local toll authority"),
    "60": _("Other federal agencies"),
    "61": _("Indian tribal government"),
    "62": "Bureau of Indian Affairs",
    "63": "Bureau of Fish and Wildlife",
    "64": "U.S. Forest Service",
    "66": "National Park Service",
    "67": "Tennessee Valley Authority",
    "68": "Bureau of Land Management",
    "69": "Bureau of Reclamation",
    "70": "Corps of Engineers (civil)",
    "71": "Corps of Engineers (military)",
    "72": "Air Force",
    "73": "Navy/Marines",
    "74": "Army",
    "75": "NASA",
    "76": "Metropolitan Washington Airports Service",
    "80": _("Unknown owner"),
}
NHS = {"yes": _("yes"), "no": _("no")}
FUNCTIONAL_CLASSES = {
    "01": _("Rural Interstate"),
    "02": _("Rural principal arterial"),
    "06": _("Rural minor arterial"),
    "07": _("Rural major collector"),
    "08": _("Rural minor collector"),
    "09": _("Rural local road"),
    "11": _("Urban Interstate"),
    "12": _("Urban freeway or expressway"),
    "14": _("Urban principal arterial"),
    "16": _("Urban minor arterial"),
    "17": _("Urban collector"),
    "19": _("Urban local road"),
}
FIRST_CITY_CODE = "510"
"""Within a state, FIPS numbers the cities that belong to no county from here."""


@cache
def _counties() -> dict[str, str]:
    """Return each US county's name with its state, by FIPS code, from the map's outlines."""
    path = settings.STATICFILES_DIRS[0] / "vendor" / "us-atlas" / "counties-10m.json"
    outlines = json.loads(path.read_bytes())["objects"]["counties"]["geometries"]
    names = {outline["id"]: outline["properties"]["name"] for outline in outlines}
    namesakes = Counter((code[:2], name) for code, name in names.items())
    labels = {}
    for code, name in names.items():
        is_city = namesakes[code[:2], name] > 1 and code[2:] >= FIRST_CITY_CODE
        labels[code] = f"{name}{' City' * is_city} ({STATES[code[:2]].name})"
    return labels


def labels_of(field: str) -> Mapping[str, str]:
    """Return the untranslated label of each code of one of `CODED_FIELDS`."""
    if field == "county":
        return _counties()
    return {"owner": OWNERS, "nhs": NHS, "functional_class": FUNCTIONAL_CLASSES}[field]


def label_of(field: str, value: str) -> str:
    label = labels_of(field).get(value)
    return gettext(label) if label else value


@cache
def _codes_by_label(field: str) -> dict[str, str]:
    if field == "county":
        return {squashed(label): code for code, label in _counties().items()}
    if field == "nhs":
        return {word: "yes" if is_on else "no" for word, is_on in YES_OR_NO.items()}
    return {
        squashed(spelling): code
        for code, label in labels_of(field).items()
        for spelling in in_every_language(label)
    }


def code_of(field: str, text: str) -> str:
    """Return the code that a label stands for, in any language; other text is kept as it is."""
    return _codes_by_label(field).get(squashed(text), text)

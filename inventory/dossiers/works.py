"""What a dossier says about its works."""

from inventory.dossiers.keys import RatingKey, WorkKey
from inventory.dossiers.parts import Dossier, Values
from inventory.models.structures import REPLACEMENT_TITLES
from inventory.presets.own import ON_SCALE


def is_replacement(key: WorkKey, values: Values) -> bool:
    """Say whether works replace the whole structure, as `models.structures.replacements` does."""
    is_titled = key.description.lower() in REPLACEMENT_TITLES and "noticed_on" not in values
    is_whole = key.kind.partition(ON_SCALE)[0] in ("", "overall")
    return bool(values.get("is_replacement")) or (is_titled and is_whole)


def inspection_in_doubt(dossier: Dossier, key: WorkKey) -> str | None:
    """Return the day of an inspection that works known only by their year may precede or follow.

    The order matters only if the works leave a known grade on a component that it rated.
    """
    values = dossier.parts[key]
    replaces = is_replacement(key, values)
    if key.day or "noticed_on" in values or not (replaces or "result_grade" in values):
        return None
    days = [
        rating.day
        for rating in dossier.keys_of(RatingKey)
        if rating.day.startswith(key.year)
        and (replaces or rating.component == key.component)
        and not dossier.parts[rating.inspection].get("year_only")
    ]
    return max(days, default=None)

"""Finding the structure that a file's number means."""

from collections import defaultdict
from collections.abc import Iterable

from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from inventory.dossiers.keys import STRUCTURE
from inventory.dossiers.parts import Dossier, Values

Identity = tuple[str, str]
"""A region and a number, the number without its letter case."""

SEPARATOR = "|"
LONGEST_FORMER_NUMBERS = 1000


def numbers_of(structure: Values) -> list[str]:
    """Return a structure's number, then its former ones."""
    return [structure["number"], *former_numbers_of(structure)]


def former_numbers_of(structure: Values) -> list[str]:
    return list(filter(None, map(str.strip, structure.get("former_numbers", "").split(SEPARATOR))))


def is_same_number(first: str, second: str) -> bool:
    return first.casefold().lstrip("0") == second.casefold().lstrip("0")


def joined_numbers(numbers: list[str], but: str) -> str:
    """Return the text of `Structure.former_numbers` for these numbers, but the present one."""
    text = SEPARATOR.join(dict.fromkeys(number for number in numbers if number != but))
    if len(text) > LONGEST_FORMER_NUMBERS:
        raise UserError(_("This structure has too many former numbers."))
    return text


class Register:
    """A network's dossiers. It keeps finding one whose parts have since been taken out."""

    def __init__(self, dossiers: Iterable[Dossier]) -> None:
        self.dossiers: list[Dossier] = []
        self._exact: dict[Identity, Dossier] = {}
        self._alike: dict[str, list[Identity]] = defaultdict(list)
        for dossier in dossiers:
            self.add(dossier)

    def add(self, dossier: Dossier) -> Dossier:
        self.dossiers.append(dossier)
        self.index(dossier)
        return dossier

    def index(self, dossier: Dossier) -> None:
        """Note a dossier's numbers. A present number wins over another structure's former one."""
        for position, number in enumerate(numbers_of(dossier.parts[STRUCTURE])):
            identity = dossier.structure.get("region", ""), number.casefold()
            if identity not in self._exact:
                self._alike[identity[1].lstrip("0")].append(identity)
            if position == 0 or identity not in self._exact:
                self._exact[identity] = dossier

    def find(self, identity: Identity, in_file: set[Identity]) -> Dossier | None:
        """Find a number's dossier, though a file may leave out the region or leading zeros.

        So 41 is 000041, unless the file has both, or several structures would do.
        """
        if identity in self._exact:
            return self._exact[identity]
        region, number = identity
        unplaced = self._exact.get(("", number))
        if unplaced and not unplaced.parts.get(STRUCTURE, {}).get("region"):
            return unplaced
        alike = [
            known for known in self._alike.get(number.lstrip("0"), []) if region in ("", known[0])
        ]
        same = [known for known in alike if known[1] == number]
        found = same or [known for known in alike if (region, known[1]) not in in_file]
        dossiers = {id(self._exact[known]): self._exact[known] for known in found}
        if len(dossiers) > 1 and same:
            message = _("Several regions have a structure %s. Add a column with the region's code.")
            raise UserError(message % next(iter(dossiers.values())).structure["number"])
        return next(iter(dossiers.values())) if len(dossiers) == 1 else None

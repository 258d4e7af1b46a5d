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
    former = (number.strip() for number in structure.get("former_numbers", "").split(SEPARATOR))
    return [structure["number"], *filter(None, former)]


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
        for position, number in enumerate(numbers_of(dossier.parts[STRUCTURE])):
            identity = dossier.structure.get("region", ""), number.casefold()
            if position == 0 or identity not in self._exact:
                self._exact[identity] = dossier
                self._alike[identity[1].lstrip("0")].append(identity)
        return dossier

    def find(self, identity: Identity, in_file: set[Identity]) -> Dossier | None:
        """Find a number's dossier, though a file may leave out the region or leading zeros.

        So 41 is 000041, unless the file has both, or several structures would do.
        """
        if identity in self._exact:
            return self._exact[identity]
        region, number = identity
        alike = [
            known for known in self._alike.get(number.lstrip("0"), []) if region in ("", known[0])
        ]
        same = [known for known in alike if known[1] == number]
        found = same or [known for known in alike if (region, known[1]) not in in_file]
        return self._exact[found[0]] if len(found) == 1 else None

"""Finding the structure that a file's number means."""

from collections import defaultdict
from collections.abc import Iterable

from inventory.dossiers.parts import STRUCTURE, Dossier, Values

Identity = tuple[str, str]
"""A region and a number, the number without its letter case."""

SEPARATOR = "|"


def numbers_of(structure: Values) -> list[str]:
    """Its number, then its former ones."""
    former = (each.strip() for each in structure.get("former_numbers", "").split(SEPARATOR))
    return [structure["number"], *filter(None, former)]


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
        """A file may leave out the region, and spreadsheets drop leading zeros.

        So 41 is 000041, unless the file has both, or several structures would do.
        """
        if identity in self._exact:
            return self._exact[identity]
        region, number = identity
        alike = [
            each for each in self._alike.get(number.lstrip("0"), []) if region in ("", each[0])
        ]
        same = [each for each in alike if each[1] == number]
        found = same or [each for each in alike if (region, each[1]) not in in_file]
        return self._exact[found[0]] if len(found) == 1 else None

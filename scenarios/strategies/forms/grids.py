"""A scale's grades, and the form's grids over them: shares, costs and matrices."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.networks.models import Network
from bridgeapp.ui.forms import AmountField, NumberField
from bridgeapp.ui.rows import Row, RowsField
from inventory.models import Scale
from inventory.presets.iqoa import SCALE as IQOA
from models_engine.arrays import FloatArray


@dataclass(frozen=True)
class Grades:
    """The states of the ageing model, from the best."""

    code: str
    labels: Sequence[str]
    indicators: Sequence[float]
    scale: Scale | None = None

    def __len__(self) -> int:
        return len(self.labels)

    @property
    def is_iqoa(self) -> bool:
        """On which the papers' costs, matrices and named strategies are defined."""
        return self.code == IQOA.code and len(self) == len(IQOA.grades)

    def spans(self) -> list[tuple[str, str]]:
        """What a bound can count, each coded "first-last"."""
        last = len(self) - 1
        pairs = [
            *((each, last) for each in range(1, last)),
            *((each, each) for each in range(len(self))),
        ]
        return [(f"{first}-{end}", span_in_words(self.labels, first, end)) for first, end in pairs]

    def moves(self) -> list[tuple[str, str]]:
        """Each coded "from-to"."""
        pairs = [(i, j) for i in range(len(self)) for j in range(i)]
        return [(f"{i}-{j}", f"{self.labels[i]} → {self.labels[j]}") for i, j in pairs]

    def shares_field(self, **options: Any) -> RowsField:
        columns = {
            str(grade): NumberField(0, 100, label=label, required=False)
            for grade, label in enumerate(self.labels)
        }
        return RowsField(columns, row_labels=[_("Share (%)")], **options)

    def costs_field(self, **options: Any) -> RowsField:
        columns = {
            str(grade): AmountField(label=_("to %s") % label, required=False)
            for grade, label in enumerate(self.labels[:-1])
        }
        closed = {(row, key) for row in range(len(columns)) for key in columns if int(key) > row}
        labels = [_("From %s") % each for each in self.labels[1:]]
        return RowsField(columns, row_labels=labels, closed=closed, **options)

    def matrix_field(self, **options: Any) -> RowsField:
        columns = {
            str(grade): NumberField(0, 1, label=_("to %s") % label, required=False)
            for grade, label in enumerate(self.labels)
        }
        return RowsField(columns, row_labels=[_("From %s") % e for e in self.labels], **options)


def grades_of(network: Network, code: str) -> Grades:
    """A network with no such scale can still type a case on IQOA."""
    if scale := network.scales.filter(code=code).prefetch_related("grades").first():
        return Grades(
            code, scale.state_labels(), [each.indicator for each in scale.states()], scale
        )
    return Grades(IQOA.code, [g.code for g in IQOA.grades], [g.indicator for g in IQOA.grades])


def span_in_words(labels: Sequence[str], first: int, last: int) -> str:
    return (_("in %s") if first == last else _("in %s or worse")) % labels[first]


def pair_of(code: str) -> tuple[int, int]:
    first, last = map(int, code.split("-"))
    return first, last


def rows_of(values: Any) -> list[Row]:
    return [
        {str(key): None if np.isnan(value) else float(value) for key, value in enumerate(row)}
        for row in values
    ]


def values_of(rows: Sequence[Row]) -> FloatArray:
    """NaN for a blank. A database may store the keys in any order."""
    return np.array([[row[key] for key in sorted(row, key=int)] for row in rows], dtype=float)


def cost_rows(costs: FloatArray) -> list[Row]:
    return rows_of(costs[1:, :-1])


def costs_of(rows: Sequence[Row]) -> FloatArray:
    return np.pad(values_of(rows), [(1, 0), (0, 1)], constant_values=np.nan)


def fractions_of(rows: Sequence[Row]) -> FloatArray:
    """Each row scaled to add up to 1."""
    values = np.nan_to_num(values_of(rows))
    return np.asarray(values / values.sum(axis=1, keepdims=True))

"""A page of settings holds grids of fields, each with its current value and its default."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from django import forms

from bridgeapp.networks.models import Network
from bridgeapp.ui.forms import ConvertedField


class SettingsSheet(forms.Form):
    """Subclasses lay out grids in `prepare`. Rows come from the network, never from the post."""

    advice: Any = ""
    moves_bands = True

    def __init__(self, network: Network, data: Any = None, with_defaults: bool = False) -> None:
        super().__init__(data)
        self.network, self._with_defaults = network, with_defaults
        self._grids: list[tuple[Any, Sequence[Any], list[tuple[Any, list[str]]]]] = []
        self._attributes: dict[str, tuple[Any, str]] = {}
        self.prepare()

    def prepare(self) -> None:
        raise NotImplementedError

    def grid(self, title: Any, columns: Sequence[Any]) -> None:
        self._grids.append((title, columns, []))

    def row(self, label: Any, cells: Sequence[tuple[str, forms.Field, Any, Any]]) -> None:
        """Each cell is a name, a field, its current value and its default."""
        _title, columns, rows = self._grids[-1]
        for column, (name, field, current, default) in zip(columns[1:], cells, strict=True):
            field.widget.attrs["aria-label"] = f"{label}: {column}"
            self.fields[name] = field
            value = default if self._with_defaults else current
            self.initial[name] = (
                field.typed_for(value) if isinstance(field, ConvertedField) else value
            )
        rows.append((label, [name for name, *_rest in cells]))

    def object_row(
        self,
        label: Any,
        row: Any,
        names: Sequence[str],
        default: Callable[[str], Any],
        fields: Any = None,
    ) -> None:
        """Add a row of fields for one database row, which `save` writes back."""
        cells = []
        for name in names:
            model_field = row._meta.get_field(name)
            field = fields[name]() if fields and name in fields else model_field.formfield()
            field.validators.extend(model_field.validators)
            self._attributes[f"{row.pk}-{name}"] = row, name
            cells.append((f"{row.pk}-{name}", field, getattr(row, name), default(name)))
        self.row(label, cells)

    def grids(self) -> Iterator[tuple[Any, Sequence[Any], list[Any]]]:
        for title, columns, rows in self._grids:
            yield title, columns, [(label, [self[name] for name in names]) for label, names in rows]

    def save(self) -> None:
        for key, (row, name) in self._attributes.items():
            if getattr(row, name) != self.cleaned_data[key]:
                setattr(row, name, self.cleaned_data[key])
                row.save(update_fields=[name])

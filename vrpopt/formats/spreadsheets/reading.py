"""What the tables of one instance share: the user's settings, and what is learnt on the way."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, get_args

from vrpopt.formats.source import Place
from vrpopt.formats.spreadsheets.names import FIELDS, Dimension
from vrpopt.problem.errors import InputError
from vrpopt.problem.validation import as_text, require_choice, require_known_keys

DecimalMark = Literal["point", "comma"]


@dataclass
class Reading:
    columns: Mapping[str, str] = field(default_factory=dict)
    """The heading that the user gave for a field. An empty one leaves the field out."""
    decimal: DecimalMark | None = None
    encoding: str | None = None
    notes: list[str] = field(default_factory=list)
    fields_sought: set[str] = field(default_factory=set)
    in_minutes: bool = False
    """Whether some time was in a known unit, so that all times must be minutes."""
    _units: dict[Dimension, tuple[str, str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not isinstance(self.columns, Mapping):
            raise InputError(
                f'columns must be a dict such as {{"delivery": "Crates"}}, not {self.columns!r}.'
            )
        require_known_keys(self.columns, "columns", FIELDS)
        for name, heading in self.columns.items():
            as_text(heading, f"the column for {name}")
        if self.decimal is not None:
            require_choice(self.decimal, "decimal", get_args(DecimalMark))

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def require_one_unit(self, dimension: Dimension, unit: str, what: str, place: Place) -> None:
        first_unit, first = self._units.setdefault(dimension, (unit, what))
        if unit != first_unit:
            raise place.error(
                f"{what} is in {unit}, but {first} is in {first_unit}. Convert one of them."
            )

    def require_columns_sought(self) -> None:
        for name in self.columns:
            if name not in self.fields_sought:
                raise InputError(f"a column is named for {name}, but no table that has it is read.")

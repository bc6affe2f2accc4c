"""The columns of a table, with the roles that they have been given so far."""

import re
from dataclasses import dataclass, field

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.numerals import tidy
from fatigue_core.tables.doubts import Doubt
from fatigue_core.tables.headers import Header, understood
from fatigue_core.tables.layout import Table
from fatigue_core.tables.numbers import rough_number
from fatigue_core.tables.rows import Row, column_letter
from fatigue_core.tables.vocabulary import mentioned

_SAMPLE = 500


@dataclass
class Roles:
    """`taken` holds the header of each column that has a role, with that role."""

    table: Table
    taken: dict[int, Header] = field(default_factory=dict)
    # Columns whose role, or lack of one, the user gave.
    chosen: set[int] = field(default_factory=set)
    notices: list[Notice] = field(default_factory=list)
    # The column of counts by which the specimens had failed, where the lives are those that they had survived.
    latest_life: int | None = None
    _numbers: dict[int, list[float]] = field(default_factory=dict)

    def of(self, *roles: str) -> list[int]:
        return sorted(index for index, header in self.taken.items() if header.role in roles)

    @property
    def sample(self) -> list[Row]:
        """Enough rows to judge a column by, from all parts of a long table."""
        return self.table.body[:: len(self.table.body) // _SAMPLE + 1]

    def cells(self, index: int) -> list[str]:
        """Those of the sample that are filled, or for a sparse column those of all rows."""
        for rows in (self.sample, self.table.body) if index in self.table.filled_columns else ():
            if cells := [text for row in rows if (text := row.cell(index).strip())]:
                return cells[:_SAMPLE]
        return []

    def numbers(self, index: int) -> list[float]:
        """Roughly read, and none unless the column is mostly numbers."""
        if index not in self._numbers:
            cells = self.cells(index)
            found = [value for text in cells if (value := rough_number(text)) is not None]
            self._numbers[index] = found if 2 * len(found) >= len(cells) else []
        return self._numbers[index]

    def spare(self) -> list[int]:
        return sorted(self.table.filled_columns - self.taken.keys())

    def take(self, index: int, role: str) -> None:
        self.taken[index] = understood(self.table.headers[index].text, role)

    def condition_in(self, index: int) -> str:
        """The kind of test condition that a column's header names, if any."""
        header = self.table.headers[index]
        kind = "temperature" if header.role == "temperature" else next(iter(mentioned("conditions", header.text)), "")
        # A temperature, most likely, but the letter alone does not prove it.
        kind = "setting" if header.text == "T" else kind
        return "" if kind in ("result", "property") or self.table.is_own_form else kind

    def conditions(self) -> list[int]:
        unclaimed = [index for index in self.spare() if index not in self.chosen]
        return [index for index in sorted([*unclaimed, *self.of("temperature")]) if self.condition_in(index)]


def column_named(table: Table, wanted: str) -> int | None:
    """By its header, the start of its header, its letter or its number."""
    wanted = tidy(wanted).casefold()
    texts = {index: header.text.casefold() for index, header in table.headers.items()}
    for matches in (
        [index for index, text in texts.items() if text == wanted],
        [index for index, text in texts.items() if re.match(re.escape(wanted) + r"\s*[ (\[/,]", text)],
        [index for index in texts if wanted in (str(index + 1), column_letter(index).lower())],
    ):
        if len(matches) == 1:
            return matches[0]
    return None


def not_found(table: Table, wanted: str, flag: str) -> InputError:
    alike = [column_letter(at) for at, each in table.headers.items() if each.text.casefold() == tidy(wanted).casefold()]
    if alike:
        return InputError(
            tr(
                "several columns are headed “{header}”. Give {flag} the letter {letters:or}.",
                header=wanted,
                flag=flag,
                letters=alike,
            )
        )
    return InputError(
        tr(
            "no single column is headed “{header}”; {found}. Correct {flag}.",
            header=wanted,
            found=found_headers(table),
            flag=flag,
        )
    )


def found_headers(table: Table) -> str:
    names = [table.name_of(index) for index, header in table.headers.items() if header.text]
    return tr("the header has {names:12}", names=names) if names else tr("the table has no header")


def role_doubt(cause: str, flag: str) -> Doubt:
    return Doubt(cause, flag, tr("Choose the role over each column"))


def either(table: Table, role: str, claimants: list[int]) -> Doubt:
    names = [table.name_of(index) for index in claimants]
    cause = {
        "stress": tr("the columns {names} could each be the stress", names=names),
        "cycles": tr("the columns {names} could each be the cycles", names=names),
    }.get(role) or tr("the columns {names} could each have the role “{role}”", names=names, role=role)
    if any(map(table.has_twin, claimants)):
        letters = [column_letter(index) for index in claimants]
        return role_doubt(
            cause, tr("Choose one with --column {role}=LETTER, by the letter {letters:or}", role=role, letters=letters)
        )
    return role_doubt(cause, tr("Choose one with --column {role}=HEADER", role=role))

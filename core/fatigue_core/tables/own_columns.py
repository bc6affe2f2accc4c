"""The columns without a role, which come along as the user's own."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import TypeVar

from fatigue_core.data.formatting import AMBIGUOUS
from fatigue_core.data.language import in_english
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.numerals import tidy
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import RESERVED_NAMES
from fatigue_core.tables.layout import Table
from fatigue_core.tables.rows import Struck, Typed, column_letter

_Value = TypeVar("_Value")


def own_names(table: Table, columns: Collection[int]) -> dict[int, str]:
    """Their headers, with the letter where that is missing, repeated or taken."""
    names: dict[str, int] = {}
    for index in sorted(columns):
        name, letter = table.headers[index].text, column_letter(index)
        name = name or tr("Column {letter}", letter=letter)
        is_twin = table.has_twin(index) and bool(table.headers[index].text) and not table.is_own_form
        while is_twin or name in RESERVED_NAMES or name in names:
            name, is_twin = tr("{header} (column {letter})", header=name, letter=letter), False
        names[in_english(name)] = index
    return {index: name for name, index in names.items()}


def own_text(cell: str) -> str:
    if type(cell) is str:
        return cell.strip()
    if isinstance(cell, Struck):
        return in_english(tr("{text} (struck out)", text=cell.strip()))
    # Such a number was given a further zero, to settle its decimal mark.
    return (
        cell[:-1]
        if isinstance(cell, Typed) and "." in cell and AMBIGUOUS.fullmatch(cell[:-1]) and cell[-1] == "0"
        else str(cell.strip())
    )


def checked_name(series: Series, text: str) -> str:
    name = tidy(text)
    if not name:
        raise InputError(tr("A column needs a name. Type one."))
    if name in RESERVED_NAMES or name in series.own_names:
        raise InputError(tr("There is a column “{name}” already. Choose another name.", name=name))
    return name


def with_column(series: Series, name: str) -> Series:
    return replace(series, own_columns={**series.own_columns, checked_name(series, name): True})


def with_column_renamed(series: Series, old: str, new: str | None) -> Series:
    """None removes it."""
    name = new if new is None or new == old else checked_name(series, new)

    def renamed(values: Mapping[str, _Value]) -> dict[str, _Value]:
        return {(name or "") if key == old else key: value for key, value in values.items() if name or key != old}

    specimens = tuple(replace(each, own=renamed(each.own)) if old in each.own else each for each in series.specimens)
    return replace(series, specimens=specimens, own_columns=renamed(series.own_columns))

"""The log of changes, which a project keeps in English and a report prints in its own language."""

import re
from dataclasses import dataclass
from typing import ClassVar

from fatigue_core.data.formatting import with_decimal_mark
from fatigue_core.data.language import in_english
from fatigue_core.data.messages import in_a_row, joined, tr, trn
from fatigue_core.data.specimens import COLUMNS
from fatigue_core.data.stock_phrases import REASONS, Phrases, series_name
from fatigue_core.data.units import QUANTITIES

ADDED, REMOVED, OUTCOME, STRESS_COLUMN = tr("Added"), tr("Removed"), tr("Outcome"), tr("Stress column")
PICTURE, SCALE = tr("Picture"), tr("Scale bar")
OUTLINES = {
    "defect_size": tr("Outline of the defect"),
    "fga_size": tr("Outline of the FGA"),
    "fisheye_size": tr("Outline of the fish-eye"),
}
# Their values are a file's name, a colon, and numbers with their units.
_MEASUREMENTS = (SCALE, *OUTLINES.values())
_TITLES = Phrases(
    ADDED, REMOVED, OUTCOME, STRESS_COLUMN, PICTURE, *_MEASUREMENTS, *(column.title for column in COLUMNS.values())
)
_COLUMNS = {in_english(column.title): column for column in COLUMNS.values()}
_OUTCOMES = Phrases(tr("run-out"), tr("failure"))
_QUANTITIES = Phrases(*(name for name, _ in QUANTITIES.values()))
_RESULTS = Phrases(lambda value: tr("stress {value}", value=value), lambda value: tr("cycles {value}", value=value))


@dataclass(frozen=True)
class Change:
    """One line of the log. `when` is the local time in ISO 8601, with its offset."""

    when: str
    series: str
    specimen: str
    what: str
    old: str = ""
    new: str = ""
    HEADER: ClassVar = (tr("When"), tr("Series"), tr("Specimen"), tr("What"), tr("Old"), tr("New"))

    @property
    def cells(self) -> tuple[str, ...]:
        what = _TITLES.recalled(self.what)
        values = (_value(self.what, each) for each in (self.old, self.new))
        return self.when[:19].replace("T", " "), series_name(self.series), self.specimen, what, *values


def _value(what: str, text: str) -> str:
    if column := _COLUMNS.get(what):
        return with_decimal_mark(text) if column.accepts else REASONS.recalled(text)
    if what == in_english(OUTCOME):
        return _OUTCOMES.recalled(text)
    if what == in_english(STRESS_COLUMN):
        quantity, *unit = text.partition(" / ")
        return joined([_QUANTITIES.recalled(quantity), *unit], "")
    if what in in_english(_MEASUREMENTS):
        *name, measured = text.rpartition(": ")
        return joined([*name, with_decimal_mark(measured)], "")
    if what not in in_english((ADDED, REMOVED)):
        return text
    if many := re.fullmatch(r"(\d{1,9}) specimens", text):
        return trn("{count} specimen", "{count} specimens", int(many[1]))
    return in_a_row([_part_of_summary(part) for part in text.split(", ")])


def _part_of_summary(part: str) -> str:
    title = max((each for each in _COLUMNS if part.startswith(f"{each} ")), key=len, default="")
    if title:
        return tr("{column} {value}", column=_COLUMNS[title].title, value=_value(title, part[len(title) + 1 :]))
    return _RESULTS.recalled(part, with_decimal_mark) if " " in part else _OUTCOMES.recalled(part)

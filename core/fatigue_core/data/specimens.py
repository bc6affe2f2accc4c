"""One specimen, and the columns that describe it."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

from fatigue_core.data.formatting import echoed, echoed_stress
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.numerals import parse_number, tidy
from fatigue_core.data.pictures import Picture
from fatigue_core.data.stock_phrases import COLUMN_NAMES, REASONS
from fatigue_core.data.units import scaled

_RUNOUT_MARK = re.compile(r"\s*(?:>=|[>≥＞])\s*")
# Typed in place of the cycles, for a staircase that keeps no counts.
_BARE_OUTCOMES = {"f": False, "failed": False, ">": True, "ro": True}
_PLOTTED = ("stress", "cycles", "runout")
_NOTHING = {"", "-", "–", "—", "?", "n/a", "na", "nan", "none", "unknown"}


@dataclass(frozen=True)
class Column:
    name: str
    title: str
    unit: str = ""
    # The values that a number column accepts; None for other columns.
    accepts: tuple[float, float] | None = None


_POSITIVE, _SIGNED = (1e-15, 1e15), (-1e15, 1e15)
COLUMNS = {
    column.name: column
    for column in (
        Column("specimen", tr("ID")),
        Column("stress", tr("Stress"), accepts=_POSITIVE),
        Column("cycles", tr("Cycles"), accepts=(1, 1e15)),
        Column("runout", tr("Run-out")),
        Column("origin", tr("Origin")),
        Column("level", tr("Level")),
        Column("defect_size", tr("Defect size"), "µm", _POSITIVE),
        Column("fga_size", tr("FGA size"), "µm", _POSITIVE),
        Column("fisheye_size", tr("Fish-eye size"), "µm", _POSITIVE),
        Column("hardness", tr("Hardness"), "HV", _POSITIVE),
        Column("stress_ratio", tr("Stress ratio"), accepts=_SIGNED),
        Column("frequency", tr("Frequency"), "Hz", _POSITIVE),
        Column("excluded", tr("Excluded")),
        Column("comment", tr("Comment")),
        Column("mean_stress", tr("Mean stress"), accepts=_SIGNED),
        Column("temperature", tr("Temperature"), "°C", (-273.15, 5000)),
        Column("strain", tr("Strain amplitude"), accepts=(1e-15, 1)),
        Column("plastic_strain", tr("Plastic strain amplitude"), accepts=(0, 1)),
    )
}
MAIN_COLUMNS = tuple(COLUMNS)[:5]
FURTHER_COLUMNS = tuple(COLUMNS)[5:]
# The headers of our own CSV. An own column is known by its name, which must therefore be none of these.
RESERVED_NAMES = frozenset([*COLUMNS, "series", "unit", "retest"])
_NUMBER_COLUMNS = [(name, *column.accepts) for name, column in COLUMNS.items() if column.accepts]


def column_of(name: str) -> Column:
    """Any name that is not in `COLUMNS` is that of an own column, which holds text."""
    return COLUMNS.get(name) or Column(name, COLUMN_NAMES.recalled(name))


@dataclass(frozen=True)
class Specimen:
    """A test result. Sizes are square roots of areas in µm; `excluded` holds the reason for leaving it out.

    The mean stress is in the unit of the stress. Strains are amplitudes, as fractions."""

    specimen: str = ""
    stress: float | None = None
    cycles: float | None = None
    runout: bool = False
    origin: str = ""
    level: str = ""
    defect_size: float | None = None
    fga_size: float | None = None
    fisheye_size: float | None = None
    hardness: float | None = None
    stress_ratio: float | None = None
    frequency: float | None = None
    excluded: str = ""
    comment: str = ""
    # Text that could not be read, by column. It is kept until someone corrects it.
    unreadable: Mapping[str, str] = field(default_factory=dict)
    mean_stress: float | None = None
    temperature: float | None = None
    strain: float | None = None
    plastic_strain: float | None = None
    # The filled cells of the user's own columns, by name.
    own: Mapping[str, str] = field(default_factory=dict)
    # A further test of a specimen that had run out. Only `excluded` keeps it out of a fit.
    retest: bool = False
    # Its number among the rows of the rig's file that the series follows; 0 if it is not from there.
    rig_row: int = 0
    pictures: tuple[Picture, ...] = ()

    def with_text(self, column: str, text: str, decimal_mark: str = ".") -> "Specimen":
        """This specimen after `text` is entered in a number or text column. Never fails and loses nothing."""
        if column not in COLUMNS:
            return replace(self, own={name: kept for name, kept in {**self.own, column: text.strip()}.items() if kept})
        unreadable = {name: kept for name, kept in self.unreadable.items() if name != column}
        changes: dict[str, Any] = {column: None}
        if COLUMNS[column].accepts is None:
            changes[column] = text.strip() if column == "comment" else tidy(text)
        elif text.strip():
            number = text
            if column == "cycles":
                number, marked = split_runout_mark(text)
                if marked:
                    changes["runout"] = True
                    unreadable.pop("runout", None)
            in_percent = column in ("strain", "plastic_strain") and text.rstrip().endswith("%")
            try:
                value = parse_number(number.rstrip()[:-1] if in_percent else number, decimal_mark)
                changes[column] = scaled(value, 0.01) if in_percent else value
            except InputError:
                unreadable[column] = text.strip()
        return replace(self, unreadable=unreadable, **changes)

    def with_entry(self, column: str, text: str, decimal_mark: str) -> "Specimen":
        """As `with_text`, for a table that shows run-outs with a >: a count typed over one without it is a failure."""
        if column == "cycles" and (word := text.strip().casefold()) in _BARE_OUTCOMES:
            # A running test keeps the count that the rig gave it.
            return (self if self.is_running else self.with_text(column, "")).with_outcome(_BARE_OUTCOMES[word])
        if column == "stress" and text.strip() and not (self.has("stress") or self.has("cycles") or self.runout):
            # A specimen that has just been mounted must not pass for a staircase's failure without a count.
            return self.with_text(column, text, decimal_mark).with_outcome("")
        if column == "cycles" and self.unreadable.get("runout") == "" and self._may_be_running and text.strip():
            return self.with_outcome(False).with_text(column, text, decimal_mark)
        retyped = column == "cycles" and self.has("cycles") and bool(text.strip())
        return (replace(self, runout=False) if retyped else self).with_text(column, text, decimal_mark)

    def with_outcome(self, runout: bool | str) -> "Specimen":
        """Set the outcome. Text stands for an outcome that could not be read."""
        unreadable = {name: kept for name, kept in self.unreadable.items() if name != "runout"}
        if isinstance(runout, str):
            return replace(self, runout=False, unreadable={**unreadable, "runout": runout})
        return replace(self, runout=runout, unreadable=unreadable)

    def rescaled(self, factor: float) -> "Specimen":
        """With its stresses multiplied, for another unit."""
        stress, mean = (None if value is None else scaled(value, factor) for value in (self.stress, self.mean_stress))
        return replace(self, stress=stress, mean_stress=mean)

    @property
    def is_running(self) -> bool:
        """It has a stress, and is known to have no outcome yet."""
        return (
            self.unreadable.get("runout") == "" and (self.has("stress") or self.has("strain")) and self._may_be_running
        )

    @property
    def _may_be_running(self) -> bool:
        """Only a rig's file gives the count of a test that has not ended."""
        return bool(self.rig_row) or not self.has("cycles")

    def shown(self, column: str) -> str:
        """A number or text column as people read it, or the text that could not be read."""
        value = self.unreadable.get(column, self.value(column))
        if value is None or isinstance(value, str):
            return REASONS.recalled(value or "") if column == "excluded" else value or ""
        return echoed_stress(value) if column in ("stress", "mean_stress") else echoed(value)

    def value(self, column: str) -> Any:
        return getattr(self, column) if column in COLUMNS else self.own.get(column, "")

    def has(self, column: str) -> bool:
        return column in self.filled

    @cached_property
    def filled(self) -> frozenset[str]:
        given = [name for name in COLUMNS if getattr(self, name) not in (None, "")]
        return _shared(frozenset(given).union(self.unreadable, self.own))

    @cached_property
    def faults(self) -> dict[str, str]:
        """What is wrong, by column, each with its remedy."""
        wrong = {
            name
            for name, lowest, highest in _NUMBER_COLUMNS
            if (
                name in ("stress", "cycles")
                if (value := getattr(self, name)) is None
                else not lowest <= value <= highest
            )
        }.union(self.unreadable)
        return {name: joined(self._fault(COLUMNS[name]), ": ") for name in COLUMNS if name in wrong} if wrong else {}

    def _fault(self, column: Column) -> tuple[str, str]:
        """The cause and the remedy."""
        value, text = getattr(self, column.name), self.unreadable.get(column.name)
        if column.name == "runout":
            cause = tr("the outcome “{text}” is not understood", text=text) if text else tr("the outcome is missing")
            return cause, tr("say whether it is a run-out")
        if text is not None or not column.accepts:
            return tr("{column} “{text}” is not a number", column=column.title, text=text), tr("type it again")
        if value is None:
            return tr("no stress given") if column.name == "stress" else tr("no cycles given"), tr("enter the value")
        lowest, highest = column.accepts
        cause = tr("{column} {value:brief} is not possible", column=column.title, value=value)
        if 0 < lowest < 1 and value <= 0:
            return cause, tr("enter a value above zero")
        return cause, tr("enter a value from {lowest:brief} to {highest:brief}", lowest=lowest, highest=highest)

    @cached_property
    def problem(self) -> str:
        """Why this specimen has no place on the S-N plot; empty if it has one."""
        return next((self.faults[name] for name in _PLOTTED if name in self.faults), "")

    @property
    def cause_of_problem(self) -> str:
        """Without the remedy, for readers who cannot apply it."""
        return next((self._fault(COLUMNS[name])[0] for name in _PLOTTED if name in self.faults), "")

    @cached_property
    def mode(self) -> str:
        """The crack origin in the form that models compare; empty for run-outs and unknown origins."""
        word = tidy(unicodedata.normalize("NFKC", self.origin)).lower().rstrip(".")
        return "" if self.runout or word in _NOTHING else word


@lru_cache(maxsize=4096)
def _shared(columns: frozenset[str]) -> frozenset[str]:
    """One object for all specimens with these columns, of which there may be 100,000."""
    return columns


def split_runout_mark(text: str) -> tuple[str, bool]:
    """Take a leading > off a cycle count, and say whether there was one."""
    mark = _RUNOUT_MARK.match(text)
    return (text[mark.end() :], True) if mark else (text, False)

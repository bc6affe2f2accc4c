"""One specimen, and the columns that describe it."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

from fatigue_core.data.formatting import brief, echoed, echoed_stress
from fatigue_core.data.notices import InputError
from fatigue_core.data.numerals import parse_number, tidy
from fatigue_core.data.units import scaled

NO_REASON = "no reason given"
_RUNOUT_MARK = re.compile(r"\s*(?:>=|[>≥＞])\s*")
# Typed in place of the cycles, for a staircase that keeps no counts.
_BARE_OUTCOMES = {"f": False, "failed": False, ">": True, "ro": True}
_NOTHING = {"", "-", "–", "—", "?", "n/a", "na", "nan", "none", "unknown"}


@dataclass(frozen=True)
class Column:
    name: str
    title: str
    unit: str = ""
    # The values that a number column accepts; None for other columns.
    accepts: tuple[float, float] | None = None


_POSITIVE = (1e-15, 1e15)
COLUMNS = {
    column.name: column
    for column in (
        Column("specimen", "ID"),
        Column("stress", "Stress", accepts=_POSITIVE),
        Column("cycles", "Cycles", accepts=(1, 1e15)),
        Column("runout", "Run-out"),
        Column("origin", "Origin"),
        Column("level", "Level"),
        Column("defect_size", "Defect size", "µm", _POSITIVE),
        Column("fga_size", "FGA size", "µm", _POSITIVE),
        Column("fisheye_size", "Fish-eye size", "µm", _POSITIVE),
        Column("hardness", "Hardness", "HV", _POSITIVE),
        Column("stress_ratio", "Stress ratio", accepts=(-1e15, 1e15)),
        Column("frequency", "Frequency", "Hz", _POSITIVE),
        Column("excluded", "Excluded"),
        Column("comment", "Comment"),
    )
}
MAIN_COLUMNS = tuple(COLUMNS)[:5]
FURTHER_COLUMNS = tuple(COLUMNS)[5:]


@dataclass(frozen=True)
class Specimen:
    """A test result. Sizes are square roots of areas in µm; `excluded` holds the reason for leaving it out."""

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

    def with_text(self, column: str, text: str, decimal_mark: str = ".") -> "Specimen":
        """This specimen after `text` is entered in a number or text column. Never fails and loses nothing."""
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
            try:
                changes[column] = parse_number(number, decimal_mark)
            except InputError:
                unreadable[column] = text.strip()
        return replace(self, unreadable=unreadable, **changes)

    def with_entry(self, column: str, text: str, decimal_mark: str) -> "Specimen":
        """As `with_text`, for a table that shows run-outs with a >: a count typed over one without it is a failure."""
        if column == "cycles" and (word := text.strip().casefold()) in _BARE_OUTCOMES:
            return self.with_text(column, "").with_outcome(_BARE_OUTCOMES[word])
        if column == "stress" and text.strip() and not (self.has("stress") or self.has("cycles") or self.runout):
            # A specimen that has just been mounted must not pass for a staircase's failure without a count.
            return self.with_text(column, text, decimal_mark).with_outcome("")
        if column == "cycles" and self.unreadable.get("runout") == "" and not self.has("cycles") and text.strip():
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
        return self if self.stress is None else replace(self, stress=scaled(self.stress, factor))

    @property
    def is_running(self) -> bool:
        """It has a stress, and is known to have no outcome yet."""
        return self.unreadable.get("runout") == "" and self.has("stress") and not self.has("cycles")

    def shown(self, column: str) -> str:
        """A number or text column as people read it, or the text that could not be read."""
        value = self.unreadable.get(column, getattr(self, column))
        if value is None or isinstance(value, str):
            return value or ""
        return echoed_stress(value) if column == "stress" else echoed(value)

    def has(self, column: str) -> bool:
        return column in self.filled

    @cached_property
    def filled(self) -> frozenset[str]:
        return _shared(
            frozenset([name for name in COLUMNS if getattr(self, name) not in (None, "")]).union(self.unreadable)
        )

    @cached_property
    def faults(self) -> dict[str, str]:
        """What is wrong, by column, each with its remedy."""
        faults = {}
        for column in COLUMNS.values():
            value, title = getattr(self, column.name), column.title
            text = self.unreadable.get(column.name)
            if column.name == "runout" and text is not None:
                found = f"the outcome “{text}” is not understood" if text else "the outcome is missing"
                faults["runout"] = f"{found}: say whether it is a run-out"
            elif text is not None:
                faults[column.name] = f"{title} “{text}” is not a number: type it again"
            elif value is None and column.name in ("stress", "cycles"):
                faults[column.name] = f"no {column.name} given: enter the value"
            elif value is not None and column.accepts and not column.accepts[0] <= value <= column.accepts[1]:
                lowest, highest = column.accepts
                needed = "above zero" if 0 < lowest < 1 and value <= 0 else f"from {brief(lowest)} to {brief(highest)}"
                faults[column.name] = f"{title} {brief(value)} is not possible: enter a value {needed}"
        return faults

    @cached_property
    def problem(self) -> str:
        """Why this specimen has no place on the S-N plot; empty if it has one."""
        return next((self.faults[name] for name in ("stress", "cycles", "runout") if name in self.faults), "")

    @cached_property
    def mode(self) -> str:
        """The crack origin in the form that models compare; empty for run-outs and unknown origins."""
        word = tidy(unicodedata.normalize("NFKC", self.origin)).lower().rstrip(".")
        return "" if self.runout or word in _NOTHING else word


@cache
def _shared(columns: frozenset[str]) -> frozenset[str]:
    """One object for all specimens with these columns, of which there may be 100,000."""
    return columns


def split_runout_mark(text: str) -> tuple[str, bool]:
    """Take a leading > off a cycle count, and say whether there was one."""
    mark = _RUNOUT_MARK.match(text)
    return (text[mark.end() :], True) if mark else (text, False)

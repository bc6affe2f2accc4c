"""A column of numbers, read with one number format."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.numerals import decimal_mark_shown, is_ambiguous, normalised, parse_number, tidy
from fatigue_core.data.specimens import split_runout_mark
from fatigue_core.tables.doubts import Doubt
from fatigue_core.tables.headers import Header
from fatigue_core.tables.outcome_words import outcome_word
from fatigue_core.tables.rows import Typed

_EMPTY = {"", "-", "–", "—", "--", "/", "n/a", "na", "n.a.", "nan"}
_ENDING = re.compile(r"(?<=[\d⁰¹²³⁴⁵⁶⁷⁸⁹kMo.])\s*([(\[]?(?:[^\W\d⁰¹²³⁴⁵⁶⁷⁸⁹]|[%‰°℃*+†‡→↑>]).*)")
_WRAPPED = re.compile(r"(?P<word>\D*)\((?P<number>[^()]+)\)")
_FOOTNOTED = re.compile(r"(.*\d{3})([¹²³⁴⁵⁶⁷⁸⁹]\)?|⁽.⁾)")
_MULTIPLIED = re.compile(r"(?:(?P<suffix>[kmg万]|mio\.?)|10\^(?P<power>\d{1,2}))$", re.IGNORECASE)
_PLAIN = re.compile(r"\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?")


@dataclass(frozen=True, slots=True)
class Cell:
    """A cell taken apart: `ending` is what follows the number, such as a unit or a footnote mark."""

    number: str
    ending: str = ""
    marked: bool = False


def is_number(text: str) -> bool:
    try:
        parse_number(text)
    except InputError:
        return False
    return True


def taken_apart(text: str) -> Cell:
    if isinstance(text, Typed) or _PLAIN.fullmatch(text):
        return Cell(text)
    number, marked = split_runout_mark(tidy(text).removeprefix("±"))
    if number.casefold() in _EMPTY or outcome_word(number) == "runout":
        return Cell("", marked=marked or number.casefold() not in _EMPTY)
    if len(number) > 200 or not re.search(r"\d", number):
        return Cell(number, marked=marked)
    if not is_number(number):
        # Fortran's exponent, and one that lost its superscript.
        number = re.sub(r"(?<=\d)(?:[dD](?=[-+]\d+$)| ?[x×] ?10(?=\d\d?$))", "e", number)
    if not is_number(number):
        if (match := _WRAPPED.fullmatch(number)) and is_number(match["number"]):
            return Cell(match["number"], match["word"].strip() or "(", marked)
        if (match := _FOOTNOTED.fullmatch(number)) and is_number(match[1]):
            return Cell(match[1], match[2], marked)
        for start in range(1, min(len(number), 30)):
            if (match := _ENDING.match(number, start)) and is_number(number[:start]):
                found = Cell(number[:start], match.group(1).strip("()[] "), marked)
                # In "2e6 cycles" the first letter is part of the number.
                if not re.match(r"[ex] ?[-+]?\d|[kM]\b|M?io\b", found.ending, re.IGNORECASE):
                    return found
    return Cell(number, marked=marked)


@lru_cache(maxsize=4096)
def rough_number(text: str) -> float | None:
    """For judging what a column holds, before its number format is known."""
    try:
        return parse_number(taken_apart(text).number)
    except InputError:
        return None


def marks_shown(numbers: Sequence[str], whole: bool = False) -> set[str]:
    """The decimal marks that these numbers prove. Among `whole` numbers, that of 1.5e6 proves nothing."""
    written = {text for text in numbers if not isinstance(text, Typed) and not text.isdigit()}
    return {
        mark for text in written if not (whole and re.search(r"[^\d.,' ]", text)) and (mark := decimal_mark_shown(text))
    }


def decimal_mark_for(
    numbers: Sequence[str],
    name: str,
    whole: bool,
    elsewhere: Callable[[], set[str]],
    separator: str,
    notices: list[Notice],
) -> str:
    """For values like 1.250: by the column's other values, else by their size, else by the rest of the table."""
    doubtful = [text for text in numbers if not text.isdigit() and not isinstance(text, Typed) and is_ambiguous(text)]
    if not doubtful:
        return "."
    example = normalised(doubtful[0])
    used, other = (".", ",") if "." in example else (",", ".")
    shown = marks_shown(numbers, whole)
    if len(shown) == 1:
        return shown.pop()
    mark = None
    if not shown and len({"." in text for text in doubtful}) == 1:
        mark = other if whole else _by_size(numbers, used, other)
        if mark is None and len(elsewhere()) == 1:
            mark = next(iter(elsewhere()))
        elif mark is None and not elsewhere() and used == "." and separator in (",", " "):
            mark = "."
    if mark is None:
        raise Doubt(
            tr("in column {name}, “{example}” could have a decimal or a thousands mark", name=name, example=example),
            tr("Give the decimal mark with --decimal point or --decimal comma"),
            tr("Choose the decimal mark"),
        )
    if mark == used:
        text = tr("In column {name}, “{example}” was read with a decimal mark.", name=name, example=example)
    else:
        text = tr("In column {name}, “{example}” was read with a thousands mark.", name=name, example=example)
    notices.append(Notice("number_format", text, not whole))
    return mark


def _by_size(numbers: Sequence[str], used: str, other: str) -> str | None:
    """980 beside 1.050 makes sense in one reading only."""

    def spread(mark: str) -> float:
        values = [value for text in set(numbers) if is_number(text) and (value := parse_number(text, mark)) > 0]
        return math.log10(max(values)) - math.log10(min(values)) if values else 0

    as_decimal, as_thousands = spread(used), spread(other)
    return None if abs(as_decimal - as_thousands) < 1.5 else used if as_decimal < as_thousands else other


def value_of(number: str, mark: str, header: Header) -> float:
    value, factor = parse_number(number, mark), header.factor
    if header.base:
        if abs(value) > 50:
            raise InputError(tr("{number} is no logarithm.", number=number))
        value = header.base**value
    if header.role == "cycles" and factor > 1 and (own := _MULTIPLIED.search(normalised(number))):
        # "1.4 Mio." under "N (Mio.)" says the same thing twice.
        half = 0.5 if "halved" in header.hints else 1
        factor = half if own["suffix"] or 10 ** int(own["power"]) * half == factor else factor
    if header.role == "temperature" and header.unit in ("K", "°F"):
        return round(value - 273.15 if header.unit == "K" else (value - 32) / 1.8, 6)
    if header.base or factor != 1:
        value = float(f"{value * factor:.12g}")
    if not math.isfinite(value):
        raise InputError(tr("{number} is too large.", number=number))
    return float(round(value)) if header.role == "cycles" and header.base and value >= 1 else value

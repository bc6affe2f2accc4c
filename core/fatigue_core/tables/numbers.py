"""A column of numbers, read with one number format."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.numerals import decimal_mark_shown, is_ambiguous, normalised, parse_number, tidy
from fatigue_core.data.specimens import split_runout_mark
from fatigue_core.tables.doubts import Doubt
from fatigue_core.tables.headers import Header
from fatigue_core.tables.outcome_words import outcome_word
from fatigue_core.tables.rows import Typed

_EMPTY = {"", "-", "–", "—", "--", "/", "n/a", "na", "n.a.", "nan"}
_ENDING = re.compile(r"(?<=[\d⁰¹²³⁴⁵⁶⁷⁸⁹kM.])\s*([(\[]?(?:[^\W\d⁰¹²³⁴⁵⁶⁷⁸⁹]|[%*+†‡→↑>]).*)")
_WRAPPED = re.compile(r"(?P<word>\D*)\((?P<number>[^()]+)\)")
_FOOTNOTED = re.compile(r"(.*\d{3})([¹²³⁴⁵⁶⁷⁸⁹]\)?|⁽.⁾)")
_PLAIN = re.compile(r"\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?")


@dataclass(frozen=True, slots=True)
class Cell:
    """A cell taken apart: `ending` is what follows the number, such as a unit or a footnote mark."""

    number: str
    ending: str = ""
    marked: bool = False


def _is_number(text: str) -> bool:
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
    if not _is_number(number):
        # Fortran's exponent, and one that lost its superscript.
        number = re.sub(r"(?<=\d)(?:[dD](?=[-+]\d+$)| ?[x×] ?10(?=\d\d?$))", "e", number)
    if not _is_number(number):
        if (match := _WRAPPED.fullmatch(number)) and _is_number(match["number"]):
            return Cell(match["number"], match["word"].strip() or "(", marked)
        if (match := _FOOTNOTED.fullmatch(number)) and _is_number(match[1]):
            return Cell(match[1], match[2], marked)
        for start in range(1, min(len(number), 30)):
            if (match := _ENDING.match(number, start)) and _is_number(number[:start]):
                found = Cell(number[:start], match.group(1).strip("()[] "), marked)
                # In "2e6 cycles" the first letter is part of the number.
                if not re.match(r"[ex] ?[-+]?\d|[kM]\b|Mio", found.ending, re.IGNORECASE):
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
    numbers: Sequence[str], name: str, whole: bool, elsewhere: set[str], separator: str, notices: list[Notice]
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
        if mark is None and len(elsewhere) == 1:
            mark = next(iter(elsewhere))
        elif mark is None and not elsewhere and used == "." and separator in (",", " "):
            mark = "."
    if mark is None:
        cause = f"in column {name}, “{example}” could have a decimal or a thousands mark"
        raise Doubt(cause, "Give the decimal mark with --decimal point or --decimal comma", "Choose the decimal mark")
    kind = "a decimal" if mark == used else "a thousands"
    notices.append(Notice("number_format", f"In column {name}, “{example}” was read with {kind} mark.", not whole))
    return mark


def _by_size(numbers: Sequence[str], used: str, other: str) -> str | None:
    """980 beside 1.050 makes sense in one reading only."""

    def spread(mark: str) -> float:
        values = [value for text in set(numbers) if _is_number(text) and (value := parse_number(text, mark)) > 0]
        return math.log10(max(values) / min(values))

    as_decimal, as_thousands = spread(used), spread(other)
    return None if abs(as_decimal - as_thousands) < 1.5 else used if as_decimal < as_thousands else other


def value_of(number: str, mark: str, header: Header) -> float:
    value = parse_number(number, mark)
    if header.base:
        if abs(value) > 50:
            raise InputError(f"{number} is no logarithm.")
        value = header.base**value
    if header.base or header.factor != 1:
        value = float(f"{value * header.factor:.12g}")
    return float(round(value)) if header.role == "cycles" and header.base and value >= 1 else value

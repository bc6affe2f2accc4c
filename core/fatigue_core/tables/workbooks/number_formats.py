"""What a number format adds to a number: a > in front, a percent sign, a unit, or a word in its place.

The number itself is never rounded.
"""

import math
import operator
import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache

from fatigue_core.data.formatting import exact
from fatigue_core.data.units import scaled
from fatigue_core.tables.outcome_words import outcome_word
from fatigue_core.tables.rows import Shortened, Typed

# The formats that a file names by number alone, as far as they add a meaning (ECMA-376 part 1, 18.8.30).
BUILT_IN = {9: "0%", 10: "0%", 46: "[h]"}
BUILT_IN |= dict.fromkeys([*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)], "d")

_TOKEN = re.compile(r'"[^"]*"?|[\\_*].|\[[^\]]*\]?|general|standard|e[+-](?=[0#])|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[\s*(<=|>=|<>|<|>|=)\s*([-+]?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?)\s*\]")
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_COMPARISONS |= {"=": operator.eq, "<>": operator.ne}
_DIGITS = {"0", "#", "?", "@", "general", "standard"}
_LONGEST_CODE = 255


@dataclass(frozen=True)
class Section:
    """One of the parts between a format's semicolons. It shows the value times 10 to the power of `shift`."""

    before: str = ""
    after: str = ""
    shift: int = 0
    least_digits: int = 0
    shows_number: bool = True
    # "date" or "duration", for a value that counts days.
    time: str = ""
    condition: tuple[str, float] | None = None

    def text(self, value: float) -> str:
        number = number_text(float(Decimal(repr(value)).scaleb(self.shift)) if self.shift else value)
        before, after = self.before.strip(), self.after.strip()
        if not self.shows_number:
            if not re.search(r"[^\s\-–—]", before):
                return number
            if abs(value) <= 2:
                return before
            # A word in place of a life must not lose the life.
            return f">{number}" if before[0] in ">≥" else f"{number} ({before})"
        if value < 0:
            before, after = before.strip("(-− "), after.removesuffix(")") if "(" in before else after
        if outcome_word(before) == "runout" and before[0].isalpha():
            before, after = "", f"{after} ({before})".strip()
        if not re.search(r"[<>≤≥＞]", before) and not (before[:1].isalpha() and before[-1] not in "=:"):
            before = "(" if before == "(" else ""
        if number.isdigit() and len(number) < self.least_digits:
            number = number.zfill(self.least_digits)
        if self.shift < 0 and not before and not after:
            number = Shortened(number)
            number.divisor = 10.0**-self.shift
        return f"{before}{number}{'' if after in ('', '%', ')') else ' '}{after}" if before or after else number


def number_text(value: float) -> str:
    # Most cells are these, and the general way takes four times as long.
    if value.is_integer() and abs(value) < 1e15:
        return Typed(int(value))
    return Typed(exact(scaled(value, 1.0))) if math.isfinite(value) else str(value)


@lru_cache(maxsize=1024)
def sections_of(code: str) -> tuple[Section, ...]:
    """None for a format that adds nothing to any number."""
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:_LONGEST_CODE]):
        parts.append([]) if token == ";" else parts[-1].append(token)
    # The last section may be that for text.
    sections = tuple(map(_section, parts[:-1] if len(parts) > 1 and "@" in parts[-1] else parts[:3]))
    return () if not code or all(each == Section() for each in sections) else sections


def _section(tokens: list[str]) -> Section:
    found = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
    condition = (found[1], float(found[2])) if found else None
    lower = [token.lower() for token in tokens]
    digits = [at for at, token in enumerate(lower) if token in _DIGITS]
    if any(re.fullmatch(r"\[(h+|m+|s+)\]", token) for token in lower):
        return Section(time="duration", condition=condition)
    if set(lower) & set("ymdhs") and (not digits or ":" in tokens):
        return Section(time="date", condition=condition)
    if not digits:
        return Section(_printed(tokens), shows_number=False, condition=condition)
    first, last = digits[0], digits[-1]
    body = "".join(token if len(token) == 1 else " " for token in tokens[first:])
    # A comma that no digit follows divides by a thousand.
    thousands = sum(map(len, re.findall(r"(?<=[0#?.]),+(?![,0#?])", body)))
    whole = body.partition(".")[0]
    return Section(
        _printed(tokens[:first]),
        _printed(tokens[last + 1 :]),
        2 * min(tokens.count("%"), 1) - 3 * min(thousands, 4),
        len(whole) if len(whole) > 1 and set(body) == {"0"} else 0,
        condition=condition,
    )


def _printed(tokens: list[str]) -> str:
    def printed(token: str) -> str:
        if token.startswith("[$"):
            return token[2:-1].partition("-")[0]
        return "" if token[0] in "[_*,." else token[1:] if token[0] == "\\" else token.strip('"')

    return "".join(map(printed, tokens))


def shown(value: float, sections: tuple[Section, ...], from_1904: bool = False) -> str:
    if not sections or not math.isfinite(value):
        return number_text(value)
    section = _section_for(value, sections)
    return _time_text(value, section.time, from_1904) if section.time else section.text(value)


def _section_for(value: float, sections: tuple[Section, ...]) -> Section:
    """Without conditions of their own, the sections are for positive numbers, negative ones and zero."""
    usual = [(">" if len(sections) > 2 else ">=", 0.0), ("<", 0.0)]
    for at, section in enumerate(sections):
        if section.condition is None and at == len(sections) - 1:
            return section
        sign, limit = section.condition or usual[at]
        if _COMPARISONS[sign](value, limit):
            return section
    return Section()


def _time_text(days: float, kind: str, from_1904: bool) -> str:
    if not 0 <= days < 2e6:
        return "#####"
    seconds = round(days * 86400)
    if kind == "duration" or days < 1:
        return f"{seconds // 3600}:{seconds // 60 % 60:02d}:{seconds % 60:02d}"
    start = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
    return str(start + timedelta(seconds=seconds)).removesuffix(" 00:00:00")

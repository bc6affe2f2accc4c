"""Whole sentences with named fields, looked up in the gettext catalogue.

Fields take plain values, and the message says how to write them:

    {k}  3 significant digits     {k:2}  2 digits     {k:brief}  without trailing zeros     {p:%}  in percent
    {names}  a, b and c           {names:or}          {names:quoted or 20}  in quotation marks, and 20 at most
"""

import re
from collections.abc import Sequence
from string import Formatter
from typing import Any

from fatigue_core.data.formatting import brief, percent, rounded
from fatigue_core.data.language import catalogue, localisable


class _Fields(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        words = format_spec.split()
        count = [int(word) for word in words if word.isdigit()]
        if isinstance(value, list):
            items = [quoted(each) if "quoted" in words else str(each) for each in value]
            return listed(items, max(count, default=8), "or" if "or" in words else "and")
        if isinstance(value, float) or (words and isinstance(value, int)):
            return (percent if "%" in words else brief if "brief" in words else rounded)(value, *count)
        return str(value)


_FIELDS = _Fields()


@localisable
def tr(message: str, /, **fields: object) -> str:
    text = catalogue().gettext(message)
    return _FIELDS.vformat(text, (), fields) if fields else text


@localisable
def trn(singular: str, plural: str, count: int, /, **fields: object) -> str:
    """The form that the language takes for so many. The number is the field `count`."""
    return _FIELDS.vformat(catalogue().ngettext(singular, plural, int(count)), (), fields | {"count": int(count)})


@localisable
def joined(parts: Sequence[str], separator: str = " ") -> str:
    """Messages that are each whole, one after another. Empty ones are passed over."""
    given = list(filter(None, parts))
    return in_a_row(given) if separator == ", " else separator.join(given)


@localisable
def in_a_row(words: Sequence[str]) -> str:
    """Parted by commas, or by semicolons where they hold decimal commas."""
    has_decimals = catalogue().decimal_mark == "," and any(re.search(r"\d,\d", word) for word in words)
    return ("; " if has_decimals else ", ").join(words)


def quoted(word: str) -> str:
    return tr("“{word}”", word=word)


@localisable
def listed(words: Sequence[str], most: int = 8, last: str = "and") -> str:
    """Words joined for a sentence, with a long list cut short."""
    if len(words) > most:
        return tr("{words} and {count} more", words=in_a_row(words[:most]), count=len(words) - most)
    if len(words) < 2:
        return "".join(words)
    others = in_a_row(words[:-1])
    if last == "or":
        return tr("{words} or {last}", words=others, last=words[-1])
    return tr("{words} and {last}", words=others, last=words[-1])


def span_text(low: float | None, high: float | None, digits: int = 3) -> str:
    """An interval, of which None is an end that the data leave open."""
    start, end = (None if each is None else rounded(each, digits) for each in (low, high))
    if low is None:
        return tr("open") if high is None else tr("up to {high}", high=end)
    return tr("{low} or more", low=start) if high is None else tr("{low} to {high}", low=start, high=end)

"""Numbers as this PC's user types them."""

import re
from collections.abc import Iterable

from PySide6.QtCore import QLocale

from fatigue_core.data.formatting import echoed, exact
from fatigue_core.data.language import catalogue
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.numerals import parse_number


def decimal_mark() -> str:
    return "," if QLocale().decimalPoint() == "," else "."


def typed_mark(text: str) -> str:
    """In a window that shows decimal commas, a typed comma is one too, whatever the PC is set to."""
    return "," if catalogue().decimal_mark == "," and "," in text else decimal_mark()


def typed_number(text: str) -> float:
    return parse_number(text, typed_mark(text))


def percentages_text(probabilities: Iterable[float]) -> str:
    return "; ".join(echoed(100 * each) for each in probabilities)


def typed_percentages(text: str, most: int = 7) -> tuple[float, ...]:
    separators = r"[;\s%/]+|,\s" if typed_mark(text) == "," else r"[;\s%/,]+"
    try:
        percents = sorted({typed_number(part) for part in re.split(separators, text) if part})
    except InputError:
        percents = []
    if not (percents and len(percents) <= most and percents[0] >= 1e-4 and percents[-1] <= 99.9999):
        raise InputError(
            tr(
                "“{text}” gives no curves. Type up to {most} percentages between 0 and 100, like 10; 50; 90.",
                text=text,
                most=most,
            )
        )
    return tuple(round(each / 100, 12) for each in percents)


def locale_free(text: str) -> str:
    """A typed number in the form that reads the same on every PC. Other text is kept, to be refused by name."""
    try:
        return exact(typed_number(text))
    except InputError:
        return text.strip()

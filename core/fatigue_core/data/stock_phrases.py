"""The program's own phrases that a project stores, such as the name "Series 2".

They are stored in English, so that a file does not depend on the language it was saved in, and recognised for display.
"""

import re
from collections.abc import Callable

from fatigue_core.data.language import in_english
from fatigue_core.data.messages import joined, tr

# Gives a message with this value in its field, if it has one.
Phrase = Callable[[str], str]
_HOLE = "\0"


class Phrases:
    """`value` is the pattern of what the fields may hold."""

    def __init__(self, *phrases: Phrase | str, value: str = ".+") -> None:
        self._fixed = {in_english(each): each for each in phrases if isinstance(each, str)}
        self._open = [
            (re.compile(f"({value})".join(map(re.escape, in_english(each(_HOLE)).split(_HOLE)))), each)
            for each in phrases
            if not isinstance(each, str)
        ]

    def recalled(self, english: str, inner: Phrase = str) -> str:
        """The message that was stored as this text. Any other text is the user's, and stays."""
        for pattern, phrase in self._open:
            if found := pattern.fullmatch(english):
                return phrase(inner(found[1]))
        # Joined, so that it is in the current language.
        return joined([self._fixed[english]]) if english in self._fixed else english


_REASONS = (
    tr("no reason given"),
    tr("tested again after a run-out"),
    tr("marked as not valid"),
    tr("looks like a summary row"),
    tr("struck out in the file"),
    tr("hidden in the file"),
)
NO_REASON, RETESTED, NOT_VALID, SUMMARY_ROW, STRUCK_OUT, HIDDEN = in_english(_REASONS)
REASONS = Phrases(*_REASONS)
_OWN_COLUMNS = (tr("Section"), tr("Column of the life"), tr("From series"))
SECTION, LIFE_COLUMN, FROM_SERIES = in_english(_OWN_COLUMNS)
COLUMN_NAMES = Phrases(*_OWN_COLUMNS, lambda letter: tr("Column {letter}", letter=letter), value="[A-Z]{1,3}")
_NUMBERED = Phrases(
    lambda number: tr("Series {number}", number=number),
    tr("Literature curve"),
    tr("Given parameters"),
    tr("Pasted"),
    value=r"\d+",
)
_MARKED = Phrases(lambda name: tr("{name} (simulated)", name=name), lambda name: tr("{name} (published)", name=name))


def series_name(english: str) -> str:
    if copy := re.fullmatch(r"(.+)( \(\d+\))", english):
        return joined([_NUMBERED.recalled(copy[1]), copy[2]], "")
    return _MARKED.recalled(english, _NUMBERED.recalled) if english.endswith(")") else _NUMBERED.recalled(english)

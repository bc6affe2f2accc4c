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


_NO_REASON, _RETESTED = tr("no reason given"), tr("tested again after a run-out")
NO_REASON, RETESTED = in_english((_NO_REASON, _RETESTED))
REASONS = Phrases(_NO_REASON, _RETESTED)
COLUMN_NAMES = Phrases(lambda letter: tr("Column {letter}", letter=letter), value="[A-Z]{1,3}")
_NUMBERED = Phrases(
    lambda number: tr("Series {number}", number=number), tr("Literature curve"), tr("Given parameters"), value=r"\d+"
)
_MARKED = Phrases(lambda name: tr("{name} (simulated)", name=name), lambda name: tr("{name} (published)", name=name))


def series_name(english: str) -> str:
    if copy := re.fullmatch(r"(.+)( \(\d+\))", english):
        return joined([_NUMBERED.recalled(copy[1]), copy[2]], "")
    return _MARKED.recalled(english, _NUMBERED.recalled) if english.endswith(")") else _NUMBERED.recalled(english)

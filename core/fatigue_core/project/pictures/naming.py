"""Tells from a picture's file name which specimen it shows."""

import re
from collections.abc import Sequence
from pathlib import PurePath

from fatigue_core.data.specimens import Specimen

_WORD = re.compile(r"\d+|[^\W\d_]+")


def _words(text: str) -> tuple[str, ...]:
    """S-07, s07 and S_7 are spelt alike."""
    return tuple(word.lstrip("0") or "0" for word in _WORD.findall(text.casefold()))


def rows_named(files: Sequence[PurePath], specimens: Sequence[Specimen]) -> list[int | None]:
    """For each file, the one specimen whose ID is in its name, or else is its folder's name. None if in doubt."""
    rows: dict[tuple[str, ...], list[int]] = {}
    for row, specimen in enumerate(specimens):
        rows.setdefault(_words(specimen.specimen), []).append(row)
    rows.pop((), None)

    def named(file: PurePath) -> int | None:
        words = _words(file.stem)
        spans = [
            (start, end)
            for start in range(len(words))
            for end in range(start + 1, len(words) + 1)
            # A bare number further on is a magnification or a counter, as in IMG_12.
            if words[start:end] in rows and (start == 0 or not "".join(words[start:end]).isdigit())
        ]
        widest = [
            (start, end)
            for start, end in spans
            if not any(low <= start and end <= high and high - low > end - start for low, high in spans)
        ]
        found = {row for start, end in widest for row in rows[words[start:end]]}
        found = found or set(rows.get(_words(file.parent.name), ()))
        return found.pop() if len(found) == 1 else None

    return [named(file) for file in files]

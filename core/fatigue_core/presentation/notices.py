"""Notices for a small screen: the gravest first, each cut to its first sentence, with the specimens that it names."""

import re
from collections.abc import Iterable, Iterator

from fatigue_core.analysis.screening import DOUBTFUL_DATA
from fatigue_core.data.language import Text
from fatigue_core.data.notices import Notice
from fatigue_core.data.series import Series
from fatigue_core.tables.remarks import DOUBTING_REMARKS

_GRAVEST_FIRST = (
    "no_fit",
    *DOUBTFUL_DATA,
    "other_model_suits",
    "model_rejected",
    "above_automatic",
    "rows_left_out",
    "failure_at_limit",
    *DOUBTING_REMARKS,
    "input_missing",
    "ratio_contradicted",
    "in_compression",
    "no_amplitude",
    "negative_plastic_strain",
    "no_bound",
    "influential_specimen",
    "few_failures",
    "small_scatter",
    "same_result",
)
_SHORTEST = 45
_SENTENCE_END = re.compile(r"(?<=[^\s.]{2}\.)\s+(?=[A-ZÄÖÜ“„])")


def ranked(notices: Iterable[Notice]) -> list[Notice]:
    def rank(notice: Notice) -> int:
        if notice.code in _GRAVEST_FIRST:
            return _GRAVEST_FIRST.index(notice.code)
        return len(_GRAVEST_FIRST) + (not notice.warning)

    return sorted(notices, key=rank)


def first_sentence(text: str) -> str:
    """With the next, if it is too short to say what is wrong."""
    end = _SENTENCE_END.search(text, _SHORTEST)
    return text[: end.start()] if end else text


def rows_named(notice: Notice, series: Series) -> tuple[int, ...]:
    """Taken from the fields `name`, `names` and `specimen` of its message."""
    named = set(_names(notice.text, False))
    return tuple(row for row in range(len(series.specimens) if named else 0) if series.label_of(row) in named)


def _names(value: object, is_name: bool) -> Iterator[str]:
    if is_name and isinstance(value, str):
        yield value
    if isinstance(value, Text):
        for each in value.recipe.args:
            yield from _names(each, is_name)
        for field, each in value.recipe.keywords.items():
            yield from _names(each, field in ("name", "names", "specimen"))
    elif isinstance(value, list | tuple):
        for each in value:
            yield from _names(each, is_name)

"""Remarks that cast doubt on a specimen which is fitted all the same. Only the lab can say whether it counts."""

import re
from collections.abc import Iterable
from functools import lru_cache

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import Notice
from fatigue_core.data.series import Series
from fatigue_core.tables.outcome_words import tells_of_equipment
from fatigue_core.tables.vocabulary import look_up, mentioned, words_of

MOST_REMARKS_READ = 2000
DOUBTING_REMARKS = _INVALID, _BROKEN_OFF, _IN_GRIP = "called_invalid", "called_broken_off", "called_grip_failure"


def doubting_remarks(series: Series, rows: Iterable[int]) -> list[Notice]:
    specimens, named = series.specimens, dict[str, list[str]]()
    remarked = [row for row in rows if specimens[row].comment]
    # Remarks that differ only in their numbers say the same, and there may be thousands.
    wording = {row: re.sub(r"\d+", " ", specimens[row].comment[:200]) for row in remarked}
    doubts = {text: _doubt_in(text) for text in list(dict.fromkeys(wording.values()))[:MOST_REMARKS_READ]}
    for row in remarked:
        if (doubt := doubts.get(wording[row])) and (doubt == _INVALID or not specimens[row].runout):
            named.setdefault(doubt, []).append(series.label_of(row))
    return [Notice(code, _warning(code, named[code])) for code in DOUBTING_REMARKS if code in named]


def _warning(code: str, names: list[str]) -> str:
    return {
        _INVALID: tr("A remark calls {names} invalid. Exclude it if so.", names=names),
        _BROKEN_OFF: tr(
            "Fitted as a failure, though a remark says that the test was broken off: {names}. If the specimen did not "
            "fail, mark it as a run-out or exclude it.",
            names=names,
        ),
        _IN_GRIP: tr(
            "Fitted as a failure, though a remark puts the fracture outside the test section: {names}. If so, mark it "
            "as a run-out or exclude it.",
            names=names,
        ),
    }[code]


@lru_cache(maxsize=4096)
def _doubt_in(remark: str) -> str:
    kinds = mentioned("remarks", remark)
    clauses = [words for part in re.split(r"[,;(.]", remark) if (words := words_of(part))]
    affirmed = [words for words in clauses if all(look_up("remarks", word) != "denial" for word in words)]
    # In a longer clause, a void is a pore.
    if "invalid" in mentioned("hints", re.sub(r"(?i)\bvoid\b", "", remark)) or any(
        words[-1] == "void" and set(words) <= {"test", "is", "void"} for words in clauses
    ):
        return _INVALID
    if "resumed" not in kinds and any(map(_is_broken_off, affirmed)):
        return _BROKEN_OFF
    tells_of_failure = "failure" in mentioned("outcomes", remark) or "damage" in kinds
    at_grip = any("grip" in mentioned("remarks", " ".join(words)) for words in affirmed)
    return _IN_GRIP if tells_of_failure and at_grip else ""


def _is_broken_off(words: list[str]) -> bool:
    # A test that is stopped on a crack or a drop in stiffness has failed.
    kinds = mentioned("remarks", " ".join(words)).keys()
    return tells_of_equipment(words) or ("broken_off" in kinds and not kinds & {"damage", "criterion"})

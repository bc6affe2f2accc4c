"""Remarks that cast doubt on a specimen which is fitted all the same. Only the lab can say whether it counts."""

import re
from collections.abc import Iterable
from functools import lru_cache

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import Notice
from fatigue_core.data.series import Series
from fatigue_core.tables.outcome_words import tells_of_equipment
from fatigue_core.tables.vocabulary import look_up, mentioned, words_of

_MOST_REMARKS_READ = 2000


def doubting_remarks(series: Series, rows: Iterable[int]) -> list[Notice]:
    specimens, named = series.specimens, dict[str, list[str]]()
    remarked = [row for row in rows if specimens[row].comment]
    # Remarks that differ only in their numbers say the same, and there may be thousands.
    wording = {row: re.sub(r"\d+", " ", specimens[row].comment[:200]) for row in remarked}
    doubts = {text: _doubt_in(text) for text in list(dict.fromkeys(wording.values()))[:_MOST_REMARKS_READ]}
    for row in remarked:
        if (doubt := doubts.get(wording[row])) and (doubt == "invalid" or not specimens[row].runout):
            named.setdefault(doubt, []).append(series.label_of(row))
    notices = []
    if names := named.get("invalid"):
        notices.append(Notice("called_invalid", tr("A remark calls {names} invalid. Exclude it if so.", names=names)))
    if names := named.get("broken_off"):
        text = tr(
            "Fitted as a failure, though a remark says that the test was broken off: {names}. If the specimen did not "
            "fail, mark it as a run-out or exclude it.",
            names=names,
        )
        notices.append(Notice("called_broken_off", text))
    if names := named.get("grip"):
        text = tr(
            "Fitted as a failure, though a remark puts the fracture outside the test section: {names}. If so, mark it "
            "as a run-out or exclude it.",
            names=names,
        )
        notices.append(Notice("called_grip_failure", text))
    return notices


@lru_cache(maxsize=4096)
def _doubt_in(remark: str) -> str:
    kinds = mentioned("remarks", remark)
    clauses = [words for part in re.split(r"[,;(.]", remark) if (words := words_of(part))]
    affirmed = [words for words in clauses if all(look_up("remarks", word) != "denial" for word in words)]
    # In a longer clause, a void is a pore.
    if "invalid" in mentioned("hints", re.sub(r"(?i)\bvoid\b", "", remark)) or any(
        words[-1] == "void" and set(words) <= {"test", "is", "void"} for words in clauses
    ):
        return "invalid"
    if "resumed" not in kinds and any(map(_is_broken_off, affirmed)):
        return "broken_off"
    tells_of_failure = "failure" in mentioned("outcomes", remark) or "damage" in kinds
    at_grip = any("grip" in mentioned("remarks", " ".join(words)) for words in affirmed)
    return "grip" if tells_of_failure and at_grip else ""


def _is_broken_off(words: list[str]) -> bool:
    # A test that is stopped on a crack or a drop in stiffness has failed.
    is_by_criterion = mentioned("remarks", " ".join(words)).keys() & {"damage", "criterion"}
    return tells_of_equipment(words) or ("broken_off" in mentioned("remarks", " ".join(words)) and not is_by_criterion)

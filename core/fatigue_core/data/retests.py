"""Specimens that are tested again after a run-out. They bring their history along, so a fit leaves them out."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from fatigue_core.data.specimens import Specimen
from fatigue_core.data.stock_phrases import RETESTED

# As in P11*, P11-R or P11 (retest).
_SUFFIX = re.compile(r"(?<=\d)[-_/ ]?(?:[*'′]+|\(?(?:rt?|re|re-?test(?:ed)?|hochgesetzt)\)?)$")


def as_retest(specimen: Specimen) -> Specimen:
    return replace(specimen, retest=True, excluded=specimen.excluded or RETESTED)


def retests_among(specimens: Sequence[Specimen]) -> set[int]:
    """The places of the later tests, by their IDs. In a table sorted by stress they may stand first."""
    tests: dict[str, list[int]] = {}
    for at, each in enumerate(specimens):
        if any(map(str.isalnum, each.specimen)) and (each.retest or not each.excluded):
            tests.setdefault(_SUFFIX.sub("", _spelling(each)), []).append(at)
    repeated = [places for places in tests.values() if len(places) > 1]
    if not repeated or _numbers_restart(specimens):
        return set()
    # A specimen breaks only once. IDs that often do so twice name something else.
    sound = [places for places in repeated if sum(_has_failed(specimens[at]) for at in places) < 2]
    found = [later for places in sound if (later := _later_tests(specimens, places))]
    return set() if len(repeated) - len(sound) > len(found) else set().union(*found)


def _spelling(specimen: Specimen) -> str:
    return specimen.specimen.casefold().replace(" ", "")


def _has_failed(specimen: Specimen) -> bool:
    return not specimen.runout and "runout" not in specimen.unreadable


def _later_tests(specimens: Sequence[Specimen], places: list[int]) -> list[int]:
    def stress(at: int) -> float:
        return specimens[at].stress or 0

    first = min((at for at in places if specimens[at].runout and stress(at)), key=stress, default=None)
    if first is None:
        return []

    def is_later(at: int) -> bool:
        one, other = specimens[first], specimens[at]
        if _spelling(one) != _spelling(other):
            return stress(at) > stress(first) and len(other.specimen) > len(one.specimen)
        is_copy = (one.stress, one.cycles, one.runout) == (other.stress, other.cycles, other.runout)
        return not is_copy and (at > first or stress(at) > stress(first))

    return list(filter(is_later, places))


def _numbers_restart(specimens: Sequence[Specimen]) -> bool:
    """As where the specimens of each level, or the failures and the run-outs, are each numbered from 1."""
    starts = [at for at, each in enumerate(specimens) if each.specimen == "1"]
    blocks = [specimens[start:end] for start, end in pairwise([*starts, len(specimens)])]
    numbered = all(each.specimen == str(number) for block in blocks for number, each in enumerate(block, 1))
    if not numbered or starts[:1] != [0] or len(specimens) == len(starts):
        return False
    return any(
        all(len({getattr(each, name) for each in block}) == 1 for block in blocks) for name in ("stress", "runout")
    )


def with_new_retests(before: Sequence[Specimen], after: Sequence[Specimen]) -> tuple[Specimen, ...]:
    """After cells were edited or rows appended: marks the tests that this has made retests, and clears those whose ID
    was a slip. Any that the user included stay so."""
    was, now, marked = retests_among(before), retests_among(after), list(after)
    for at in now - was:
        marked[at] = after[at] if after[at].retest else as_retest(after[at])
    for at in (at for at in was - now if before[at].specimen != after[at].specimen):
        marked[at] = replace(after[at], retest=False, excluded=after[at].excluded.replace(RETESTED, ""))
    return tuple(marked)

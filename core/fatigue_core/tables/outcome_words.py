"""What a single cell says about the outcome of a test."""

import re
from functools import lru_cache
from itertools import dropwhile, pairwise, takewhile

from fatigue_core.data.numerals import tidy
from fatigue_core.tables.rows import is_error
from fatigue_core.tables.vocabulary import look_up, mentioned, words_of

_CLAUSE_END = re.compile(r"[,;(]| [-–] ")
_SIGNS = {
    **dict.fromkeys((">", ">=", "≥", "＞", "→", "->", "↑", "➔", "⟶"), "runout"),
    **dict.fromkeys(("1", "1.0", "1,0", "1.00", "✓", "✔", "√", "✗", "✘", "×", "☑", "☒"), "yes"),
    **dict.fromkeys(("0", "0.0", "0,0", "0.00", "☐"), "no"),
}


@lru_cache(maxsize=4096)
def outcome_word(text: str) -> str | None:
    """One of runout, failure, yes and no, for a cell that holds nothing else."""
    word = tidy(text)
    # Without their signs, -1 and 0.1 would pass for flags.
    return _SIGNS.get(word) or (None if re.search(r"\d", word) else look_up("outcomes", word))


@lru_cache(maxsize=4096)
def outcome_in(text: str) -> str | None:
    """For a remark: runout, failure, or "both" if it can be read either way."""
    if (word := outcome_word(text)) in ("runout", "failure"):
        return word
    if is_other_censoring(text):
        return "both"
    parts = [words_of(part) for part in _CLAUSE_END.split(text[:200])]
    denied = [rest for words in parts for rest in _after_denials(words)]
    if any(look_up("outcomes", "".join(rest[:size])) == "runout" for rest in denied for size in (1, 2)):
        return "failure" if len(parts) == 1 and look_up("outcomes", "".join(denied[0])) == "runout" else "both"
    found = {
        meaning: word for meaning, word in mentioned("outcomes", text).items() if len(word) > 2 or not word.isascii()
    }
    if "runout" not in found and not re.search(r"\b(RO|DL)\b", text):
        return ("both" if denied or "n't" in text else "failure") if "failure" in found else None
    # "No failure" holds the word "failure".
    failed_too = "failure" in found and found["failure"] not in found.get("runout", "")
    failed_too = failed_too and not any(_failure_is_averted(words) for words in parts)
    is_retest = "retest" in mentioned("hints", text) and outcome_word(_CLAUSE_END.split(text)[0]) != "runout"
    is_damaged = any(_is_damage(words) and not _after_denials(words) for words in parts)
    return "both" if failed_too or is_retest or is_damaged else "runout"


def is_other_censoring(text: str) -> bool:
    """Whether a specimen is said to have failed at an unknown count: before this one, or between two."""
    hints = mentioned("hints", text)
    if "failure" in mentioned("outcomes", text) and mentioned("remarks", text).keys() & {"before", "between"}:
        words = words_of(text[:200])
        of_count = any(not rest or rest[0].isdigit() for rest in _after(words, "before", "between"))
        if "inspection" in hints or (of_count and outcome_word(words[0]) == "failure"):
            return outcome_word(words[0]) != "runout"
    return "censoring" in hints and "not_right" in hints


def casts_doubt(text: str) -> bool:
    """Whether a cell only guesses at the outcome, or tells of the equipment, as "power failure" does."""
    return "?" in text or "guess" in mentioned("remarks", text) or tells_of_equipment(words_of(text[:200]))


def tells_of_equipment(words: list[str]) -> bool:
    """Whether it is the rig that failed or stopped."""
    parted = [*pairwise(words), *((word[:at], word[at:]) for word in words for at in range(3, len(word) - 3))]
    return any(
        look_up("remarks", first) == "equipment" and look_up("outcomes", second) in ("failure", "runout")
        for first, second in parted
    )


def is_unsettled(text: str) -> bool:
    """Whether a cell of an outcome column says that there is no outcome to go by."""
    hints = mentioned("hints", text).keys()
    return is_error(text) or text.startswith(("?", "=")) or bool(hints & {"unsettled", "invalid", "not_right"})


def loose_wording(remark: str) -> str:
    """For a remark that `outcome_in` takes for a run-out: "stop" if it only says that the test was stopped, "loose" if
    it may well speak of something else, such as a pump or a pause, "mention" if it only has a run-out in a longer
    phrase, and "" if it leaves no doubt."""
    word = mentioned("outcomes", remark).get("runout", "")
    kind, words = look_up("remarks", word) or "", words_of(remark[:200])
    if look_up("headers", word) == "runout" and not kind and not _after_denials(words):
        # A specimen that does not turn true has a run-out too.
        if re.search(r"\d ?[mµμ]m\b", remark) and not re.search(r"[,;(] ?[^\d ]", remark):
            return "loose"
        is_plain = any(outcome_word(part) == "runout" for part in _CLAUSE_END.split(remark[:200]))
        return "" if is_plain or len(words) == 1 else "mention"
    if (
        kind not in ("stop", "loose")
        or outcome_word(remark)
        or _failure_is_averted(words)
        or re.search(r"\b(RO|DL)\b", remark)
    ):
        return ""
    subject = takewhile(lambda word: look_up("remarks", word) != "stop", words)
    of_test = all(
        word in ("was", "wurde") or "specimen" in (look_up("headers", word), look_up("symbols", word))
        for word in subject
    )
    return "stop" if of_test and "resumed" not in mentioned("remarks", remark) else "loose"


def _after(words: list[str], *kinds: str) -> list[list[str]]:
    """What follows each word of these kinds, without its article."""
    rests = [words[at + 1 :] for at, word in enumerate(words) if look_up("remarks", word) in kinds]
    return [list(dropwhile(lambda word: look_up("remarks", word) == "article", rest)) for rest in rests]


def _after_denials(words: list[str]) -> list[list[str]]:
    return _after(words, "denial")


def _failure_is_averted(words: list[str]) -> bool:
    """As in "stopped before failure"."""
    return any(rest and look_up("outcomes", rest[0]) == "failure" for rest in _after(words, "before", "denial"))


def _is_damage(words: list[str]) -> bool:
    return any(look_up("remarks", word) == "damage" for word in words)


def legend(text: str) -> dict[str, str]:
    """What a header or footnote says its flags mean, as in "1 = failed, 0 = run-out" or "failure (0)"."""
    text = text[:300]
    pairs = re.findall(r"(?<![\w.])(\w{1,2}) ?[=:] ?([^\W\d][^,;/()\[\]=]*?)(?= \w{1,2} ?[=:]|[,;/()\[\]]|$)", text)
    pairs += [pair[::-1] for pair in re.findall(r"([^\W\d][^,;/()=]*?) ?(?:\(|= ?)(\d)(?![\d.]| ?[=:/])", text)]
    found = {flag.casefold(): outcome_word(words) or outcome_in(words) for flag, words in pairs}
    return {flag: word for flag, word in found.items() if word and word != "both"}


def is_outcome_title(title: str) -> bool:
    """Such as "Run-outs" over a block of rows. "B" may well name a batch."""
    return len(title) > 2 and outcome_word(title) in ("runout", "failure")

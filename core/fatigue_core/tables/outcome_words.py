"""What a single cell says about the outcome of a test."""

import re
from functools import lru_cache

from fatigue_core.data.numerals import tidy
from fatigue_core.tables.vocabulary import look_up, mentioned, words_of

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
    parts = [words_of(part) for part in re.split(r"[,;(]", text[:200])]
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
    is_retest = "retest" in mentioned("hints", text) and outcome_word(re.split(r"[,;(]", text)[0]) != "runout"
    is_damaged = any(_is_damage(words) and not _after_denials(words) for words in parts)
    return "both" if failed_too or is_retest or is_damaged else "runout"


def _after_denials(words: list[str]) -> list[list[str]]:
    """What follows each "no" or "not a"."""
    rests = [words[at + 1 :] for at, word in enumerate(words) if look_up("remarks", word) == "denial"]
    return [rest[1:] if rest and look_up("remarks", rest[0]) == "article" else rest for rest in rests]


def _is_damage(words: list[str]) -> bool:
    return any(look_up("remarks", word) == "damage" for word in words)


def legend(text: str) -> dict[str, str]:
    """What a header or footnote says its flags mean, as in "1 = failed, 0 = run-out" or "failure (0)"."""
    pairs = re.findall(r"(?<![\w.])(\w{1,2}) ?[=:] ?([^\W\d][^,;/()\[\]=]*?)(?= \w{1,2} ?[=:]|[,;/()\[\]]|$)", text)
    pairs += [pair[::-1] for pair in re.findall(r"([^\W\d][^,;/()=]*?) ?(?:\(|= ?)(\d)(?![\d.]| ?[=:/])", text)]
    found = {flag.casefold(): outcome_word(words) or outcome_in(words) for flag, words in pairs}
    return {flag: word for flag, word in found.items() if word and word != "both"}


def is_outcome_title(title: str) -> bool:
    """Such as "Run-outs" over a block of rows. "B" may well name a batch."""
    return len(title) > 2 and outcome_word(title) in ("runout", "failure")

"""What a single cell says about the outcome of a test."""

import re
from functools import lru_cache

from fatigue_core.numerals import tidy
from fatigue_core.tables.vocabulary import look_up, mentioned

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
    found = {
        meaning: word for meaning, word in mentioned("outcomes", text).items() if len(word) > 2 or not word.isascii()
    }
    if "runout" not in found and not re.search(r"\b(RO|DL)\b", text):
        denied = re.search(r"\b(no|not|non|kein|nicht|sans|sin|without|never)\b|n't", text, re.IGNORECASE)
        return ("both" if denied else "failure") if "failure" in found else None
    # "No failure" holds the word "failure".
    failed_too = "failure" in found and found["failure"] not in found.get("runout", "")
    return "both" if failed_too or "retest" in mentioned("hints", text) else "runout"

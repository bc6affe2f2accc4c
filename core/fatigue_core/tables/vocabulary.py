"""Looks words up in vocabulary.toml."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files

# Shorter words must stand alone. Longer ones are also found inside compounds, which German is fond of.
_SHORTEST_IN_COMPOUND = 6
_LONGEST_PHRASE = 4


def _folded(text: str) -> str:
    if text.isascii():
        return text.lower()
    return "".join(char for char in unicodedata.normalize("NFKD", text).casefold() if not unicodedata.combining(char))


@lru_cache(maxsize=4096)
def bare(text: str) -> str:
    return "".join(filter(str.isalnum, _folded(text)))


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", _folded(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)))


@cache
def _as_written() -> dict[str, dict[str, list[str]]]:
    return tomllib.loads(files(__package__).joinpath("vocabulary.toml").read_text(encoding="utf-8"))


@cache
def _section(name: str) -> dict[str, str]:
    return {bare(word): meaning for meaning, words in _as_written()[name].items() for word in words}


def look_up(section: str, text: str) -> str | None:
    """The meaning of the text as a whole."""
    return _section(section).get(bare(text))


@cache
def _search_lists(section: str) -> tuple[dict[str, list[str]], list[str]]:
    """The meanings of each word, and the words that are also looked for inside others."""
    meanings: dict[str, list[str]] = {}
    for meaning, words in _as_written()[section].items():
        for word in words:
            meanings.setdefault(bare(word), []).append(meaning)
    return meanings, [word for word in meanings if len(word) >= _SHORTEST_IN_COMPOUND or word[0] >= "\u3040"]


@lru_cache(maxsize=4096)
def mentioned(section: str, text: str) -> dict[str, str]:
    """The meanings of which the text contains a word, in the section's order, each with its longest such word."""
    words, (meanings, in_compounds) = words_of(text[:200]), _search_lists(section)
    phrases = {"".join(words[at : at + size]) for at in range(len(words)) for size in range(1, _LONGEST_PHRASE + 1)}
    spaced = " ".join(words)
    hits = sorted({*(phrases & meanings.keys()), *(word for word in in_compounds if word in spaced)})
    found = {meaning: word for word in sorted(hits, key=len) for meaning in meanings[word]}
    return {meaning: found[meaning] for meaning in _as_written()[section] if meaning in found} if found else {}


def known_foreign_words(text: str) -> int:
    """How many of the vocabulary's words with letters beyond ASCII the text holds. That tells its encoding."""
    text = text.casefold()
    words = [word for section in _as_written().values() for words in section.values() for word in words]
    return sum(word.casefold() in text for word in [*words, "mm²", "µm"] if len(word) > 1 and not word.isascii())

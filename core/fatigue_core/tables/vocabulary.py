"""Looks words up in vocabulary.toml."""

import tomllib
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files


@lru_cache(maxsize=4096)
def bare(text: str) -> str:
    return "".join(char for char in unicodedata.normalize("NFKC", text).casefold() if char.isalnum())


@cache
def _sections() -> dict[str, dict[str, str]]:
    sections = tomllib.loads(files(__package__).joinpath("vocabulary.toml").read_text(encoding="utf-8"))
    return {
        name: {bare(word): meaning for meaning, words in section.items() for word in words}
        for name, section in sections.items()
    }


def look_up(section: str, text: str) -> str | None:
    return _sections()[section].get(bare(text))

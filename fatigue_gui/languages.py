"""The languages on this PC: those that come with Gigacycle, and those that the lab has added. It needs no Qt."""

import os
import re
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

from fatigue_core.data.catalogues import ENGLISH, Catalogue
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_resources import LANGUAGES

TEMPLATE = LANGUAGES / "template.pot"
_CODE = re.compile(r"[a-z]{2,3}(_[a-z0-9]{2,4})*")


def user_folder() -> Path:
    """Beside the settings."""
    base = os.environ.get("APPDATA" if sys.platform == "win32" else "XDG_CONFIG_HOME")
    return Path(base or os.path.expanduser("~/.config")) / "Gigacycle" / "languages"  # noqa: PTH111 (never raises)


def _normal(code: str) -> str:
    return code.strip().lower().replace("-", "_")


def _files() -> dict[str, tuple[Path, ...]]:
    """By code, the lab's own first. English has none: it is what projects and programs rely on."""
    found: dict[str, tuple[Path, ...]] = {}
    for folder in (user_folder(), LANGUAGES):
        with suppress(OSError):
            for file in sorted(folder.glob("*.po")):
                if _CODE.fullmatch(code := _normal(file.stem)) and code != ENGLISH.code:
                    found[code] = (*found.get(code, ()), file)
    return found


_read = cache(Catalogue.read)


def language_names() -> dict[str, str]:
    """By code, each in its own words."""
    return {ENGLISH.code: ENGLISH.name} | {code: first_known([code]).name for code in sorted(_files())}


def _known(code: str) -> Catalogue | None:
    """What de_AT lacks comes from de."""
    files, parts = _files(), _normal(code).split("_")
    codes = [each for end in range(len(parts), 0, -1) if (each := "_".join(parts[:end])) in files]
    if codes:
        return _read(codes[0], tuple(file for each in codes for file in files[each]))
    return ENGLISH if parts[0] == ENGLISH.code else None


def first_known(codes: Iterable[str]) -> Catalogue:
    return next(filter(None, map(_known, codes)), ENGLISH)


def find_language(code: str) -> Catalogue:
    if language := _known(code):
        return language
    raise InputError(
        tr(
            "This PC lacks the language “{code}”. Choose {codes:or 20}, or put its catalogue into {folder}.",
            code=code,
            codes=list(language_names()),
            folder=user_folder(),
        )
    )

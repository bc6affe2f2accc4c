"""The command line. It loads Qt only to open the window or to draw a report."""

import io
import sys
from collections.abc import Sequence
from contextvars import copy_context
from pathlib import Path

from fatigue_core.data.catalogues import ENGLISH
from fatigue_core.data.language import speaking
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_gui.app import run_window
from fatigue_gui.cli.console import BAD_INPUT, LANGUAGE, complain
from fatigue_gui.languages import find_language, language_names

COMMANDS = ("read", "fit", "compare", "advise", "models", "validate")


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    # A windowed program on Windows has no standard streams.
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()
    for stream in (sys.stdout, sys.stderr):
        # Redirected output is in the local code page on Windows, which lacks σ and 10⁷.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace", newline="\n")
    return copy_context().run(_run, words)


def _run(words: list[str]) -> int:
    try:
        code, words = _without_language(words)
        LANGUAGE.set(find_language(code or ENGLISH.code))
        if not words or (len(words) == 1 and words[0] not in COMMANDS and _is_file_name(words[0])):
            return run_window(Path(words[0]) if words else None, code)
        from fatigue_gui.cli.arguments import build_parser

        with speaking(LANGUAGE.get()):
            parsed = build_parser().parse_args(words)
        parsed.language = code
        status: int = parsed.run(parsed)
    except InputError as error:
        complain(str(error))
        return BAD_INPUT
    return status


def _without_language(words: list[str]) -> tuple[str, list[str]]:
    """This flag is read before the others, whose help and errors need it, and before any module words a constant."""
    code, others, rest = "", [], iter(words)
    for word in rest:
        flag, _, value = word.partition("=")
        if flag != "--language":
            others.append(word)
        elif not (code := value or next(rest, "")):
            raise InputError(tr("--language needs a code. Give {codes:or 20}.", codes=list(language_names())))
    return code, others


def _is_file_name(word: str) -> bool:
    return not word.startswith("-") and (Path(word).exists() or bool(Path(word).suffix))

"""Unexpected errors: a short message for the user, the details in a log file."""

import logging
import sys
from collections.abc import Callable
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QStandardPaths

from fatigue_core.data.messages import tr


def log_file() -> Path:
    return Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation)) / "gigacycle.log"


def catch_unexpected_errors(tell: Callable[[str], None]) -> None:
    path = log_file()
    # A profile that cannot be written to must not stop the program.
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(path, maxBytes=500_000, backupCount=1, encoding="utf-8")
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        logging.getLogger().addHandler(handler)

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        logging.error("Unexpected error", exc_info=(kind, error, trace))
        tell(
            tr(
                "That step failed on an error in Gigacycle. Your data are intact; please save. "
                "The details are in {path}.",
                path=path,
            )
        )

    sys.excepthook = report

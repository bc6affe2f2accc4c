"""Unsaved work on disk: one line with the whole project, then one flushed line for each edit.

Appending costs the same however large the project is, and a line cut short by a power cut spoils no earlier one.
"""

import json
import os
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from fatigue_core.data.files import PATIENCE_SECONDS, is_full, replace_content, retried
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import InputError
from fatigue_core.project.changes import differing_part
from fatigue_core.project.file_format import Damaged, encoded, project_entry, project_of, series_entry
from fatigue_core.project.pictures.originals import RecoveryStore
from fatigue_core.project.project import Project

_MALFORMED = (ValueError, KeyError, TypeError, AttributeError, RecursionError)


@dataclass(frozen=True)
class Unsaved:
    """`path` and `fingerprint` are those of the project's file as it was last saved or opened."""

    project: Project
    path: Path | None
    fingerprint: str | None
    when: datetime


class Journal:
    def __init__(self, file: Path) -> None:
        self.file = file
        self._recorded: Project | None = None

    def record(
        self, project: Project, path: Path | None, fingerprint: str | None, patience: float = PATIENCE_SECONDS
    ) -> None:
        """Once this returns, the project survives a power cut. After a failure, the next call writes all of it anew."""
        before, self._recorded = self._recorded, None
        try:
            if before is None or not self.file.exists():
                start = {"path": path and str(path), "fingerprint": fingerprint, "project": project_entry(project)}
                self.file.parent.mkdir(parents=True, exist_ok=True)
                replace_content(self.file, encoded(start), patience)
            elif project is not before:
                with retried(lambda: self.file.open("ab"), patience) as file:
                    file.write(encoded(_edit(before, project)))
                    file.flush()
                    os.fsync(file.fileno())
        except OSError as error:
            cause = tr("{path} cannot be written ({cause}).", path=self.file, cause=error.strerror)
            if is_full(error):
                remedy = tr("The disk is full: free some space.")
            else:
                remedy = tr("Another program, such as a backup tool, may hold it, or you may lack the right.")
            raise InputError(joined([cause, remedy])) from None
        self._recorded = project

    def clear(self, patience: float = PATIENCE_SECONDS) -> bool:
        """Whether the file is gone."""
        self._recorded = None
        with suppress(OSError):
            if self.file.exists():
                retried(self.file.unlink, patience)
            return True
        return False


def _edit(before: Project, after: Project) -> dict[str, Any]:
    edit = project_entry(replace(after, series=(), log=after.log[len(before.log) :]))
    earlier = {series.key: series for series in before.series}
    for series in after.series:
        if series is (old := earlier.get(series.key)):
            edit["series"].append(series.key)
            continue
        start, old_end, new_end = differing_part(old.specimens if old else (), series.specimens)
        keeps_link = bool(old and old.link and old.link is series.link)
        part = replace(series, specimens=series.specimens[start:new_end], link=None if keeps_link else series.link)
        edit["series"].append(series_entry(part) | {"replaces": [start, old_end], "keeps_link": keeps_link})
    return edit


def _applied(document: dict[str, Any], edit: dict[str, Any]) -> dict[str, Any]:
    earlier, series = {each["key"]: each for each in document["series"]}, []
    for each in edit["series"]:
        if isinstance(each, dict):
            (start, end), old = each.pop("replaces"), earlier.get(each["key"], {}).get("specimens", [])
            each["specimens"] = [*old[:start], *each["specimens"], *old[end:]]
            if each.pop("keeps_link", False):
                each["link"] = earlier[each["key"]]["link"]
        series.append(each if isinstance(each, dict) else earlier[each])
    return edit | {"series": series, "log": document["log"] + edit["log"]}


def read_journal(file: Path) -> Unsaved:
    """Up to the last line that is whole."""
    try:
        with retried(lambda: file.open("rb")) as lines:
            when = datetime.fromtimestamp(os.fstat(lines.fileno()).st_mtime)
            start = json.loads(lines.readline())
            document, path = start["project"], start["path"] and Path(start["path"])
            with suppress(*_MALFORMED):
                for line in lines:
                    document = _applied(document, json.loads(line))
    except OSError as error:
        raise InputError(tr("{path} cannot be read ({cause}).", path=file, cause=error.strerror)) from None
    except _MALFORMED:
        raise Damaged(tr("{file} is damaged: it is cut off, or is no project", file=file.name)) from None
    project = RecoveryStore(file.parent).completed(project_of(document, file.name), path)
    return Unsaved(project, path, start.get("fingerprint"), when)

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

from fatigue_core.data.files import read_bytes, write_atomically
from fatigue_core.data.notices import InputError
from fatigue_core.project.changes import differing_part
from fatigue_core.project.file_format import encoded, project_entry, project_of, series_entry
from fatigue_core.project.project import Project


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

    def record(self, project: Project, path: Path | None, fingerprint: str | None) -> None:
        """Once this returns, the project survives a power cut."""
        before, self._recorded = self._recorded, None
        if before is None or not self.file.exists():
            start = {"path": path and str(path), "fingerprint": fingerprint, "project": project_entry(project)}
            write_atomically(self.file, encoded(start))
        elif project is not before:
            try:
                with self.file.open("ab") as file:
                    file.write(encoded(_edit(before, project)))
                    file.flush()
                    os.fsync(file.fileno())
            except OSError as error:
                raise InputError(f"{self.file} cannot be written ({error.strerror}). Free some space.") from None
        self._recorded = project

    def clear(self) -> None:
        self._recorded = None
        with suppress(OSError):
            self.file.unlink(missing_ok=True)


def _edit(before: Project, after: Project) -> dict[str, Any]:
    edit = project_entry(replace(after, series=(), log=after.log[len(before.log) :]))
    earlier = {series.key: series for series in before.series}
    for series in after.series:
        if series is (old := earlier.get(series.key)):
            edit["series"].append(series.key)
            continue
        start, old_end, new_end = differing_part(old.specimens if old else (), series.specimens)
        part = replace(series, specimens=series.specimens[start:new_end])
        edit["series"].append(series_entry(part) | {"replaces": [start, old_end]})
    return edit


def _applied(document: dict[str, Any], edit: dict[str, Any]) -> dict[str, Any]:
    earlier, series = {each["key"]: each for each in document["series"]}, []
    for each in edit["series"]:
        if isinstance(each, dict):
            (start, end), old = each.pop("replaces"), earlier.get(each["key"], {}).get("specimens", [])
            each["specimens"] = [*old[:start], *each["specimens"], *old[end:]]
        series.append(each if isinstance(each, dict) else earlier[each])
    return edit | {"series": series, "log": document["log"] + edit["log"]}


def read_journal(file: Path) -> Unsaved:
    """Up to the last line that is whole."""
    first, *edits = read_bytes(file, 2000).split(b"\n")
    try:
        start = json.loads(first)
        document, path = start["project"], start["path"] and Path(start["path"])
    except (ValueError, KeyError, TypeError):
        raise InputError(f"The unsaved work in {file} is damaged. Open the saved project instead.") from None
    with suppress(ValueError, KeyError, TypeError):
        for line in edits:
            document = _applied(document, json.loads(line))
    when = datetime.fromtimestamp(file.stat().st_mtime)
    return Unsaved(project_of(document, file.name), path, start.get("fingerprint"), when)

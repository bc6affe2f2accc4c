"""Linking a series to a rig's result file, and answering what that file leaves in doubt."""

import platform
from collections.abc import Hashable
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QDialogButtonBox

from fatigue_core.analysis.comparison.starting_model import on_suited_models
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.rig_link import RigLink
from fatigue_core.data.series import Series
from fatigue_core.project.following.matching import outcome_of
from fatigue_core.project.following.merging import merged
from fatigue_core.project.following.reading import NeedsALook, RigTable, looked_at, options_of, source_of, table_of
from fatigue_core.project.project import NEW_SERIES
from fatigue_core.project.storage import is_project_file
from fatigue_core.tables.doubts import ReadOptions
from fatigue_core.tables.importing import Source, read_source
from fatigue_gui.commands.files import FileCommands
from fatigue_gui.commands.workspace import Workspace
from fatigue_gui.dialogs.import_dialog import ImportDialog
from fatigue_gui.dialogs.questions import accepted, choose
from fatigue_gui.following.follower import Follower
from fatigue_gui.following.strip import FollowStrip
from fatigue_gui.widgets import waiting


class FollowCommands:
    def __init__(self, workspace: Workspace, files: FileCommands) -> None:
        self._workspace, self._document, self._files = workspace, workspace.document, files
        self.follower = Follower(workspace)
        self.strip = FollowStrip(self._document, self.follower)
        self.strip.button.clicked.connect(self.attend)

    def follow(self) -> None:
        if path := self._files.ask_source(tr("Follow a rig’s file")):
            self.follow_path(path.absolute())

    def stop(self) -> None:
        series = self._document.series
        self._document.edit_series(tr("end of following"), replace(series, link=None))

    def follow_path(self, path: Path) -> None:
        shown = self._document.series
        # A file that has moved keeps what is known of its rows, so that edits and deletions stand.
        is_moved = shown.link is not None and Path(shown.link.path).name == path.name
        known = shown.link if shown.link and is_moved else RigLink("")
        link = replace(known, path=str(path), pc=platform.node(), headers=())
        with self._workspace.explaining_refusals():
            if is_project_file(path):
                raise InputError(tr("{file} is a project. Choose the table that the rig writes.", file=path.name))
            try:
                with waiting():
                    source, _ = source_of(path, link.ends_open)
            except InputError as error:
                explanation = tr("If the rig has written no result yet, Gigacycle can wait for the first.")
                if choose(self._workspace.window, str(error), explanation, [tr("Wait for it")]):
                    self.follower.apply(tr("following of the rig’s file"), _linked(shown, link))
            else:
                self._look(source, link)

    def attend(self) -> None:
        """To whatever the strip says that it waits for."""
        self._workspace.commit_typing()
        series = self._document.series
        followed = self.follower.followed.get(series.key)
        with self._workspace.explaining_refusals():
            if followed is None or self.follower.is_paused(series):
                self.follower.resume(series)
            elif isinstance(followed.trouble, NeedsALook):
                self._look(source_of(Path(followed.link.path), followed.link.ends_open)[0], followed.link)
            elif isinstance(followed.watch.reading, RigTable):
                self._answer(series, followed.watch.reading)

    def _answer(self, series: Series, table: RigTable) -> None:
        answers: dict[Hashable, bool] = {}
        passed = set()
        while True:
            merge = merged(series, table, answers)
            question = next((each for each in merge.questions if each.key not in passed), None)
            if question is None:
                break
            chosen = choose(self._workspace.window, question.statement, question.text, list(question.answers.values()))
            if chosen:
                answers[question.key] = chosen is question.answers[True]
            passed.add(question.key)
        if answers:
            self.follower.apply(tr("answer about the rig’s file"), merge.series)

    def _look(self, source: Source, link: RigLink) -> None:
        """Shows how the file is read, and links the shown series or new ones."""
        shown, project = self._document.series, self._document.project
        # Columns and tables are chosen by their place, which may have changed.
        options = replace(options_of(link), roles={}, tables=None, default_unit=link.unit or shown.unit)
        with waiting():
            dialog = self._dialog(source, options)
        if not (accepted(dialog) and dialog.outcome):
            return
        options = dialog.options
        if options.tables == frozenset(source.usual_tables(options)):
            options = replace(options, tables=None)
        imported = read_source(source, options)
        counts_up = self._counts_up(imported.series) if (is_first_look := not link.headers) else link.counts_up
        if counts_up is None:
            return
        link, added, notices = replace(link, counts_up=counts_up), [], list[Notice]()
        for found in imported.series:
            follower = next((each for each in project.series if _follows(each, link.path, found.name)), None)
            target = follower or (shown if dialog.outcome.is_appended else None)
            known = follower.link if follower and follower.link else link if target else replace(link, rows=())
            seen = looked_at(
                replace(known, pc=link.pc, counts_up=counts_up if is_first_look else known.counts_up),
                options,
                imported,
                found,
            )
            series = merged(_linked(target or replace(found, specimens=()), seen), table_of(source, seen)).series
            if target is None or (target.analysis.is_untouched and not target.specimens):
                (series,), choices = on_suited_models([series])
                notices += choices
            if target is None:
                added.append(series)
            else:
                project = project.with_series(series)
        project = project.adding(added)
        key = project.series[-len(added)].key if added else shown.key
        if added and project.find(shown.key) == replace(NEW_SERIES, key=shown.key):
            project = project.without(shown.key)
        self.follower.forget(link.path)
        self._document.edit(tr("following of the rig’s file"), project, key)
        self._workspace.table.go_to_blank_row()
        self._workspace.banner.show_notices(notices)

    def _dialog(self, source: Source, options: ReadOptions) -> ImportDialog:
        shown = self._document.series
        dialog = ImportDialog(self._workspace.window, source, options, shown, joining=True)
        dialog.setWindowTitle(tr("Follow {file}", file=source.name))
        dialog.buttons.button(QDialogButtonBox.StandardButton.Ok).setText(tr("Follow"))
        return dialog

    def _counts_up(self, found: list[Series]) -> bool | None:
        """None if the user gives up. A file that marks a running test as such needs no question."""
        if any(outcome_of(each) is None for series in found for each in series.specimens):
            return False
        ended, may_run = tr("Only when it has ended"), tr("Also while it runs")
        explanation = tr(
            "Some rigs write the row at the start and count its cycles up, so that it reads as a failure. "
            "Gigacycle then keeps each new failure out of the fit until you say that it has ended."
        )
        answer = choose(
            self._workspace.window, tr("When does the rig write a test’s row?"), explanation, [ended, may_run]
        )
        return None if answer is None else answer is may_run


def _follows(series: Series, path: str, name: str) -> bool:
    return series.link is not None and (series.link.path, series.link.series) == (path, name)


def _linked(series: Series, link: RigLink) -> Series:
    """Under a new link, specimens from an earlier one count as entered by hand."""
    if not link.rows:
        series = replace(series, specimens=tuple(replace(each, rig_row=0) for each in series.specimens))
    return replace(series, link=link)

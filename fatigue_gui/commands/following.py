"""Linking a series to a rig's result file, and answering what that file leaves in doubt."""

import platform
from collections.abc import Hashable
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QDialogButtonBox

from fatigue_core.analysis.comparison.starting_model import on_suited_models
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.rig_link import RigLink
from fatigue_core.data.series import Series
from fatigue_core.project.following.joining import can_be_joined
from fatigue_core.project.following.linking import Linking, name_now, with_link
from fatigue_core.project.following.matching import outcome_of
from fatigue_core.project.following.merging import merged
from fatigue_core.project.following.questions import Question
from fatigue_core.project.following.reading import NeedsALook, RigTable, options_to_propose, rows_by_series, source_of
from fatigue_core.project.project import NEW_SERIES
from fatigue_core.project.storage import is_project_file
from fatigue_core.tables.importing import Source, read_source
from fatigue_gui.commands.files import FileCommands
from fatigue_gui.commands.workspace import Workspace
from fatigue_gui.dialogs.import_dialog import ImportDialog
from fatigue_gui.dialogs.questions import accepted, choose
from fatigue_gui.following.follower import Follower
from fatigue_gui.following.strip import FollowStrip
from fatigue_gui.widgets import waiting

_FEWEST_ASKED_AT_ONCE = 3
_ONE_BY_ONE = tr("One by one")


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
        is_known = shown.link is not None and Path(shown.link.path).name == path.name
        link = replace(shown.link if shown.link and is_known else RigLink(""), path=str(path), pc=platform.node())
        with self._workspace.explaining_refusals():
            if is_project_file(path):
                raise InputError(tr("{file} is a project. Choose the table that the rig writes.", file=path.name))
            try:
                with waiting():
                    source, _ = source_of(path, link.ends_open)
            except InputError as error:
                explanation = tr("If the rig has written no result yet, Gigacycle can wait for the first.")
                if choose(self._workspace.window, str(error), explanation, [tr("Wait for it")]):
                    self.follower.apply(tr("following of the rig’s file"), with_link(shown, link))
            else:
                self._look(source, link, is_first=True)

    def attend(self) -> None:
        """To whatever the strip says that it waits for."""
        self._workspace.commit_typing()
        series = self._document.series
        followed = self.follower.followed.get(series.key)
        with self._workspace.explaining_refusals():
            if followed is None or self.follower.is_paused(series):
                self.follower.resume(series)
            elif isinstance(followed.trouble, NeedsALook) or (followed.untaken and not followed.questions):
                link = followed.link
                self._look(source_of(Path(link.path), link.ends_open)[0], link, is_first=not link.headers)
            elif isinstance(followed.watch.reading, RigTable):
                self._answer(series, followed.watch.reading)

    def _answer(self, series: Series, table: RigTable) -> None:
        answers: dict[Hashable, bool] = {}
        passed, one_by_one = set[Hashable](), False
        while True:
            merge = merged(series, table, answers)
            if not (waiting_questions := [each for each in merge.questions if each.key not in passed]):
                break
            first = waiting_questions[0]
            alike = [each for each in waiting_questions if each.specimen is not None and each.answers == first.answers]
            asked = alike if len(alike) >= _FEWEST_ASKED_AT_ONCE and not one_by_one else [first]
            chosen = self._ask(asked)
            if chosen is _ONE_BY_ONE:
                one_by_one = True
                continue
            passed |= {each.key for each in asked}
            if chosen:
                answers |= {each.key: chosen is first.answers[True] for each in asked}
            elif one_by_one:
                break
        if answers:
            self.follower.apply(tr("answer about the rig’s file"), merge.series)

    def _ask(self, questions: list[Question]) -> str | None:
        first, *others = questions
        text, answers = first.text, list(first.answers.values())
        if others:
            remark = tr(
                "The same is open for {specimens}. Your answer holds for all {count}, unless you go one by one.",
                specimens=[each.specimen for each in others],
                count=len(questions),
            )
            text, answers = joined([text, remark], "\n\n"), [_ONE_BY_ONE, *answers]
        return choose(self._workspace.window, first.statement, text, answers)

    def _look(self, source: Source, link: RigLink, is_first: bool) -> None:
        """Shows how the file is read, and links the shown series or new ones."""
        shown, before = self._document.series, self._document.project
        with waiting():
            dialog = self._dialog(source, link)
        if not (accepted(dialog) and dialog.outcome):
            return
        options = dialog.options
        if options.tables == frozenset(source.usual_tables(options)):
            options = replace(options, tables=None)
        imported, chosen = read_source(source, options), shown if dialog.outcome.is_appended else None
        joins_tables = self._joins_tables() if can_be_joined(imported) else link.joins_tables
        if joins_tables is None:
            return
        if joins_tables and can_be_joined(imported) and (link.rows or not shown.specimens):
            chosen = shown
        counts_up = self._counts_up(imported.series) if is_first else link.counts_up
        if counts_up is None:
            return
        link = replace(link, counts_up=counts_up, joins_tables=joins_tables)
        project, added = Linking(before, shown, link, source, options).linked(chosen)
        added, notices = on_suited_models(added)
        if (filled := project.find(shown.key)) and shown.analysis.is_untouched and not shown.specimens:
            (filled,), choices = on_suited_models([filled]) if filled.specimens else ([filled], [])
            project, notices = project.with_series(filled), [*notices, *choices]
        if ended := [new.title for old, new in zip(before.series, project.series, strict=True) if _ends(old, new)]:
            notices.append(Notice("unfollowed", tr("No longer following the file: {names:quoted}.", names=ended)))
        project = project.adding(added)
        key = project.series[-len(added)].key if added and is_first else shown.key
        if added and project.find(shown.key) == replace(NEW_SERIES, key=shown.key):
            project = project.without(shown.key)
        self.follower.forget(link.path)
        self._document.edit(tr("following of the rig’s file"), project, key)
        self._workspace.table.go_to_blank_row()
        self._workspace.banner.show_notices(notices)

    def _dialog(self, source: Source, link: RigLink) -> ImportDialog:
        shown = self._document.series
        options = replace(options_to_propose(link, source), default_unit=link.unit or shown.unit)
        # A file that now holds another series does not belong in this one, unless the user says so.
        rows = rows_by_series(read_source(source, options))
        joining = not (link.rows and rows) or name_now(link, rows) is not None
        dialog = ImportDialog(self._workspace.window, source, options, shown, joining)
        dialog.setWindowTitle(tr("Follow {file}", file=source.name))
        dialog.buttons.button(QDialogButtonBox.StandardButton.Ok).setText(tr("Follow"))
        return dialog

    def _joins_tables(self) -> bool | None:
        """None if the user gives up."""
        each, one = tr("A series for each"), tr("One series")
        explanation = tr(
            "Some rigs write their header again when they are restarted. As one series, further tables join it too."
        )
        question = tr("The file has several tables. Are they one series?")
        answer = choose(self._workspace.window, question, explanation, [each, one])
        return None if answer is None else answer is one

    def _counts_up(self, found: list[Series]) -> bool | None:
        """None if the user gives up. A file that marks a running test as such needs no question."""
        if any(outcome_of(each) is None for series in found for each in series.specimens):
            return False
        ended, may_run = tr("Only when it has ended"), tr("Also while it runs")
        explanation = tr(
            "Some rigs write the row at the start and count its cycles up, so that it reads as a failure. "
            "Gigacycle then keeps each new failure out of the fit until you say that it has ended. If the rig marks "
            "a running test as such, choose the first answer."
        )
        answer = choose(
            self._workspace.window, tr("When does the rig write a test’s row?"), explanation, [ended, may_run]
        )
        return None if answer is None else answer is may_run


def _ends(old: Series, new: Series) -> bool:
    return bool(old.specimens) and old.link is not None and new.link is None

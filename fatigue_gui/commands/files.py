"""New, open, save, and getting unsaved work back."""

from pathlib import Path

from PySide6.QtWidgets import QApplication, QFileDialog

from fatigue_core.data.messages import tr, trn
from fatigue_core.project.file_format import SUFFIX, Damaged
from fatigue_core.project.journal import Journal, read_journal
from fatigue_core.project.project import Project
from fatigue_core.project.storage import (
    fingerprint_on_disk,
    is_previous_version,
    load_project,
    load_with_fingerprint,
    save_project,
)
from fatigue_gui.commands.workspace import Workspace
from fatigue_gui.dialogs.questions import choose
from fatigue_gui.safekeeping import Claim

_PATTERNS = f"*{SUFFIX} *{SUFFIX}.bak *.csv *.tsv *.txt *.dat *.xlsx *.xlsm *.xls *.ods"
_READABLE = ";;".join([tr("Projects and tables ({patterns})", patterns=_PATTERNS), tr("All files (*)")])
_MOST_RECENT = 8


class FileCommands:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._document = workspace, workspace.document
        self._claim: Claim | None = None

    def new(self) -> None:
        if self.may_discard():
            self.load(Project())

    def load(
        self, project: Project, path: Path | None = None, fingerprint: str | None = None, unsaved: bool = False
    ) -> None:
        self._document.load(project, path, fingerprint, unsaved)
        self._workspace.banner.hide()
        self._workspace.compared.clear()
        self.release()
        self._claim = Claim(path.resolve()) if path else None
        if self._claim and self._claim.held_by_another():
            self._workspace.banner.warn(
                tr(
                    "{file} is open in another window. Work in one of them, or save under another name.",
                    file=self._claim.path.name,
                )
            )
        self._workspace.table.setFocus()

    def release(self) -> None:
        if self._claim:
            self._claim.release()

    def open_project(self, path: Path) -> None:
        try:
            load_project(path)
        except Damaged as damage:
            if damage.previous is None:
                raise
            if not choose(
                self._workspace.window, str(damage), tr("It lacks what the last save added."), [tr("Open it")]
            ):
                return
            path = damage.previous
        # Read again after the question, which may save over this very file.
        if self.may_discard():
            project, fingerprint = load_with_fingerprint(path)
            if is_previous_version(path):
                self.load(project, unsaved=True)
            else:
                self.load(project, path, fingerprint)
                self.remember(path)

    def offer_unsaved_work(self, asked: bool = False) -> None:
        """`asked` says that the user is looking for some, and so expects an answer."""
        workspace, offered = self._workspace, False
        for file in workspace.safekeeping.abandoned():
            with workspace.explaining_refusals():
                work, offered = read_journal(file), True
                count = sum(len(series.specimens) for series in work.project.series)
                name = (
                    work.path.name if work.path else tr("“{series}”, never saved", series=work.project.series[0].title)
                )
                details = trn(
                    "{project}: {count} specimen, last changed {time}. Cancel keeps it for later.",
                    "{project}: {count} specimens, last changed {time}. Cancel keeps it for later.",
                    count,
                    project=name,
                    time=work.when.strftime("%Y-%m-%d %H:%M"),
                )
                recover, delete = tr("Recover"), tr("Delete it")
                question = tr("Gigacycle ended with unsaved work. Get it back?")
                answer = choose(workspace.window, question, details, [recover, delete])
                if answer is recover and self.may_discard():
                    self.load(work.project, work.path, work.fingerprint, unsaved=True)
                    if workspace.safekeeping.is_safe:
                        Journal(file).clear()
                    return
                if answer is delete:
                    Journal(file).clear()
        if asked and not offered:
            workspace.status.show_hint(tr("There is no unsaved work to recover."))

    def save(self) -> bool:
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        path = self.ask_target(tr("Save project"), SUFFIX, tr("Gigacycle projects"))
        return path is not None and self._save_to(path)

    def may_discard(self) -> bool:
        self._workspace.commit_typing()
        if not self._document.is_modified:
            return True
        question, save, discard = tr("Save the changes to this project?"), tr("Save"), tr("Discard")
        answer = choose(self._workspace.window, question, tr("They are lost otherwise."), [save, discard])
        return answer is discard or (answer is save and self.save())

    def recent(self) -> list[Path]:
        stored = self._workspace.settings.value("recent") or []
        # Qt gives a list of one back as plain text.
        return [Path(name) for name in (stored if isinstance(stored, list) else [str(stored)])]

    def ask_target(self, title: str, suffix: str, kind: str = "", stem: str = "") -> Path | None:
        stem = stem or (self._document.path.stem if self._document.path else self._document.series.title)
        stem = "".join("_" if char in '\\/:*?"<>|' else char for char in stem)[:80]
        window, file_filter = (
            QApplication.activeModalWidget() or self._workspace.window,
            f"{kind or suffix[1:].upper()} (*{suffix})",
        )
        name, _ = QFileDialog.getSaveFileName(window, title, str(self._folder() / f"{stem}{suffix}"), file_filter)
        if not name:
            return None
        path = Path(name if name.lower().endswith(suffix) else name + suffix)
        # The file dialog has asked only about the name as typed.
        if (
            path != Path(name)
            and path.exists()
            and not choose(window, tr("{file} exists.", file=path.name), tr("Replace it?"), [tr("Replace")])
        ):
            return None
        self._workspace.settings.setValue("folder", str(path.parent))
        return path

    def _folder(self) -> Path:
        return Path(str(self._workspace.settings.value("folder") or Path.home()))

    def ask_source(self, title: str) -> Path | None:
        name, _ = QFileDialog.getOpenFileName(self._workspace.window, title, str(self._folder()), _READABLE)
        return Path(name) if name else None

    def _save_to(self, path: Path) -> bool:
        own = self._claim if self._claim and self._claim.path == path.resolve() else None
        claim, clash = own or Claim(path.resolve()), ""
        if own and fingerprint_on_disk(path) not in (None, self._document.fingerprint):
            clash = tr("{file} has been changed on disk since you opened or saved it.", file=path.name)
        if claim.held_by_another():
            clash = clash or tr("{file} is open in another window.", file=path.name)
        remark = tr("Saving under another name keeps both. Overwriting keeps the other as the previous version.")
        save_as, overwrite = tr("Save as…"), tr("Overwrite")
        answer = choose(self._workspace.window, clash, remark, [save_as, overwrite]) if clash else overwrite
        if answer is overwrite:
            with self._workspace.explaining_refusals():
                self._document.mark_saved(path, save_project(self._document.project, path))
                if claim is not own:
                    self.release()
                self._claim = claim
                self.remember(path)
                return True
        if claim is not own:
            claim.release()
        return answer is save_as and self.save_as()

    def remember(self, path: Path) -> None:
        path, settings = path.absolute(), self._workspace.settings
        settings.setValue("recent", [str(each) for each in dict.fromkeys([path, *self.recent()])][:_MOST_RECENT])
        settings.setValue("folder", str(path.parent))

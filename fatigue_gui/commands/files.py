"""New, open, save, and getting unsaved work back."""

from collections.abc import Callable
from contextlib import suppress
from itertools import chain
from pathlib import Path

from PySide6.QtWidgets import QApplication, QFileDialog

from fatigue_core.data.messages import joined, tr, trn
from fatigue_core.data.notices import InputError
from fatigue_core.project.file_format import SUFFIX, Damaged
from fatigue_core.project.journal import Journal, Unsaved, read_journal
from fatigue_core.project.project import Project
from fatigue_core.project.saved_copies import is_lost
from fatigue_core.project.storage import (
    fingerprint_of,
    fingerprint_on_disk,
    is_previous_version,
    load_project,
    load_with_fingerprint,
    save_project,
)
from fatigue_gui.claim import Claim, Holder
from fatigue_gui.commands.workspace import Workspace
from fatigue_gui.dialogs.questions import choose
from fatigue_gui.safekeeping import recovery_trouble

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
        self._workspace.banner.hide()
        self._document.load(project, path, fingerprint, unsaved)
        self._workspace.compared.clear()
        self.release()
        self._claim = Claim(path.resolve()) if path else None
        if self._claim and (holder := self._claim.holder()):
            self._settle_claim(self._claim, holder)
        self._workspace.table.setFocus()

    def _settle_claim(self, claim: Claim, holder: Holder) -> None:
        remedy = tr("Work in one of them, or save under another name.")
        if not holder.is_here:
            explanation = tr(
                "If Gigacycle no longer has it open there, as after a crash, take it over. "
                "Cancel opens it all the same, and saving will ask again."
            )
            if choose(self._workspace.window, holder.statement, explanation, [tr("Take it over")]):
                if claim.take_over():
                    return
                remedy = tr("It is still in use, or its folder cannot be written to. Save under another name.")
        self._workspace.banner.warn(joined([holder.statement, remedy]))

    def release(self) -> None:
        if self._claim:
            self._claim.release()

    def open_project(self, path: Path) -> None:
        copy = self._workspace.safekeeping.copies.file_for(path)
        with suppress(InputError):
            if copy.exists() and is_lost(work := read_journal(copy)) and self._offer(copy, work, was_saved=True):
                return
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
                self._workspace.safekeeping.pictures.look_near(path)
            else:
                self.load(project, path, fingerprint)
                self.remember(path)

    def start(self, path: Path | None, open_path: Callable[[Path], None]) -> None:
        """Whatever becomes of the recovery, `path` is opened."""
        troubles = self._offer_all(asked=False)
        recovered, banner = self._document.path, self._workspace.banner
        if path and not (recovered and recovered.resolve() == path.resolve()):
            open_path(path)
        if troubles:
            banner.warn(joined([*troubles, "" if banner.isHidden() else banner.message.text()], "\n"))

    def offer_unsaved_work(self) -> None:
        if troubles := self._offer_all(asked=True):
            self._workspace.banner.warn(joined(troubles, "\n"))

    def _offer_all(self, asked: bool) -> list[str]:
        """Gives what went wrong. `asked` says that the user is looking for work, so other drives are checked too."""
        safekeeping, troubles, offered = self._workspace.safekeeping, [], False
        copies = safekeeping.copies.files() if asked else []
        for file in chain(safekeeping.abandoned(), copies):
            try:
                work = read_journal(file)
                if file not in copies or is_lost(work):
                    offered = True
                    if self._offer(file, work, was_saved=file in copies):
                        break
            except Exception as error:
                troubles.append(recovery_trouble(file, error))
        if asked and not (offered or troubles):
            self._workspace.status.show_hint(tr("There is no unsaved work to recover."))
        return troubles

    def _offer(self, file: Path, work: Unsaved, was_saved: bool) -> bool:
        """Whether it was recovered."""
        name = work.path.name if work.path else tr("“{series}”, never saved", series=work.project.series[0].title)
        details = trn(
            "{project}: {count} specimen, last changed {time}. Cancel keeps it for later.",
            "{project}: {count} specimens, last changed {time}. Cancel keeps it for later.",
            sum(len(series.specimens) for series in work.project.series),
            project=name,
            time=work.when.strftime("%Y-%m-%d %H:%M"),
        )
        question = tr("Gigacycle ended with unsaved work. Get it back?")
        if was_saved:
            question = tr(
                "What was last saved as {path} is not there. Its drive may have been pulled too early, or is not "
                "connected. Get back the copy that was kept on this PC?",
                path=work.path,
            )
        recover, delete = tr("Recover"), tr("Delete it")
        answer = choose(self._workspace.window, question, details, [recover, delete])
        if answer is delete:
            Journal(file).clear()
        if answer is not recover or not self.may_discard():
            return False
        # The program may have ended just after a save, which is then nobody else's change.
        saved = fingerprint_of(work.project)
        fingerprint = saved if work.path and fingerprint_on_disk(work.path) == saved else work.fingerprint
        self.load(work.project, work.path, fingerprint, unsaved=True)
        if self._workspace.safekeeping.is_safe:
            Journal(file).clear()
        return True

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
        replaced = fingerprint_on_disk(path)
        if own and replaced not in (None, self._document.fingerprint):
            clash = tr("{file} has been changed on disk since you opened or saved it.", file=path.name)
        if holder := claim.holder():
            clash = joined([clash, holder.statement])
        remark = tr("Saving under another name keeps both. Overwriting keeps the other as the previous version.")
        save_as, overwrite = tr("Save as…"), tr("Overwrite")
        answer = choose(self._workspace.window, clash, remark, [save_as, overwrite]) if clash else overwrite
        if answer is overwrite:
            with self._workspace.explaining_refusals():
                fingerprint = save_project(self._document.project, path)
                self._workspace.safekeeping.copies.keep(self._document.project, path, replaced)
                self._document.mark_saved(path, fingerprint)
                self._workspace.safekeeping.pictures.saved()
                if holder and not holder.is_here:
                    claim.take_over()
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

"""The report as it will print, beside its details. All slow work, writing included, is done in the background."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialogButtonBox, QGridLayout, QHBoxLayout, QWidget

from fatigue_core.data.files import write_atomically
from fatigue_core.data.language import catalogue
from fatigue_core.data.messages import tr, trn
from fatigue_core.data.notices import InputError
from fatigue_core.presentation.evaluation import Evaluation, evaluate
from fatigue_core.presentation.report import Contents, build_report, contents_for
from fatigue_core.presentation.sn_figure import Overlay
from fatigue_core.project.project import Project
from fatigue_gui.dialogs.busy import BusyDialog
from fatigue_gui.dialogs.page_preview import PagePreview
from fatigue_gui.dialogs.questions import accepted
from fatigue_gui.dialogs.report_form import ReportForm
from fatigue_gui.export.pages import Pages
from fatigue_gui.jobs.worker import checkpoint
from fatigue_gui.languages import find_language
from fatigue_gui.widgets import label, size_within_screen, waiting

_TYPING_PAUSE_MS = 250


class ReportDialog(BusyDialog):
    """`ask_target` asks where to save. After it closes, `written` is the file, if one was."""

    def __init__(
        self,
        parent: QWidget,
        project: Project,
        form: ReportForm,
        known: list[Evaluation],
        overlays: list[Overlay],
        ask_target: Callable[[], Path | None],
    ) -> None:
        super().__init__(parent, tr("Report"))
        size_within_screen(self, 1120, 860)
        self._project, self.form, self._overlays, self._ask_target = project, form, overlays, ask_target
        self.evaluations = {each.series.key: each for each in known}
        self.written: Path | None = None
        self._contents: Contents | None = None
        self._when_ready: Callable[[Pages], None] | None = None
        self.preview, self.message = PagePreview(), label()
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._prepare)
        form.retyped.connect(self._pause.start)
        form.recomposed.connect(self._recompose)
        form.refused.connect(self._complain)
        self.task.done.connect(self._receive)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        self.save = buttons.addButton(tr("Save PDF…"), QDialogButtonBox.ButtonRole.AcceptRole)
        self.save.clicked.connect(self._save)
        printing = buttons.addButton(tr("Print…"), QDialogButtonBox.ButtonRole.ActionRole)
        printing.setShortcut(QKeySequence.StandardKey.Print)
        printing.clicked.connect(self.print_when_ready)
        form.setFixedWidth(350)
        layout = QGridLayout(self)
        layout.addWidget(form, 0, 0)
        layout.addWidget(self.preview, 0, 1)
        layout.addWidget(self.progress, 1, 0, 1, 2)
        bottom = QHBoxLayout()
        bottom.addWidget(self.message, 1)
        bottom.addWidget(buttons)
        layout.addLayout(bottom, 2, 0, 1, 2)
        self.save.setDefault(True)
        self._prepare()

    def _recompose(self) -> None:
        self._contents = None
        self._prepare()

    def _prepare(self) -> None:
        self._pause.stop()
        project = replace(self._project, report=self.form.settings())
        laboratory, paper = self.form.laboratory(), self.form.paper.currentData()
        chosen = [each for each in project.series if each.key in project.report.series]
        ready, known = self._contents, dict(self.evaluations)
        overlays = self._overlays if len(chosen) == 1 else []

        def work() -> tuple[Contents, Pages]:
            if not chosen:
                raise InputError(tr("Tick at least one series under Contents."))
            language = find_language(project.report.language) if project.report.language else catalogue()
            evaluations = [known.get(each.key) or evaluate(each, checkpoint) for each in chosen]
            contents = ready or contents_for(evaluations, project.report.sections, checkpoint)
            contents = replace(contents, overlays=[each for each in overlays if each.series is not chosen[0]])
            return contents, Pages.of(build_report(contents, project, laboratory, language), paper)

        self._say("" if ready else tr("Working out the design curves and intervals…"))
        self.work(work)

    def _receive(self, result: tuple[Contents, Pages] | Path | InputError) -> None:
        then, self._when_ready = self._when_ready, None
        if isinstance(result, InputError):
            self._complain(str(result))
            self.preview.show_pages(self.preview.pages if self._contents else None)
        elif isinstance(result, Path):
            self.written = result
            self.accept()
        else:
            self._contents, pages = result
            self.evaluations |= {each.series.key: each for each in self._contents.evaluations}
            self.preview.show_pages(pages)
            self._say(trn("{count} page", "{count} pages", len(pages.pages)))
            if then:
                then(pages)

    def _say(self, text: str, role: str = "hint") -> None:
        self.message.setText(text)
        self.message.setProperty("role", role)
        self.message.style().polish(self.message)

    def _complain(self, text: str) -> None:
        self._say(text, "fault")

    def _once_ready(self, then: Callable[[Pages], None]) -> None:
        self._when_ready = then
        if self._pause.isActive() or not self.task.is_busy:
            self._prepare()

    def _save(self) -> None:
        def write(path: Path, pages: Pages) -> Path:
            write_atomically(path, pages.pdf())
            return path

        if path := self._ask_target():
            self._once_ready(lambda pages: self.work(partial(write, path, pages)))

    def print_when_ready(self) -> None:
        self._once_ready(self._print)

    def _print(self, pages: Pages) -> None:
        from PySide6.QtPrintSupport import QPrintDialog, QPrinter

        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setPageSize(pages.paper)
        printer.setFullPage(True)
        printer.setDocName(pages.printout.title)
        if accepted(QPrintDialog(printer, self)):
            ranges = printer.pageRanges()
            numbers = [number for number in range(len(pages.pages)) if ranges.isEmpty() or ranges.contains(number + 1)]
            try:
                with waiting():
                    pages.print_on(printer, numbers)
            except InputError as error:
                self._complain(str(error))
            else:
                self.accept()

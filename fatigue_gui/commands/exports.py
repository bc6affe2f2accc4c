"""The report and the curves of the shown series."""

from collections.abc import Callable
from pathlib import Path

from fatigue_core.files import write_atomically
from fatigue_core.notices import InputError
from fatigue_core.presentation.evaluation import Evaluation
from fatigue_core.presentation.records import curves_csv
from fatigue_core.presentation.report import build_report
from fatigue_core.series import Series
from fatigue_gui.commands.files import FileCommands
from fatigue_gui.commands.workspace import Workspace
from fatigue_gui.export.pdf import render_pdf

_Writer = Callable[[Evaluation], bytes]


class ExportCommands:
    def __init__(self, workspace: Workspace, files: FileCommands) -> None:
        self._workspace, self._files = workspace, files
        self._waiting: list[tuple[Series, Path, _Writer]] = []
        workspace.fits.changed.connect(self._write_if_ready)
        workspace.document.changed.connect(self._write_if_ready)

    def report(self) -> None:
        self._export("Export report", "PDF (*.pdf)", ".pdf", self._report)

    def curves(self) -> None:
        self._export("Export curves", "CSV (*.csv)", ".csv", lambda evaluation: curves_csv([evaluation]))

    def _report(self, evaluation: Evaluation) -> bytes:
        workspace = self._workspace
        return render_pdf(build_report([evaluation], workspace.plots.overlays(), workspace.document.project.log_stress))

    def _export(self, title: str, file_filter: str, suffix: str, writer: _Writer) -> None:
        workspace = self._workspace
        with workspace.explaining_refusals():
            # Running work often ends while the user picks a file name. Otherwise the export waits for it.
            if not workspace.fits.is_busy:
                self._evaluation()
            if path := self._files.ask_target(title, file_filter, suffix):
                self._waiting.append((workspace.document.series, path, writer))
                workspace.status.show_hint(f"{path.name} will be written when the calculation is done.")
                self._write_if_ready()

    def _write_if_ready(self) -> None:
        workspace = self._workspace
        while self._waiting and (self._waiting[0][0] is not workspace.document.series or not workspace.fits.is_busy):
            series, path, writer = self._waiting.pop(0)
            with workspace.explaining_refusals():
                if series is not workspace.document.series:
                    raise InputError(f"{path.name} was not written, as the series changed meanwhile. Export it again.")
                write_atomically(path, writer(self._evaluation()))
                workspace.status.show_hint(f"Written to {path}")

    def _evaluation(self) -> Evaluation:
        evaluation = self._workspace.fits.current(self._workspace.document.series)
        if evaluation is None:
            raise InputError("The curve is outdated, so nothing was exported. Let the fit finish; F5 starts it again.")
        if evaluation.fit is None:
            raise InputError(f"There is no fit to export. {evaluation.refusal}")
        if evaluation.pending:
            raise InputError("The calculation was cancelled, so nothing was exported. F5 finishes it.")
        return evaluation

"""The report and the curves of the shown series."""

from fatigue_core.files import write_atomically
from fatigue_core.notices import InputError
from fatigue_core.presentation.evaluation import Evaluation
from fatigue_core.presentation.records import curves_csv
from fatigue_core.presentation.report import build_report
from fatigue_gui.commands.files import FileCommands
from fatigue_gui.commands.workspace import Workspace
from fatigue_gui.export.pdf import render_pdf


class ExportCommands:
    def __init__(self, workspace: Workspace, files: FileCommands) -> None:
        self._workspace, self._files = workspace, files

    def report(self) -> None:
        workspace = self._workspace
        with workspace.explaining_refusals():
            self._check_up_to_date()
            if path := self._files.ask_target("Export report", "PDF (*.pdf)", ".pdf"):
                log_stress = workspace.document.project.log_stress
                report = build_report([self._evaluation()], workspace.plots.overlays(), log_stress)
                write_atomically(path, render_pdf(report))
                workspace.status.show_hint(f"Report written to {path}")

    def curves(self) -> None:
        with self._workspace.explaining_refusals():
            self._check_up_to_date()
            if path := self._files.ask_target("Export curves", "CSV (*.csv)", ".csv"):
                write_atomically(path, curves_csv([self._evaluation()]))
                self._workspace.status.show_hint(f"Curves written to {path}")

    def _check_up_to_date(self) -> None:
        # A running fit usually ends while the user picks a file name, and is checked again then.
        if not self._workspace.fits.is_busy:
            self._evaluation()

    def _evaluation(self) -> Evaluation:
        evaluation = self._workspace.fits.current(self._workspace.document.series)
        if evaluation is None:
            raise InputError("The curve is outdated, so nothing was exported. Let the fit finish; F5 starts it again.")
        if evaluation.fit is None:
            raise InputError(f"There is no fit to export. {evaluation.refusal}")
        return evaluation

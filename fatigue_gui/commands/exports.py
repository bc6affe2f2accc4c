"""The report, the curves, the figures and the results, on their way out of the window."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QApplication

from fatigue_core.data.files import write_atomically
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.report_settings import ReportSettings
from fatigue_core.presentation.curve_tables import CsvStyle, sheet_csv
from fatigue_core.presentation.evaluation import Evaluation
from fatigue_core.presentation.figure import Figure
from fatigue_core.presentation.records import result_json, result_rows
from fatigue_core.tables.grid import join_rows
from fatigue_core.tables.rows import guarded
from fatigue_gui.commands.files import FileCommands
from fatigue_gui.commands.pictures import PictureCommands
from fatigue_gui.commands.workspace import Workspace
from fatigue_gui.dialogs.questions import accepted
from fatigue_gui.export.letterhead import remember, remembered_laboratory, remembered_paper
from fatigue_gui.export.pictures import figure_file, figure_image
from fatigue_gui.typed import decimal_mark

PICTURE_FORMS = {
    "PNG, 150 dpi": (".png", 150),
    "PNG, 300 dpi": (".png", 300),
    "PNG, 600 dpi": (".png", 600),
    "SVG": (".svg", 96),
    "PDF": (".pdf", 96),
}


class ExportCommands:
    def __init__(self, workspace: Workspace, files: FileCommands, pictures: PictureCommands) -> None:
        self._workspace, self._document, self._files = workspace, workspace.document, files
        self._pictures = pictures

    def report(self, printing: bool = False) -> None:
        from fatigue_gui.dialogs.report_dialog import ReportDialog
        from fatigue_gui.dialogs.report_form import ReportForm

        if not self._pictures.wait_until_added():
            return
        workspace, document = self._workspace, self._document
        project, shown, offered = document.project, document.series.key, self._report_settings()
        form = ReportForm(
            project, offered, remembered_laboratory(workspace.settings), remembered_paper(workspace.settings)
        )
        with workspace.fits.lent() as evaluations:
            ask_target = partial(self._files.ask_target, tr("Save the report"), ".pdf")
            dialog = ReportDialog(workspace.window, project, form, evaluations, workspace.plots.overlays(), ask_target)
            if printing:
                dialog.print_when_ready()
            accepted(dialog)
            evaluations[:] = dialog.evaluations.values()
        remember(workspace.settings, form.laboratory(), form.paper.currentData())
        workspace.compared.clear()
        settings = form.settings()
        document.edit(
            tr("report details"),
            replace(project, report=replace(settings, series=() if settings.series == (shown,) else settings.series)),
        )
        if dialog.written:
            workspace.status.show_hint(tr("Written to {path}", path=dialog.written))

    def _report_settings(self) -> ReportSettings:
        """As saved, with the comparisons just made. The series on screen is always among those covered."""
        saved, shown, compared = self._document.project.report, self._document.series.key, self._workspace.compared
        series = next((keys for keys in (compared.get("series", ()), saved.series) if shown in keys), (shown,))
        made = [name for name, keys in compared.items() if shown in keys]
        return replace(saved, series=series, sections=(*saved.sections, *made))

    def curves(self) -> None:
        from fatigue_gui.dialogs.curve_export import CurveExport

        workspace = self._workspace
        with workspace.explaining_refusals():
            evaluation = self._evaluation(finished=False)
            with workspace.fits.lent() as evaluations:
                dialog = CurveExport(
                    workspace.window,
                    evaluation,
                    workspace.settings,
                    partial(self._files.ask_target, tr("Export curves")),
                )
                if accepted(dialog):
                    evaluations.append(dialog.evaluation)
                    workspace.banner.show_notices([Notice("written", dialog.written, warning=False)])

    def figure(self, form: str) -> None:
        suffix, resolution = PICTURE_FORMS[form]
        with self._workspace.explaining_refusals():
            self._write(tr("Export the figure"), suffix, partial(figure_file, self._figure(), suffix, resolution))

    def copy_figure(self) -> None:
        with self._workspace.explaining_refusals():
            QApplication.clipboard().setImage(figure_image(self._figure(), 200))
            self._workspace.status.show_hint(tr("The figure is on the clipboard."))

    def copy_results(self) -> None:
        with self._workspace.explaining_refusals():
            rows = [[guarded(cell) for cell in row] for row in result_rows(self._evaluation())]
            QApplication.clipboard().setText(join_rows(rows, "\t"))
            self._workspace.status.show_hint(tr("The results are on the clipboard."))

    def copy_model_table(self) -> None:
        with self._workspace.explaining_refusals():
            table = sheet_csv(self._evaluation(), CsvStyle("\t", decimal_mark()))
            QApplication.clipboard().setText(table.decode("utf-8-sig"))
            self._workspace.status.show_hint(tr("The table is on the clipboard."))

    def result(self) -> None:
        with self._workspace.explaining_refusals():
            self._write(tr("Export the full result"), ".json", partial(result_json, self._evaluation()))

    def _write(self, title: str, suffix: str, content: Callable[[], bytes]) -> None:
        if path := self._files.ask_target(title, suffix):
            write_atomically(path, content())
            self._workspace.status.show_hint(tr("Written to {path}", path=path))

    def _figure(self) -> Figure:
        """Specimens without a fit may be exported too."""
        self._current()
        self._workspace.plots.refresh()
        figure, series = self._workspace.plots.shown_figure(), self._document.series
        return (
            replace(figure, x=replace(figure.x, label=tr("{axis}  (simulated data)", axis=figure.x.label)))
            if series.simulated
            else figure
        )

    def _current(self) -> Evaluation:
        evaluation = self._workspace.fits.current(self._document.series)
        if evaluation is None:
            raise InputError(
                tr("The curve is outdated, so nothing was exported. Let the fit finish; F5 starts it again.")
            )
        return evaluation

    def _evaluation(self, finished: bool = True) -> Evaluation:
        evaluation = self._current()
        if evaluation.fit is None:
            raise InputError(tr("There is no fit to export. {reason}", reason=evaluation.refusal))
        if finished and evaluation.pending:
            raise InputError(
                tr("The bounds are not worked out yet. Try again when they are; after Cancel, F5 goes on.")
            )
        return evaluation

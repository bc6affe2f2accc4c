"""Comparing models, and comparing series."""

from fatigue_core.data.messages import tr
from fatigue_gui.commands.workspace import Workspace
from fatigue_gui.dialogs.questions import accepted


class AnalysisCommands:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._document = workspace, workspace.document

    def compare_models(self) -> None:
        from fatigue_gui.dialogs.compare_models import CompareModels

        series = self._document.series
        dialog = CompareModels(self._workspace.window, series)
        chosen = accepted(dialog)
        if dialog.comparison:
            self._workspace.compared["models"] = (series.key,)
        if chosen and dialog.analysis:
            self._document.edit_analysis(tr("choice of model"), **vars(dialog.analysis))

    def compare_series(self) -> None:
        from fatigue_gui.dialogs.compare_series import CompareSeries

        tested = [series for series in self._document.project.series if series.specimens]
        if len(tested) < 2:
            self._workspace.banner.warn(
                tr("A comparison needs two series with results. Add one with Series ▸ New series.")
            )
            return
        shown = self._document.series
        dialog = CompareSeries(self._workspace.window, shown if shown.specimens else tested[0], tested)
        accepted(dialog)
        if dialog.comparison:
            self._workspace.compared["series"] = tuple(
                int(box.currentData()) for box in (dialog.reference, dialog.other)
            )

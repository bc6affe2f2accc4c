"""Every model on one series, ranked, with the choice of one."""

from PySide6.QtWidgets import QDialogButtonBox, QWidget

from fatigue_core.analysis.comparison.ranking import Ranked, Ranking, rank_models
from fatigue_core.data.messages import tr
from fatigue_core.data.series import Series
from fatigue_core.presentation.comparisons import Comparison, of_models, ranking_figure
from fatigue_gui.dialogs.comparison import ComparisonDialog
from fatigue_gui.jobs.worker import checkpoint
from fatigue_gui.theme import current_theme


class CompareModels(ComparisonDialog):
    def __init__(self, parent: QWidget, series: Series) -> None:
        super().__init__(parent, tr("Compare models: {series}", series=series.title))
        self._series = series
        self._ranking: Ranking | None = None
        self._use = self.buttons.addButton(tr("Use the selected model"), QDialogButtonBox.ButtonRole.AcceptRole)
        self._use.setEnabled(False)
        self.table.itemSelectionChanged.connect(self._draw_selected)
        self.table.doubleClicked.connect(self.accept)
        self.start(self._rank)

    def _rank(self) -> Comparison:
        self._ranking = rank_models(self._series, checkpoint)
        return of_models(self._ranking)

    @property
    def selected(self) -> Ranked | None:
        row = self.table.currentRow()
        return self._ranking.ranked[row] if self._ranking and row >= 0 else None

    def show_comparison(self, comparison: Comparison) -> None:
        super().show_comparison(comparison)
        if self._ranking and self._ranking.recommended:
            self.table.selectRow(self._ranking.ranked.index(self._ranking.recommended))
            self.table.setFocus()
            self._use.setEnabled(True)
            self._use.setDefault(True)

    def _draw_selected(self) -> None:
        if self._ranking:
            self.view.show_figure(ranking_figure(self._ranking, self.selected), current_theme())

"""Every model on one series, ranked, with the choice of one."""

from PySide6.QtWidgets import QDialogButtonBox, QWidget

from fatigue_core.analysis.comparison.ranking import Ranked, Ranking, rank_models
from fatigue_core.data.messages import tr
from fatigue_core.data.series import Analysis, Series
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
        self._use_first = self.buttons.addButton("", QDialogButtonBox.ButtonRole.AcceptRole)
        self._use_first.hide()
        self._use_first.pressed.connect(self.table.clearSelection)
        self.table.itemSelectionChanged.connect(self._draw_selected)
        self.table.doubleClicked.connect(self.accept)
        self.start(self._rank)

    def _rank(self) -> Comparison:
        self._ranking = rank_models(self._series, checkpoint)
        return of_models(self._ranking)

    @property
    def selected(self) -> Ranked | None:
        rows = self.table.selectionModel().selectedRows()
        return self._ranking.ranked[rows[0].row()] if self._ranking and rows else None

    @property
    def analysis(self) -> Analysis | None:
        """That of the selected model, or else of the first choice."""
        if self.selected:
            return self.selected.fit.series.analysis
        first = self._ranking and self._ranking.first_choice
        return self._series.analysis.with_model(first.id) if first else None

    def show_comparison(self, comparison: Comparison) -> None:
        super().show_comparison(comparison)
        if self._ranking and self._ranking.recommended:
            self.table.selectRow(self._ranking.ranked.index(self._ranking.recommended))
            self.table.setFocus()
            self._use.setDefault(True)
        if self._ranking and (first := self._ranking.first_choice) and first.id != self._series.analysis.model:
            self._use_first.setText(tr("Use “{model}”", model=first.name))
            self._use_first.show()
            self._use_first.setDefault(True)

    def _draw_selected(self) -> None:
        self._use.setEnabled(self.selected is not None)
        if self._ranking:
            self.view.show_figure(ranking_figure(self._ranking, self.selected), current_theme())

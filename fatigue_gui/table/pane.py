"""The left part of the window: a tab for each series over its table."""

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtWidgets import QHBoxLayout, QTabBar, QToolButton, QVBoxLayout, QWidget

from fatigue_core.data.messages import tr
from fatigue_core.models import faults_for
from fatigue_gui.document import Document
from fatigue_gui.table.model import remark_on
from fatigue_gui.table.view import SpecimenTable
from fatigue_gui.widgets import TabList, label, menu_text, tooltip

_LEAST_TAB_WIDTH = 110


class _SeriesTabs(QTabBar):
    def minimumTabSizeHint(self, index: int) -> QSize:
        """Tabs scroll before their names shrink to a letter."""
        return self.tabSizeHint(index).boundedTo(QSize(_LEAST_TAB_WIDTH, self.tabSizeHint(index).height()))


class TablePane(QWidget):
    def __init__(self, document: Document, footer: QWidget) -> None:
        super().__init__()
        self._document = document
        self.table = SpecimenTable(document)
        self.tabs = _SeriesTabs()
        self.tabs.setAccessibleName(tr("Series"))
        self.tabs.setExpanding(False)
        self.tabs.setElideMode(Qt.TextElideMode.ElideRight)
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.tabs.currentChanged.connect(self._choose)
        self.add_button, self.details_button = QToolButton(), QToolButton()
        self.remark = label(role="fault")
        self.remark.setContentsMargins(8, 4, 8, 4)

        top = QHBoxLayout()
        top.addWidget(self.tabs)
        top.addWidget(TabList(self.tabs, tr("All series")))
        top.addWidget(self.add_button)
        top.addStretch()
        top.addWidget(self.details_button)
        for button in (self.add_button, self.details_button):
            button.setAutoRaise(True)
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        layout = self._layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(top)
        layout.addWidget(self.table, 1)
        layout.addWidget(self.remark)
        layout.addWidget(footer)
        self.setFocusProxy(self.table)
        document.changed.connect(self._follow)
        self.table.selection_moved.connect(self._explain_row)
        self._follow()
        self._explain_row()

    def add_under_table(self, widget: QWidget) -> None:
        self._layout.insertWidget(self._layout.indexOf(self.remark) + 1, widget)

    def _choose(self, index: int) -> None:
        self.table.commit_edit()
        self._document.select(self._document.project.series[index].key)

    def _follow(self) -> None:
        all_series = self._document.project.series
        # With scroll buttons allowed, a single tab is given room for them.
        self.tabs.setUsesScrollButtons(len(all_series) > 1)
        # A visible bar lays all its tabs out anew for each one added.
        in_bulk = self.tabs.isVisible() and self.tabs.count() != len(all_series)
        self.tabs.setHidden(in_bulk)
        with QSignalBlocker(self.tabs):
            while self.tabs.count() > len(all_series):
                self.tabs.removeTab(self.tabs.count() - 1)
            for index, series in enumerate(all_series):
                if index == self.tabs.count():
                    self.tabs.addTab("")
                if self.tabs.tabText(index) != menu_text(series.title):
                    self.tabs.setTabText(index, menu_text(series.title))
                self.tabs.setTabToolTip(index, tooltip(f"{series.title}\n{series.source}".strip()))
                if series is self._document.series:
                    self.tabs.setCurrentIndex(index)
        self.tabs.show()

    def _explain_row(self) -> None:
        """The reason for a marked row, without having to hover: the current row's, else the first bad one's."""
        model = self.table.specimens
        current = model.specimen_at(self.table.currentIndex().row())
        if not (current and remark_on(current, model.series)):
            current = next(
                (each for each in model.series.specimens if faults_for(each, model.series) and not each.excluded), None
            )
        name = current.specimen if current and current.specimen else tr("A row")
        self.remark.setText(f"{name}: {remark_on(current, model.series)}"[:300] if current else "")
        self.remark.setVisible(current is not None)

"""The middle of the window: the S-N plot and the model's own figures, or a welcome while there is nothing to draw."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QTabBar, QVBoxLayout, QWidget

from fatigue_core.data.formatting import rounded
from fatigue_core.data.messages import tr
from fatigue_core.data.series import Series
from fatigue_core.models import as_fitted
from fatigue_core.presentation.evaluation import Evaluation
from fatigue_core.presentation.figure import Figure, Points
from fatigue_core.presentation.results import probability_text
from fatigue_core.presentation.sn_figure import Overlay, curves_title, sn_figure
from fatigue_core.presentation.views import plotted_specimens
from fatigue_gui.document import Document
from fatigue_gui.jobs.fits import Fits
from fatigue_gui.panels.read_off import ReadOff
from fatigue_gui.panels.welcome import Welcome
from fatigue_gui.plots.live_view import LiveView
from fatigue_gui.theme import current_theme
from fatigue_gui.widgets import TabList, label, menu_text, scrolling


class PlotPane(QWidget):
    def __init__(self, document: Document, fits: Fits) -> None:
        super().__init__()
        self._document, self._fits = document, fits
        self.pinned: Evaluation | None = None
        self._figures: tuple[Figure, ...] = ()
        self._shown_key: int | None = None
        self._seen_keys: set[int] = set()
        self._selected: list[int] = []
        self._points: tuple[Series | None, list[Points]] = None, []
        self.tabs = QTabBar()
        self.tabs.setAccessibleName(tr("Figures"))
        self.tabs.setExpanding(False)
        self.tabs.addTab(tr("S-N"))
        self.tabs.currentChanged.connect(self._draw)
        self.sn_view = LiveView(self._describe_sn_place)
        self.figure_view = LiveView(lambda x, y: f"{rounded(x)}, {rounded(y)}")
        self.views = (self.sn_view, self.figure_view)
        self.welcome = Welcome()
        self.caption = label(role="hint")
        self.caption.setContentsMargins(10, 4, 10, 4)
        self.read_off = ReadOff(document, fits)
        self._stack = QStackedWidget()
        self._invitation = scrolling(self.welcome)
        for page in (self._invitation, *self.views):
            self._stack.addWidget(page)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        top = QHBoxLayout()
        top.addWidget(self.tabs, 1)
        top.addWidget(TabList(self.tabs, tr("All figures")))
        layout.addLayout(top)
        layout.addWidget(self._stack, 1)
        layout.addWidget(self.caption)
        layout.addWidget(self.read_off)
        document.replaced.connect(self._forget)

    def _forget(self) -> None:
        self.pinned, self._shown_key = None, None
        self._seen_keys.clear()

    def overlays(self) -> list[Overlay]:
        """The other series that the user has laid over this one."""
        project = self._document.project
        return [
            Overlay(series.title, series, evaluation.curves if (evaluation := self._fits.current(series)) else ())
            for series in project.series
            if series.key in project.overlays and series is not self._document.series
        ]

    def pin(self, wanted: bool) -> None:
        self.pinned = self._fits.current(self._document.series) if wanted else None
        self.refresh()

    def shown_figure(self) -> Figure:
        return self.views[self.tabs.currentIndex() > 0].as_shown()

    def show_all(self) -> None:
        for view in self.views:
            view.show_all()

    def ring(self, specimens: list[int]) -> None:
        if specimens != self._selected:
            self._selected = specimens
            for view in self.views:
                view.ring(specimens)

    def refresh(self) -> None:
        series = self._document.series
        if series.key != self._shown_key:
            self._shown_key, self.sn_view.zoomed = series.key, False
        if series.key not in self._seen_keys:
            # A new series opens on its leading figure. Between known ones the tab stays, to compare them.
            self._seen_keys.add(series.key)
            self._set_tabs([tr("S-N")], 0)
        evaluation = self._fits.latest(series)
        self._figures = (*evaluation.figures, *evaluation.diagnostics) if evaluation else ()
        titles = [curves_title(as_fitted(series)), *(menu_text(figure.tab) for figure in self._figures)]
        leads = bool(evaluation and evaluation.leads_with_own_figure)
        if titles != [self.tabs.tabText(index) for index in range(self.tabs.count())]:
            chosen = self.tabs.tabText(self.tabs.currentIndex())
            self._set_tabs(titles, 1 if leads else titles.index(chosen) if chosen in titles else 0)
        self._draw()
        self.read_off.refresh()

    def _set_tabs(self, titles: list[str], current: int) -> None:
        with QSignalBlocker(self.tabs):
            while self.tabs.count():
                self.tabs.removeTab(0)
            for title in titles:
                self.tabs.addTab(title)
            self.tabs.setCurrentIndex(current)

    def _draw(self) -> None:
        series, index = self._document.series, self.tabs.currentIndex()
        if index > 0:
            figure = self._figures[index - 1]
            self.figure_view.show_figure(figure if self._fits.current(series) else figure.faded(), current_theme())
            self._stack.setCurrentWidget(self.figure_view)
            self.caption.setText(figure.caption)
        else:
            overlays = self.overlays()
            if self.pinned and self.pinned.fit:
                name = tr("pinned: {model}", model=self.pinned.fit.model.name)
                overlays.append(Overlay(name, self.pinned.series, self.pinned.curves, with_points=False))
            if self._points[0] is not series:
                self._points = series, plotted_specimens(series)
            log_stress = self._document.project.log_stress
            figure = sn_figure(series, self._fits.latest(series), overlays, log_stress, self._points[1])
            self.sn_view.show_figure(figure, current_theme())
            self._stack.setCurrentWidget(self.sn_view if figure.points or figure.traces else self._invitation)
        self.caption.setVisible(index > 0)
        self.read_off.setVisible(self._stack.currentWidget() is self.sn_view)
        self.views[index > 0].ring(self._selected)

    def _describe_sn_place(self, cycles: float, stress: float) -> str:
        series = self._document.series
        evaluation = self._fits.current(series)
        level = (evaluation.plotted if evaluation else as_fitted(series)).stress_text(stress)
        if evaluation and evaluation.fit and stress > 0:
            reading = evaluation.fit.probability(stress, cycles)
            if reading.probability is not None:
                return tr(
                    "{stress}, {cycles:3} cycles: failure probability {probability}",
                    stress=level,
                    cycles=cycles,
                    probability=probability_text(reading),
                )
        return tr("{stress}, {cycles:3} cycles", stress=level, cycles=cycles)

"""The main window: it wires the table, the plot and the panels to one document."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QSettings, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QMainWindow, QVBoxLayout, QWidget

from fatigue_core.data.messages import tr
from fatigue_gui.commands.workspace import Workspace
from fatigue_gui.document import Document
from fatigue_gui.jobs.fits import Fits
from fatigue_gui.jobs.worker import WINDOW_AT_WORK
from fatigue_gui.menus import Menus
from fatigue_gui.panels.banner import Banner
from fatigue_gui.panels.next_specimen import NextSpecimen
from fatigue_gui.panels.panes import Panes
from fatigue_gui.panels.side_pane import SidePane
from fatigue_gui.panels.status_bar import StatusBar
from fatigue_gui.plots.pane import PlotPane
from fatigue_gui.redraw import Redraw
from fatigue_gui.safekeeping import Safekeeping
from fatigue_gui.table.pane import TablePane
from fatigue_gui.theme import apply_theme, icon


class MainWindow(QMainWindow):
    def __init__(self, settings: QSettings, recovery_folder: Path) -> None:
        super().__init__()
        self._settings = settings
        apply_theme(str(settings.value("theme", "system")))
        self.document = Document(self)
        self.safekeeping = Safekeeping(self.document, recovery_folder)
        self.fits = Fits(self.document)
        self.next_specimen = NextSpecimen(self.document, self.fits)
        self.table_pane = TablePane(self.document, self.next_specimen)
        self.table = self.table_pane.table
        self.plots = PlotPane(self.document, self.fits)
        self.side = SidePane(self.document, self.fits)
        self.panes = Panes(self.table_pane, self.plots, self.side, settings)
        self.banner = Banner()
        self.status = StatusBar(self.document, self.fits)
        workspace = Workspace(
            self, self.document, self.fits, self.table, self.plots, self.banner, self.status, settings, self.safekeeping
        )
        self.menus = Menus(self, workspace, self._set_theme)
        self.table_pane.add_under_table(self.menus.following.strip)
        self.redraw = Redraw(self, self._refresh_plots, self._refresh_panels)
        self._lay_out()
        self._connect()
        self.menus.draw_icons()
        self.setWindowIcon(icon("gigacycle"))
        self.setAcceptDrops(True)
        self.fits.refit()
        self.table.setFocus()

    def start(self, path: Path | None) -> None:
        self.menus.files.start(path, self.menus.imports.open_path)

    def _lay_out(self) -> None:
        central = QWidget()
        layout = QVBoxLayout(central)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.banner)
        layout.addWidget(self.panes, 1)
        self.setCentralWidget(central)
        self.setStatusBar(self.status)
        self.table_pane.add_button.setDefaultAction(self.menus.actions["add"])
        self.table_pane.details_button.setDefaultAction(self.menus.actions["settings"])

        screen = self.screen().availableGeometry()
        self.resize(min(screen.width(), 1440), min(screen.height(), 860))
        self.next_specimen.toggle.setChecked(self._settings.value("advice", screen.height() > 600, bool) is True)
        if isinstance(geometry := self._settings.value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        elif screen.width() <= 1440:
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def _connect(self) -> None:
        menus, plots = self.menus, self.plots
        self.document.changed.connect(self.redraw.later)
        self.document.changed.connect(self._show_state)
        self.document.saved_state_changed.connect(self._show_state)
        self.fits.changed.connect(self._show_state)
        self.fits.changed.connect(self.redraw.soon)
        self.fits.refined.connect(self.redraw.later)
        self.table.selection_moved.connect(self._ring_selection)
        self.table.specimens.exclusion_wanted.connect(menus.specimens.exclude, Qt.ConnectionType.QueuedConnection)
        self.table_pane.tabs.tabBarDoubleClicked.connect(menus.actions["settings"].trigger)
        for view in plots.views:
            view.specimens_clicked.connect(self.table.select_specimens)
            view.hovered.connect(self.status.show_hint)
        plots.welcome.paste_wanted.connect(menus.specimens.paste)
        plots.welcome.open_wanted.connect(menus.actions["import"].trigger)
        plots.welcome.example_wanted.connect(menus.imports.open_example)
        self.next_specimen.started.connect(self.table.go_to_last_cycles)
        menus.actions["start"].triggered.connect(self.next_specimen.start_row)
        self.safekeeping.warning_changed.connect(self.banner.keep_warning)
        self.side.model.refused.connect(self.banner.warn)
        self.side.model.picked.connect(lambda: self.table.setFocus())
        self.table.hint_wanted.connect(self.status.show_hint)
        self.side.model.compare.clicked.connect(menus.actions["compare"].trigger)
        self.side.results.notices.specimens_wanted.connect(self.table.select_specimens)
        self.side.results.notices.specimens_wanted.connect(lambda: self.table.setFocus())
        menus.actions["literature"].triggered.connect(lambda: self.side.parameters_toggle.setChecked(True))
        menus.actions["layout"].triggered.connect(self.panes.reset)
        self.side.parameters.refused.connect(self.banner.warn)
        QShortcut(QKeySequence("F6"), self, self._focus_next_pane)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_theme)

    def _show_state(self) -> None:
        path = self.document.path
        name = path.stem if path else tr("Untitled")
        self.setWindowTitle(f"{name}[*] – Gigacycle")
        self.setWindowModified(self.document.is_modified)
        self.status.refresh()
        self.menus.refresh()

    def _refresh_plots(self) -> None:
        # First, since the progress bar paints at once whatever else has changed.
        self.status.refresh()
        self.panes.share_out()
        self.plots.refresh()
        self.plots.ring(self.table.selected_block()[0])

    def _refresh_panels(self) -> None:
        self.side.refresh()
        self.next_specimen.refresh()
        self._ring_selection()

    def _ring_selection(self) -> None:
        if not self.redraw.is_due:
            self.plots.ring(self.table.selected_block()[0])

    def _set_theme(self, name: str) -> None:
        self._settings.setValue("theme", name)
        self._follow_theme()

    def _follow_theme(self) -> None:
        apply_theme(str(self._settings.value("theme", "system")))
        self.menus.draw_icons()
        self.redraw.soon()

    def _focus_next_pane(self) -> None:
        focused = QApplication.focusWidget()
        if focused and self.table_pane.isAncestorOf(focused):
            self.side.setFocus()
        elif focused and self.side.isAncestorOf(focused) and self.plots.read_off.isVisible():
            self.plots.read_off.stress.setFocus()
        else:
            self.table.setFocus()

    def event(self, event: QEvent) -> bool:
        if event.type() != QEvent.Type.UpdateRequest:
            return super().event(event)
        with WINDOW_AT_WORK:
            return super().event(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.table.commit_edit()
        for url in event.mimeData().urls():
            if url.isLocalFile():
                # Later, or the program that the file is dragged from would hang while a dialog is open.
                QTimer.singleShot(0, self, partial(self.menus.imports.drop, Path(url.toLocalFile())))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.menus.pictures.may_close(self.menus.files.may_discard):
            event.ignore()
            return
        self._settings.setValue("geometry", self.saveGeometry())
        self._settings.setValue("advice", self.next_specimen.toggle.isChecked())
        self.redraw.stop()
        self.menus.following.follower.shut_down()
        self.fits.shut_down()
        self.safekeeping.close()
        self.menus.files.release()
        event.accept()

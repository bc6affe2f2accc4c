"""The parts of the window that commands act on."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication, QWidget

from fatigue_core.data.notices import InputError
from fatigue_gui.document import Document
from fatigue_gui.jobs.fits import Fits
from fatigue_gui.panels.banner import Banner
from fatigue_gui.panels.status_bar import StatusBar
from fatigue_gui.plots.pane import PlotPane
from fatigue_gui.safekeeping import Safekeeping
from fatigue_gui.table.view import SpecimenTable
from fatigue_gui.widgets import EntryBox


@dataclass(frozen=True)
class Workspace:
    window: QWidget
    document: Document
    fits: Fits
    table: SpecimenTable
    plots: PlotPane
    banner: Banner
    status: StatusBar
    settings: QSettings
    safekeeping: Safekeeping
    # The keys of the series in each comparison made, by report section: the report offers to include them.
    compared: dict[str, tuple[int, ...]] = field(default_factory=dict)

    def commit_typing(self) -> None:
        """Take over a half-typed cell or field, which a shortcut would otherwise pass by."""
        self.table.commit_edit()
        if isinstance(focused := QApplication.focusWidget(), EntryBox):
            focused.editingFinished.emit()

    @contextmanager
    def explaining_refusals(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.banner.warn(str(error))

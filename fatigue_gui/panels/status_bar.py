"""The count of specimens, the progress of a long fit, and whether the project is saved."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar, QToolButton

from fatigue_core.data.messages import tr
from fatigue_core.presentation.results import census
from fatigue_gui.document import Document
from fatigue_gui.jobs.fits import Fits
from fatigue_gui.widgets import label

# Shorter fits finish before a progress bar could be read.
_PROGRESS_AFTER_MS = 250
_HINT_MS = 6000


class StatusBar(QStatusBar):
    def __init__(self, document: Document, fits: Fits) -> None:
        super().__init__()
        self._document, self._fits = document, fits
        self.census, self.hint, self.saved = label(wrap=False), label(role="hint", wrap=False), label(wrap=False)
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.activity = label(tr("Fitting"), wrap=False)
        self.progress = QProgressBar()
        self.progress.setAccessibleName(tr("Progress"))
        self.progress.setFixedWidth(110)
        self.progress.setTextVisible(False)
        self.cancel = QToolButton()
        self.cancel.setText(tr("Cancel"))
        self.cancel.setFixedHeight(20)
        self.cancel.clicked.connect(fits.cancel)
        self.setSizeGripEnabled(False)
        self.setContentsMargins(6, 0, 8, 0)
        self.setFixedHeight(26)
        self.addPermanentWidget(self.census)
        self.addPermanentWidget(self.hint, 1)
        for widget in (self.activity, self.progress, self.cancel, self.saved):
            self.addPermanentWidget(widget)
        self._delay = QTimer(self, singleShot=True, interval=_PROGRESS_AFTER_MS)
        self._delay.timeout.connect(lambda: self._show_progress(True))
        self._hint_timer = QTimer(self, singleShot=True, interval=_HINT_MS)
        self._hint_timer.timeout.connect(self.hint.clear)
        fits.progressed.connect(self._advance)
        self._show_progress(False)

    def show_hint(self, text: str) -> None:
        self.hint.setText(text)
        self._hint_timer.start()

    def refresh(self) -> None:
        document = self._document
        self.census.setText(census(document.series))
        self.saved.setText(tr("Not saved") if document.is_modified else tr("Saved") if document.path else "")
        if self.activity.text() != self._fits.activity:
            self.activity.setText(self._fits.activity)
            self.progress.setRange(0, 0)
        if not self._fits.is_busy:
            self._delay.stop()
            self._show_progress(False)
        elif not self._delay.isActive():
            self._delay.start()

    def _advance(self, done: float) -> None:
        self.progress.setRange(0, 100)
        self.progress.setValue(round(100 * done))

    def _show_progress(self, visible: bool) -> None:
        for widget in (self.activity, self.progress, self.cancel):
            widget.setVisible(visible)

"""Every model as a card under its job. One click chooses it."""

from functools import partial
from html import escape

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDialogButtonBox, QHBoxLayout, QLabel, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.script_hints import without_hints
from fatigue_core.data.series import Series
from fatigue_core.models.contract import Model
from fatigue_core.presentation.jobs import jobs, readiness, sketch_of
from fatigue_core.presentation.notices import first_sentence
from fatigue_gui.dialogs.busy import BusyDialog
from fatigue_gui.jobs.worker import checkpoint
from fatigue_gui.theme import current_theme, drawn
from fatigue_gui.widgets import label, scrolling, size_within_screen, tooltip


class ModelChooser(BusyDialog):
    def __init__(self, parent: QWidget, series: Series) -> None:
        super().__init__(parent, tr("Choose a model"))
        size_within_screen(self, 1200, 600)
        self._series, self.chosen = series, series.analysis.model
        self.cards: dict[str, _Card] = {}
        content = QWidget()
        columns, every = QHBoxLayout(content), jobs()
        columns.setContentsMargins(0, 0, 0, 0)
        # The small jobs share the first column.
        for column_jobs in (every[:-2], every[-2:-1], every[-1:]):
            column = QVBoxLayout()
            column.setSpacing(3)
            for job in column_jobs:
                column.addWidget(label(job.title, "heading"))
                for model in job.models:
                    card = self.cards[model.id] = _Card(model, model.id == self.chosen)
                    card.clicked.connect(partial(self._choose, model.id))
                    column.addWidget(card)
            column.addStretch()
            columns.addLayout(column, 1)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(scrolling(content))
        layout.addWidget(buttons)
        self.cards[self.chosen].setFocus()
        self._waiting = list(self.cards.values())
        self.task.done.connect(self._receive)
        self._try_next()

    def _try_next(self) -> None:
        if self._waiting:
            self.task.start(self.windowTitle(), partial(readiness, self._waiting[0].model, self._series, checkpoint))

    def _receive(self, answer: str | InputError) -> None:
        self._waiting.pop(0).show_readiness(without_hints(str(answer)), isinstance(answer, InputError))
        self._try_next()

    def _choose(self, model_id: str) -> None:
        self.chosen = model_id
        self.accept()


class _Card(QPushButton):
    def __init__(self, model: Model, is_current: bool) -> None:
        super().__init__()
        self.setCheckable(True)
        self.setChecked(is_current)
        self.model = model
        self.setProperty("role", "card")
        self.setAccessibleName(model.name)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        sketch = QLabel()
        sketch.setPixmap(drawn(_svg(model), QSize(60, 44), self.devicePixelRatio()))
        sketch.setFixedSize(60, 44)
        self.words = label(rich=True)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(6, 3, 6, 3)
        for widget in (sketch, self.words):
            widget.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            layout.addWidget(widget)
        self._write("…", current_theme().muted)

    def show_readiness(self, text: str, is_need: bool) -> None:
        self._write(first_sentence(text), current_theme().warning if is_need else current_theme().accent)
        self.setToolTip(tooltip(text if is_need else ""))
        self.setAccessibleDescription(text)

    def _write(self, status: str, colour: str) -> None:
        self.words.setText(
            f'<b>{escape(self.model.name)}</b><div style="font-size:11px">{escape(self.model.use)}<br>'
            f'<span style="color:{colour}">{escape(status)}</span></div>'
        )


def _svg(model: Model) -> str:
    theme, (main, pale) = current_theme(), sketch_of(model)
    strokes = (("M2 2 V42 H58", theme.rule, 1), (pale, theme.muted, 0.7), (main, theme.accent, 2))
    paths = "".join(
        f'<path d="{path}" stroke="{colour}" stroke-width="{width}"/>' for path, colour, width in strokes if path
    )
    return f'<svg viewBox="0 0 60 44" fill="none" stroke-linejoin="round">{paths}</svg>'

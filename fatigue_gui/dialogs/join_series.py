"""Which series to join into one for the mean-stress model, and at which ratio each was tested."""

import re
from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QLineEdit, QScrollArea, QVBoxLayout, QWidget

from fatigue_core.analysis.joining import joined_series, lacks_ratio
from fatigue_core.data.formatting import exact
from fatigue_core.data.load_cycle import ratio_in
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.series import Series
from fatigue_gui.dialogs.questions import ok_or_cancel
from fatigue_gui.typed import typed_number
from fatigue_gui.widgets import label, menu_text, text_field


class JoinSeries(QDialog):
    """`series` is the joined series once the dialog is accepted."""

    def __init__(self, parent: QWidget, offered: Sequence[Series]) -> None:
        super().__init__(parent)
        self.series: Series | None = None
        self.setWindowTitle(tr("Join series"))
        self.setMinimumWidth(460)
        self.rows: list[tuple[Series, QCheckBox, QLineEdit]] = []
        content, scroll = QWidget(), QScrollArea()
        form = QFormLayout(content)
        form.addRow(label(tr("Series"), "heading"), label(tr("Stress ratio R"), "heading"))
        for series in offered:
            box = QCheckBox(menu_text(series.title[:50]))
            box.setChecked(True)
            is_needed = lacks_ratio(replace(series, conditions={}))
            # A series named "R = 0.1" has said it already.
            stated = next((each for each in (series.conditions.get("stress_ratio", ""), _named(series)) if each), "")
            ratio = ratio_in(stated) if is_needed else None
            field = text_field(
                tr("Stress ratio of {series}", series=series.title), "" if ratio is None else exact(ratio)
            )
            field.setPlaceholderText(tr("e.g. −1") if is_needed else tr("as in its table"))
            field.setEnabled(is_needed)
            form.addRow(box, field)
            self.rows.append((series, box, field))
        scroll.setWidget(content)
        scroll.setWidgetResizable(True)
        self.fault = label(role="fault")
        layout = QVBoxLayout(self)
        layout.addWidget(label(tr("Makes one new series of these, for the Haigh diagram. They stay as they are.")))
        for widget in (scroll, self.fault, ok_or_cancel(self)):
            layout.addWidget(widget)

    def accept(self) -> None:
        try:
            self.series = joined_series(
                [_at(series, field.text()) for series, box, field in self.rows if box.isChecked()]
            )
        except InputError as error:
            self.fault.setText(str(error))
            return
        super().accept()


def _named(series: Series) -> str:
    found = re.search(r"\bR\s*=\s*([-−+]?\d+(?:[.,]\d+)?)", series.name)
    return found[1] if found else ""


def _at(series: Series, text: str) -> Series:
    ratio = exact(typed_number(text)) if text.strip() else ""
    return replace(series, conditions={**series.conditions, "stress_ratio": ratio})

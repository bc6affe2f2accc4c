"""Asks which specimen each picture shows, where a drop does not say so."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QStringListModel, Qt
from PySide6.QtWidgets import QDialog, QHeaderView, QTableWidget, QTableWidgetItem, QVBoxLayout, QWidget

from fatigue_core.data.messages import tr
from fatigue_core.data.series import Series
from fatigue_core.presentation.photographs import specimen_line
from fatigue_gui.dialogs.questions import ok_or_cancel
from fatigue_gui.widgets import ChoiceBox, label, size_within_screen, tooltip


class AssignDialog(QDialog):
    def __init__(self, parent: QWidget, series: Series, files: Sequence[Path], rows: Sequence[int | None]) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Assign pictures"))
        size_within_screen(self, 760, min(170 + 30 * len(files), 560))
        self._files = files
        choices = [tr("Leave out"), *(specimen_line(series, row) for row in range(len(series.specimens)))]
        model, table = QStringListModel(choices, self), QTableWidget(len(files), 2)
        table.setAccessibleName(tr("Pictures"))
        table.setHorizontalHeaderLabels([tr("File"), tr("Specimen")])
        table.setTabKeyNavigation(False)
        table.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        table.setWordWrap(False)
        table.verticalHeader().hide()
        table.setColumnWidth(0, 260)
        table.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self.boxes = [ChoiceBox(file.name, {}) for file in files]
        for number, (file, row, box) in enumerate(zip(files, rows, self.boxes, strict=True)):
            item = QTableWidgetItem(file.name)
            item.setFlags(Qt.ItemFlag.ItemIsEnabled)
            item.setToolTip(tooltip(str(file)))
            box.setModel(model)
            box.setCurrentIndex(0 if row is None else row + 1)
            box.activated.connect(self._count)
            table.setItem(number, 0, item)
            table.setCellWidget(number, 1, box)
        self.left_out = label(role="fault")
        layout = QVBoxLayout(self)
        layout.addWidget(label(tr("Which specimen does each picture show? An ID in a file’s name is proposed.")))
        layout.addWidget(table, 1)
        layout.addWidget(self.left_out)
        layout.addWidget(ok_or_cancel(self))
        self._count()

    def _count(self) -> None:
        names = [file.name for file, box in zip(self._files, self.boxes, strict=True) if not box.currentIndex()]
        self.left_out.setText(tr("Left out: {files:3}", files=names) if names else "")

    def chosen(self) -> list[tuple[Path, int]]:
        rows = (box.currentIndex() - 1 for box in self.boxes)
        return [(file, row) for file, row in zip(self._files, rows, strict=True) if row >= 0]

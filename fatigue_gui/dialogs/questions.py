"""Short questions to the user."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QMessageBox, QVBoxLayout, QWidget

from fatigue_gui.widgets import label


def choose(parent: QWidget, question: str, explanation: str, answers: Sequence[str]) -> str | None:
    """One of the answers, of which the first is the default; None for Cancel."""
    box = QMessageBox(QMessageBox.Icon.Question, "Gigacycle", f"{question}\n\n{explanation}", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(buttons[0])
    box.exec()
    box.deleteLater()
    return next(
        (answer for answer, button in zip(answers, buttons, strict=True) if box.clickedButton() is button), None
    )


def ask_text(parent: QWidget, title: str, question: str, proposal: str = "") -> str | None:
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setMinimumWidth(400)
    field = QLineEdit(proposal)
    field.setAccessibleName(title)
    field.selectAll()
    layout = QVBoxLayout(dialog)
    layout.addWidget(label(question))
    layout.addWidget(field)
    layout.addWidget(ok_or_cancel(dialog))
    return field.text().strip() if accepted(dialog) else None


def ok_or_cancel(dialog: QDialog) -> QDialogButtonBox:
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


def accepted(dialog: QDialog) -> bool:
    """Run the dialog. Its fields can be read until control returns to the event loop."""
    result = dialog.exec()
    dialog.deleteLater()
    return result == QDialog.DialogCode.Accepted

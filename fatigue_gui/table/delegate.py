"""The editors of the table's cells."""

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from fatigue_core.data.language import in_english
from fatigue_core.data.messages import tr
from fatigue_gui.table.model import Index, SpecimenModel

ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_USUAL_ORIGINS = (tr("surface"), tr("internal"), tr("inclusion"), tr("non-defect"), tr("pore"))


class SpecimenDelegate(QStyledItemDelegate):
    entered = Signal()

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model = index.model()
        if not isinstance(model, SpecimenModel) or model.columns[index.column()] != "origin":
            editor = QLineEdit(parent)
            editor.setAlignment(index.data(Qt.ItemDataRole.TextAlignmentRole))
            return editor
        origins = QComboBox(parent)
        origins.setEditable(True)
        used = [specimen.origin for specimen in model.series.specimens if specimen.origin]
        # One origin under two names would count as two.
        usual = [word for word in _USUAL_ORIGINS if in_english(word) not in used]
        origins.addItems(list(dict.fromkeys([*used, *usual])))
        return origins

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        field = _text_field(editor)
        # The table refreshes as fits arrive, which must not undo the typing.
        if not field.isModified():
            field.setText(index.data(Qt.ItemDataRole.EditRole) or "")
            field.selectAll()

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        model.setData(index, _text_field(editor).text())

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        # Qt commits on Enter only later, by which time a quick typist's next digits are in the old cell.
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and event.key() in ENTER_KEYS:
            self.commitData.emit(editor)
            self.closeEditor.emit(editor, QStyledItemDelegate.EndEditHint.NoHint)
            self.entered.emit()
            return True
        return super().eventFilter(editor, event)


def _text_field(editor: QWidget) -> QLineEdit:
    field = editor.lineEdit() if isinstance(editor, QComboBox) else editor
    assert isinstance(field, QLineEdit)
    return field

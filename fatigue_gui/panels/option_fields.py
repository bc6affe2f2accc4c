"""The input field for each kind of option that a model can declare."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtWidgets import QPushButton, QWidget

from fatigue_core.data.formatting import echoed_stress
from fatigue_core.data.messages import quoted, tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.series import Series
from fatigue_core.data.units import per_unit
from fatigue_core.models.declaration import Choice, Number, NumberTable, Option, OriginMap
from fatigue_gui.dialogs.number_table import NumberTableDialog
from fatigue_gui.dialogs.questions import accepted
from fatigue_gui.typed import locale_free
from fatigue_gui.widgets import ChoiceBox, EntryBox

# Takes an option and its new text.
Setter = Callable[[Option, str], None]
_COUNTS_AS = {
    "surface": tr("counts as surface"),
    "internal": tr("counts as internal"),
    "unknown": tr("counts as unknown"),
}


@dataclass(frozen=True)
class Field:
    label: str
    widget: QWidget
    # Shows the option's text in the widget.
    show: Callable[[str], None]


def origin_words(series: Series) -> list[str]:
    return series.origins[:12]


def field_label(option: Option, series: Series) -> str:
    return per_unit(option.label, option.unit_in(series) if isinstance(option, Number) else "")


def fields_for(option: Option, series: Series, current: Callable[[], str], change: Setter) -> list[Field]:
    if isinstance(option, Choice):
        if len(option.choices) == 1:
            return []
        box = ChoiceBox(option.label, option.choices)
        box.chosen.connect(lambda value: change(option, value))
        return [Field(option.label, box, lambda text: box.show_value(text.strip().lower()))]
    if isinstance(option, OriginMap):
        return [_mapping_field(option, word, current, change) for word in origin_words(series)]
    if isinstance(option, NumberTable):
        return [_table_field(option, series, current, change)]
    assert isinstance(option, Number)
    entry = EntryBox(option.label, option.blank)
    entry.entered.connect(lambda text: change(option, locale_free(text)))
    return [
        Field(
            field_label(option, series),
            entry,
            lambda text: entry.show_value(_readable(option, text)),
        )
    ]


def _readable(option: Number, text: str) -> str:
    try:
        value = option.parse(text)
    except InputError:
        return text
    return text if value is None else echoed_stress(value)


def _table_field(option: NumberTable, series: Series, current: Callable[[], str], change: Setter) -> Field:
    button = QPushButton()
    button.setAccessibleName(option.label)

    def edit() -> None:
        dialog = NumberTableDialog(button.window(), option, current(), series.unit)
        if accepted(dialog):
            change(option, dialog.text())

    def show(text: str) -> None:
        description = option.describe(text, series)
        button.setText(f"{description}…" if description else tr("Enter…"))

    button.clicked.connect(edit)
    return Field(option.label, button, show)


def _mapping_field(option: OriginMap, word: str, current: Callable[[], str], change: Setter) -> Field:
    def mapping(text: str) -> dict[str, str]:
        try:
            return option.parse(text)
        except InputError:
            return {}

    choices = {
        target: _COUNTS_AS.get(target) or tr("counts as {origin}", origin=target)
        for target in (*option.targets, "unknown")
    }
    box = ChoiceBox(f"{option.label}: {word}", choices)
    box.chosen.connect(lambda target: change(option, option.written(mapping(current()) | {word: target})))
    shown = word if len(word) < 15 else f"{word[:13]}…"
    return Field(quoted(shown), box, lambda text: box.show_value(option.target(word, mapping(text)) or "unknown"))

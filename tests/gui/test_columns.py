"""Own columns, splitting and retests, in the window."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QMenu

from fatigue_core.project.storage import load_project
from fatigue_gui.table.model import USED
from tests.gui.driver import click_button, plain
from tests.lab_tables import PLAIN, csv_of, rows_of, twice, xlsx_of

TABLE = csv_of(twice({"Alloy": ("A1", "B2")}) | {"Operator": ["Müller", "Li"] * 12})


def pick(user, title, *path):
    """An item of a menu that is filled as it opens."""
    menu = next(each for each in user.window.findChildren(QMenu) if each.title().replace("&", "") == title)
    menu.aboutToShow.emit()
    for text in path:
        action = next(each for each in menu.actions() if each.text().replace("&", "") == text)
        menu = action.menu()
    action.trigger()


def typing(text):
    def answer(dialog):
        dialog.findChild(QLineEdit).setText(text)
        click_button(dialog, "OK")

    return answer


def names(user):
    return [each.name for each in user.window.document.project.series]


@pytest.fixture
def pooled(user, pick_file, tmp_path):
    def pool(dialog):
        assert "“Alloy” splits the table" in plain(dialog.notices)
        assert dialog.summary.text().startswith("2 series")
        user.choose(dialog.split, "")
        click_button(dialog, "Import")

    pick_file(tmp_path / "lab.csv").write_text(TABLE, encoding="utf-8")
    user.answering(pool)
    user.press("Ctrl+O")
    user.refocus()
    return user


def test_a_pooled_table_can_be_split_later_in_one_step(pooled):
    assert (names(pooled), len(pooled.results)) == (["lab"], 24)
    pick(pooled, "Split by", "Alloy")
    assert (names(pooled), len(pooled.results)) == (["lab, A1", "lab, B2"], 12)
    pooled.press("Ctrl+Z")
    assert (names(pooled), len(pooled.results)) == (["lab"], 24)


def test_own_columns_are_shown_edited_added_and_saved(pooled, tmp_path):
    table = pooled.window.table
    assert "Operator" not in table.visible_columns()
    pick(pooled, "Columns", "Operator")
    assert table.visualRect(table.currentIndex()).right() <= table.viewport().width()
    pooled.type("Kim\n")
    pooled.answering(typing("Ø / mm"))
    pick(pooled, "Columns", "New column…")
    pooled.refocus()
    pooled.type("6.02\n")
    pooled.answering(typing("Tester"))
    pick(pooled, "Columns", "Rename", "Operator")
    pooled.refocus()
    pick(pooled, "Columns", "Remove", "Alloy")
    assert table.visible_columns()[-2:] == ["Tester", "Ø / mm"]
    pooled.press("Ctrl+S")
    (saved,) = load_project(tmp_path / "lab.csv.fatigue").series
    assert saved.own_columns == {"Tester": True, "Ø / mm": True}
    assert [each.own for each in saved.specimens[:2]] == [{"Tester": "Kim", "Ø / mm": "6.02"}, {"Tester": "Li"}]


def test_a_typed_retest_has_its_symbol_and_is_fitted_once_ticked(user, qtbot):
    user.type("500\t2e4\n450\t9e4\n400\t5e5\n380\t9e5\n300\t>1e7\n480\t3e4\n")
    user.click_cell(5, "specimen")
    user.type("5\n")
    assert (user.series.specimens[5].retest, len(user.settle().fit.sample)) == (True, 5)
    assert "retest, not fitted" in user.window.plots.sn_view.legend.entries
    user.click_cell(5, USED)
    qtbot.waitUntil(lambda: not user.series.specimens[5].excluded)
    fit = user.settle().fit
    assert (len(fit.sample), "retests_fitted" in {each.code for each in fit.notices}) == (6, True)
    assert "retest" in user.window.plots.sn_view.legend.entries


def test_a_sheet_that_was_passed_over_can_be_ticked(user, pick_file, tmp_path):
    def tick(dialog):
        planned = dialog.tables.item(1)
        assert (planned.checkState(), "“Next”" in plain(dialog.notices)) == (Qt.CheckState.Unchecked, True)
        planned.setCheckState(Qt.CheckState.Checked)
        click_button(dialog, "Import")

    sheets = {"Tests": rows_of(PLAIN), "Next": [["Stress", "Cycles"], [400], [380]]}
    pick_file(tmp_path / "lab.xlsx").write_bytes(xlsx_of(sheets))
    user.answering(tick)
    user.press("Ctrl+O")
    assert names(user) == ["Tests", "Next"]

from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from fatigue_core.presentation.figure import Axis
from fatigue_gui.plots.scales import ticks
from fatigue_gui.table.model import ALL_COLUMNS, USED
from tests.gui.driver import click_button


def test_numbers_are_taken_as_typed_and_echoed_plainly(user):
    user.type("500\t2,5e6\n480\n>10M\n1,250\t850k\n")
    assert user.results == [(500, 2.5e6, False), (480, 1e7, True), (1250, 8.5e5, False)]
    assert [user.cell(row, "cycles").data() for row in (1, 2)] == [">10\u202f000\u202f000", "850\u202f000"]
    assert [user.cell(row, "specimen").data() for row in range(4)] == ["1", "2", "3", "4"]


def test_a_german_locale_reads_its_own_marks(user):
    QLocale.setDefault(QLocale("de_DE"))
    user.type("1,253\t1.250\n")
    assert user.results == [(1.253, 1250, False)]
    assert user.cell(0, "stress").data() == "1.2530"


def test_starting_at_the_id_returns_there(user):
    user.press("Left")
    user.type("D07\t500\t1e6\n\t480\t2e6\nX\t460\t3e6\n")
    assert [each.specimen for each in user.series.specimens] == ["D07", "D08", "X"]


def test_a_bad_cell_stays_with_its_reason_and_is_counted(user):
    user.type("5O0\t1e6\n")
    assert user.cell(0, "stress").data() == "5O0"
    assert "“5O0” is not a number" in user.window.table_pane.remark.text()
    assert "1 incomplete and left out" in user.window.status.census.text()
    user.click_cell(0, "stress")
    user.type("500\n")
    assert user.results == [(500, 1e6, False)]
    assert not user.window.table_pane.remark.isVisible()


def test_the_tick_box_and_the_mark_agree(user):
    user.type("500\t1e7\n")
    user.click_cell(0, "cycles")
    user.press("Right", "Space")
    assert user.cell(0, "cycles").data().startswith(">")
    user.press("Left")
    user.type("9e6\n")
    assert user.results == [(500, 9e6, False)]


def test_a_fit_arriving_does_not_disturb_the_typing(user):
    user.example("20MnCr5")
    user.type("650\t12")
    user.settle()
    user.type("3456\n")
    assert user.results[-1] == (650, 123456, False)


def test_a_half_typed_cell_is_saved(user, pick_file, tmp_path):
    user.type("500\t123")
    path = pick_file(tmp_path / "a.fatigue")
    user.press("Ctrl+S")
    assert '"cycles": 123' in path.read_text()


def test_a_paste_is_one_step(user):
    QApplication.clipboard().setText("500\t1e6\n480\t>1e7\n460\t3e6\n")
    user.press("Ctrl+V")
    assert user.results == [(500, 1e6, False), (480, 1e7, True), (460, 3e6, False)]
    user.press("Ctrl+Z")
    assert user.results == []
    user.press("Ctrl+Y")
    assert len(user.results) == 3


def test_a_paste_with_headers_is_read_by_name(user):
    QApplication.clipboard().setText("Cycles\tStress (ksi)\tRunout\n1e6\t70\t0\n1e7\t60\t1\n")
    user.press("Ctrl+V")
    assert (user.results, user.series.unit) == ([(70, 1e6, False), (60, 1e7, True)], "ksi")


def test_a_whole_table_copies_into_a_new_series(user):
    first = user.example("20MnCr5").series
    user.press("Ctrl+A", "Ctrl+C", "Ctrl+T", "Ctrl+V")
    assert user.series.key != first.key
    assert user.series.specimens == first.specimens


def test_insert_clear_and_delete(user):
    user.type("500\t1e6\n480\t2e6\n")
    user.click_cell(1, "stress")
    user.press("Ins")
    user.type("490\t1.5e6\n")
    assert [row[0] for row in user.results] == [500, 490, 480]
    user.click_cell(0, "cycles")
    user.press("Del")
    assert user.results[0] == (500, None, False)
    user.press("Ctrl+-")
    assert [row[0] for row in user.results] == [490, 480]


def test_sorting_keeps_the_test_order_and_edits_reach_the_right_specimen(user):
    user.type("500\t1e6\n460\t4e6\n480\t2e6\n")
    user.window.table.sortByColumn(ALL_COLUMNS.index("stress"), Qt.SortOrder.AscendingOrder)
    assert [user.cell(row, "stress").data() for row in range(3)] == ["460", "480", "500"]
    user.click_cell(0, "cycles")
    user.type("5e6\n")
    assert user.results == [(500, 1e6, False), (460, 5e6, False), (480, 2e6, False)]


def test_exclusion_asks_for_a_reason_and_keeps_the_point(user, qtbot):
    def give_reason(dialog):
        QTest.keyClicks(dialog.findChild(QLineEdit), "grip slipped")
        click_button(dialog, "OK")

    user.example("20MnCr5")
    user.answering(give_reason)
    user.click_cell(0, USED)
    qtbot.waitUntil(lambda: user.series.specimens[0].excluded == "grip slipped")
    assert len(user.settle().fit.sample) == 25
    assert "excluded" in user.window.plots.sn_view.legend.entries
    assert "excluded" in user.window.table.visible_columns()


def test_tab_leaves_the_table_at_its_end(user):
    user.type("\t\t\t")
    assert not user.window.table.hasFocus()


def test_the_cursor_follows_its_specimen_through_a_sort(user):
    user.type("300\t3e6\n400\t1e5\n350\t5e5\n")
    user.click_cell(0, "cycles")
    table, header = user.window.table, user.window.table.horizontalHeader()
    column = user.cell(0, "cycles").column()
    place = QPoint(header.sectionViewportPosition(column) + 20, 8)
    QTest.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert table.specimens.order == [1, 2, 0]
    assert table.selected_block() == ([0], ["cycles"])
    assert table.currentIndex().row() == 2
    user.window.menus.actions["add"].trigger()
    assert header.sortIndicatorSection() == -1


def test_the_ids_head_the_rows_while_their_column_is_scrolled_away(user, qtbot):
    user.example("H13")
    table, model = user.window.table, user.window.table.specimens
    table.want_column("comment", True)
    table.go_to_column("comment")
    qtbot.waitUntil(lambda: model.headerData(0, Qt.Orientation.Vertical) == "S01")
    assert table.viewport().rect().contains(table.visualRect(table.currentIndex()))
    table.horizontalScrollBar().setValue(0)
    qtbot.waitUntil(lambda: model.headerData(0, Qt.Orientation.Vertical) == "1")


def test_an_axis_has_two_numbers_and_given_ones_do_not_overlap():
    assert len(ticks(Axis(""), 30.2, 39.8, 3)[0]) > 1
    dense = Axis("", ticks={float(at): str(at) for at in range(1, 17)})
    assert list(ticks(dense, 0.3, 16.7, 3)[0].values()) == ["1", "3", "5", "7", "9", "11", "13", "15"]

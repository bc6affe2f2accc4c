"""The window follows a file that a rig keeps writing."""

import platform
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from fatigue_core.data import files
from fatigue_core.project.storage import save_project
from fatigue_gui.following import watch
from tests.holding import held

pytestmark = pytest.mark.windows
HEADER = "ID,stress,cycles,runout\n"
ROWS = "A1,500,60000,0\nA2,450,210000,0\nA3,400,640000,0\n"
RESULTS = [(500, 6e4, False), (450, 2.1e5, False), (400, 6.4e5, False)]
NEW, NEW_RESULT = "B4,350,3100000,0\n", (350, 3.1e6, False)


class Rig:
    def __init__(self, user, path):
        self.user, self.path, self.strip = user, path, user.window.menus.following.strip

    def link(self, text, *answers):
        self.path.write_text(text)
        self.user.answering(*answers)
        self.user.window.menus.actions["follow"].trigger()
        self.user.refocus()

    def write(self, text):
        with self.path.open("a") as file:
            file.write(text)

    def until(self, condition):
        self.user.qtbot.waitUntil(condition, timeout=60_000)

    def says(self, text):
        self.until(lambda: self.strip.isVisible() and text in self.strip.message.text())

    def gives(self, results):
        self.until(lambda: self.user.results == results)

    def has_read(self, count):
        followed = self.user.window.menus.following.follower.followed
        self.until(
            lambda: any(len(getattr(each.watch.reading, "specimens", ())) == count for each in followed.values())
        )
        QTest.qWait(30)

    def attend(self, *answers):
        if answers:
            self.user.answering(*answers)
        QTest.mouseClick(self.strip.button, Qt.MouseButton.LeftButton)
        self.user.refocus()


@pytest.fixture
def idle_rig(user, pick_file, tmp_path, monkeypatch):
    monkeypatch.setattr(watch, "POLL_MS", 30)
    return Rig(user, pick_file(tmp_path / "rig.csv"))


@pytest.fixture
def rig(idle_rig):
    idle_rig.link(HEADER + ROWS, "Follow", "Only when it has ended")
    idle_rig.says("Following rig.csv")
    return idle_rig


def test_new_rows_arrive_as_one_step_and_the_curve_follows(rig, user):
    assert user.results == RESULTS
    rig.write(NEW + "A5,300,10000000,1\n")
    rig.gives([*RESULTS, NEW_RESULT, (300, 1e7, True)])
    assert user.window.status.hint.text() == "2 new results from rig.csv: B4 and A5."
    assert len(user.settle().fit.sample) == 5
    user.press("Ctrl+Z")
    rig.says("paused")
    rig.write("A6,480,90000,0\n")
    rig.has_read(6)
    assert user.results == RESULTS
    rig.attend()
    rig.until(lambda: len(user.results) == 6)


def test_the_system_s_notice_is_enough(idle_rig, monkeypatch):
    monkeypatch.setattr(watch, "POLL_MS", 3_600_000)
    idle_rig.link(HEADER + ROWS, "Follow", "Only when it has ended")
    idle_rig.has_read(3)
    idle_rig.write(NEW)
    idle_rig.gives([*RESULTS, NEW_RESULT])


def test_a_half_written_line_waits_for_its_end(rig, user):
    rig.write(NEW[:9])
    rig.says("half written")
    assert user.results == RESULTS
    rig.write(NEW[9:])
    rig.gives([*RESULTS, NEW_RESULT])


def test_a_file_that_is_gone_empty_held_or_replaced_loses_and_doubles_nothing(rig, user, tmp_path):
    files.retried(rig.path.unlink)
    rig.says("does not exist")
    rig.path.write_text("")
    rig.says("empty")
    (tmp_path / "new.csv").write_text(HEADER + ROWS + NEW)
    files.retried(lambda: (tmp_path / "new.csv").replace(rig.path))
    with held(rig.path):
        rig.says("cannot be read")
    rig.gives([*RESULTS, NEW_RESULT])


def test_typing_is_neither_disturbed_nor_laid_over_an_arrival(rig, user):
    user.type("42")
    rig.write(NEW)
    rig.has_read(4)
    user.type("0\t4e5\n")
    rig.gives([*RESULTS, (420, 4e5, False), NEW_RESULT])
    user.type("410\t5e5\n")
    assert user.results[-2:] == [NEW_RESULT, (410, 5e5, False)]


def test_a_count_that_grows_leaves_the_fit_until_the_user_ends_the_test(rig, user):
    for count in ("700000", "800000", "900000"):
        rig.path.write_text(HEADER + ROWS.replace("640000", count))
        rig.says(f"A3 is at {count[:3]}")
    # Linking, leaving the fit, and one advance: the next waits, so that a counter cannot flood the undo list.
    assert user.window.document.undo_stack.count() == 3
    assert user.series.specimens[2].is_running
    rig.attend("It failed")
    assert user.series.specimens[2].problem == "" and user.results[2] == (400, 9e5, False)


def test_an_edit_by_hand_stands_until_the_user_gives_it_up(rig, user):
    user.click_cell(0, "cycles")
    user.type("61000\n")
    rig.path.write_text(HEADER + ROWS.replace("60000", "59000") + NEW)
    rig.says("may be A1 again")
    rig.attend("The same test", "Cancel")
    assert user.results == [(500, 61000, False), *RESULTS[1:], NEW_RESULT]
    rig.attend("The same test", "Keep the series’ entry")
    rig.until(lambda: not rig.strip.button.isVisible())
    assert user.results[0] == (500, 61000, False)


def test_a_change_of_columns_waits_for_a_look(rig, user):
    rig.path.write_text((HEADER + ROWS + NEW).replace("stress", "amplitude"))
    rig.says("columns of the file have changed")
    assert user.results == RESULTS
    rig.attend("Follow")
    rig.says("Following")
    assert user.results == [*RESULTS, NEW_RESULT]


def test_a_file_can_be_linked_before_its_first_result(idle_rig):
    idle_rig.link(HEADER, "Wait for it")
    idle_rig.says("Waiting for rig.csv")
    idle_rig.write(ROWS)
    idle_rig.says("first results")
    idle_rig.attend("Follow", "Also while it runs")
    idle_rig.says("A3 is at")


def test_each_series_of_a_file_is_followed_and_a_further_one_is_told(idle_rig, user):
    idle_rig.link("series," + HEADER + "X,A1,500,6e4,0\nY,B1,400,1e7,1\n", "Follow", "Only when it has ended")
    idle_rig.write("Y,B2,450,2e5,0\nZ,C1,450,3e5,0\n")
    idle_rig.says("“Z”")
    document = user.window.document
    idle_rig.until(lambda: [len(each.specimens) for each in document.project.series] == [1, 2])
    assert user.series.name == "X"
    idle_rig.attend("Follow")
    assert [(each.name, len(each.specimens)) for each in document.project.series] == [("X", 1), ("Y", 2), ("Z", 1)]


@pytest.mark.parametrize("pc", [platform.node(), "RIG-2"], ids=["here", "elsewhere"])
def test_a_saved_project_catches_up_on_the_pc_that_follows(rig, user, tmp_path, pc):
    project = user.window.document.project
    save_project(
        project.with_series(replace(user.series, link=replace(user.series.link, pc=pc))), tmp_path / "a.fatigue"
    )
    user.window.menus.actions["unfollow"].trigger()
    rig.until(rig.strip.isHidden)
    rig.write(NEW)
    user.answering("Discard")
    user.window.menus.imports.open_path(tmp_path / "a.fatigue")
    if pc == "RIG-2":
        rig.says("followed on the PC RIG-2")
        assert user.results == RESULTS
        rig.attend()
    rig.gives([*RESULTS, NEW_RESULT])


def contents(user):
    return [(each.name, len(each.specimens), bool(each.link)) for each in user.window.document.project.series]


def test_a_series_that_a_second_alloy_splits_goes_on_with_its_edits(idle_rig, user):
    idle_rig.link("Alloy," + HEADER + ROWS.replace("A", "S355,A"), "Follow", "Only when it has ended")
    user.click_cell(0, "cycles")
    user.type("61000\n")
    idle_rig.write(ROWS.replace("A", "S690,B"))
    idle_rig.says("until you look")
    idle_rig.attend("Follow")
    idle_rig.says("Following")
    idle_rig.write("S355," + NEW)
    idle_rig.gives([(500, 61000, False), *RESULTS[1:], NEW_RESULT])
    assert [each[1:] for each in contents(user)] == [(4, True), (3, True)]


def test_a_file_of_several_series_can_be_waited_for_and_one_of_them_can_be_absent(idle_rig, user):
    header = "series," + HEADER
    idle_rig.link(header, "Wait for it")
    idle_rig.write("X,A1,500,6e4,0\nY,B1,400,1e7,1\n")
    idle_rig.says("first results")
    idle_rig.attend("Follow", "Only when it has ended")
    idle_rig.path.write_text(header + "Z,C1,450,2e5,0\n")
    idle_rig.says("no longer has the series “X”")
    idle_rig.attend("Follow")
    idle_rig.says("Following")
    idle_rig.write("X,A2,450,3e5,0\n")
    idle_rig.until(lambda: contents(user) == [("X", 2, True), ("Y", 1, True), ("Z", 1, True)])


def test_a_new_campaign_in_the_same_file_goes_to_the_series_that_the_user_chooses(rig, user):
    user.press("Ctrl+T")
    rig.link(HEADER + "A1,500,90000,0\n", "Follow", "Only when it has ended")
    assert [each[1:] for each in contents(user)] == [(3, False), (1, True)]
    assert "No longer following" in user.window.banner.message.text()


def test_a_file_that_has_moved_keeps_the_deletions(rig, user, pick_file, tmp_path):
    user.window.document.edit_series("deletion", replace(user.series, specimens=user.series.specimens[1:]))
    rig.path = pick_file(tmp_path / "renamed.csv")
    rig.link(HEADER + ROWS + NEW, "Follow", "Only when it has ended")
    assert user.results == [*RESULTS[1:], NEW_RESULT]


def test_a_copy_of_the_series_follows_through_a_look_too(rig, user):
    user.window.menus.actions["duplicate"].trigger()
    rig.path.write_text((HEADER + ROWS + NEW).replace("stress", "amplitude"))
    rig.says("columns of the file have changed")
    rig.attend("Follow")
    assert [each[1:] for each in contents(user)] == [(4, True), (4, True)]


@pytest.mark.parametrize(
    ("answers", "count"), [(["Another test: keep both"], 6), (["One by one", "Another test: keep both", "Cancel"], 4)]
)
def test_one_answer_can_serve_for_many_rows(rig, user, answers, count):
    rig.path.write_text(HEADER + ROWS.replace("0000,", "000,"))
    rig.says("2 more questions")
    rig.attend(*answers)
    assert len(user.results) == count and user.results[:3] == RESULTS


def test_the_tables_of_a_rig_that_is_restarted_can_be_one_series(rig, user):
    rig.write("\n" + HEADER + "A4,300,10000000,1\n")
    rig.says("in no series")
    rig.attend("Follow", "One series")
    rig.write("\nStarted again\n" + HEADER + "A4,480,70000,0\nLoad cell overload\n" + NEW)
    rig.gives([*RESULTS, (300, 1e7, True), (480, 7e4, False), NEW_RESULT])
    rig.says("Line 12 is taken for a note")
    assert user.series.specimens[4].retest and len(user.window.document.project.series) == 1

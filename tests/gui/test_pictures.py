"""Fracture photographs in the real window. All pictures are synthetic."""

import shutil
from dataclasses import replace
from io import BytesIO

import pytest
from pypdf import PdfReader
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.presentation.evaluation import evaluate
from fatigue_core.presentation.report import Contents, build_report
from fatigue_core.project.pictures.originals import file_name
from fatigue_core.project.project import Project
from fatigue_core.project.storage import load_project
from fatigue_gui.export.pages import Pages
from tests import synthetic_pictures as synthetic
from tests.gui.driver import click_button
from tests.gui.photographer import Photographer, circle

SERIES = Series(specimens=(Specimen("A1", 600, 2e7, origin="inclusion"), Specimen("A2", 500, 1e9, runout=True)))


@pytest.fixture
def lab(user):
    user.window.document.load(Project((SERIES,)), None)
    return Photographer(user)


@pytest.fixture
def photo(lab, tmp_path):
    return synthetic.save(tmp_path / "microscope" / "synthetic.tif", synthetic.twelve_bits(synthetic.surface(1000)))


def names(lab):
    return [[picture.name for picture in each.pictures] for each in lab.user.series.specimens]


def banner(lab):
    return "" if lab.window.banner.isHidden() else lab.window.banner.message.text()


def save_as(lab, pick_file, path):
    pick_file(path)
    assert lab.window.menus.files.save_as()
    lab.wait()
    return path


def reopened(open_window, path):
    other = Photographer(open_window())
    other.window.start(path)
    other.wait()
    return other


def shown_width(lab, row=0):
    return lab.view(row).canvas._levels[0].width()


def printed(project):
    contents = Contents([evaluate(each) for each in project.series])
    pages = PdfReader(BytesIO(Pages.of(build_report(contents, project)).pdf())).pages
    images = sum(len(page["/Resources"].get("/XObject", ())) for page in pages)
    return " ".join(" ".join(page.extract_text() for page in pages).split()), images


def test_a_drop_goes_to_the_row_under_the_pointer_in_a_sorted_table_as_one_edit(lab, photo, tmp_path):
    lab.window.table.sortByColumn(lab.user.cell(0, "stress").column(), Qt.SortOrder.AscendingOrder)
    lab.drop(0, photo, synthetic.save(tmp_path / "synthetic.jpg"))
    assert names(lab) == [[], ["synthetic.tif", "synthetic.jpg"]]
    assert [each.new for each in lab.window.document.project.log] == names(lab)[1]
    lab.drop(0, photo)
    assert "there already" in lab.window.status.hint.text()
    lab.user.press("Ctrl+Z")
    assert lab.user.series == SERIES


def test_a_drop_on_a_point_of_the_plot(lab, photo):
    lab.user.settle()
    lab.drop(None, photo, place=lab.window.plots.sn_view.mapTo(lab.window, lab.user.plot_position(2e7, 600)))
    assert names(lab) == [["synthetic.tif"], []]


def test_a_folder_is_sorted_by_the_ids_in_its_names_after_a_look(lab, tmp_path):
    for seed, name in enumerate(["A02_fga.png", "a1 overview.png", "A1/x.png", "stray.png"]):
        synthetic.save(tmp_path / "synthetic" / name, seed=seed)
    seen = []
    lab.user.answering(lambda dialog: (seen.append(dialog.left_out.text()), click_button(dialog, "OK")))
    lab.drop(0, tmp_path / "synthetic")
    assert seen == ["Left out: stray.png"]
    assert [sorted(each) for each in names(lab)] == [["a1 overview.png", "x.png"], ["A02_fga.png"]]


def test_a_damaged_picture_is_named_and_the_others_are_taken(lab, photo, tmp_path):
    (tmp_path / "cut.tif").write_bytes(photo.read_bytes()[:5000])
    lab.drop(0, tmp_path / "cut.tif", photo)
    assert names(lab) == [["synthetic.tif"], []]
    assert "cut.tif is damaged" in banner(lab)


def test_pictures_find_their_specimen_after_edits_made_while_they_were_read(lab, photo):
    lab.commands.adder.add([(photo, 0), (photo, 1)], lab.user.series)
    edited = (Specimen("new"), replace(SERIES.specimens[0], stress=610))
    lab.window.document.edit_series("edit", replace(SERIES, specimens=edited))
    lab.wait()
    assert names(lab) == [[], ["synthetic.tif"]]
    assert lab.user.series.specimens[1].stress == 610
    assert "A2 was changed or removed" in banner(lab)


def test_hovering_shows_the_pictures_and_the_icon_opens_the_viewer(lab, photo):
    lab.drop(0, photo)
    assert not lab.hover(1).isVisible()
    card = lab.hover(0)
    assert card.isVisible()
    assert card.heading.text() == "A1 · 600\u00a0MPa · 20\u202f000\u202f000 cycles · origin: inclusion"
    table = lab.window.table
    icon = table.visualRect(lab.user.cell(0, "specimen")).topRight() + QPoint(-10, 10)
    QTest.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=icon)
    lab.wait()
    assert not card.isVisible()
    assert lab.viewer.canvas.picture.name == "synthetic.tif"


def test_each_way_of_outlining_puts_the_known_size_into_the_table_as_one_edit(lab, photo):
    lab.drop(0, photo)
    viewer = lab.view(0)
    assert not viewer.measuring.buttons["fga_size"].isEnabled()
    lab.set_scale("0.1 mm")
    lab.trace("fga_size")
    viewer.canvas.zoom_by(5)
    lab.choose("defect_size")
    lab.click(*circle("defect_size", 30), (0.6, 0.4))
    lab.user.press("Backspace", "Return")
    viewer.canvas.fit()
    viewer.measuring.shape.show_value("oval")
    lab.choose("fisheye_size")
    left, top, right, _ = circle("fisheye_size", 4)
    lab.drag(left, right)
    lab.click(top)
    measured = lab.user.series.specimens[0]
    for feature in synthetic.RADII:
        assert measured.value(feature) == pytest.approx(synthetic.true_size(feature), rel=0.01)
        assert feature in lab.window.table.visible_columns()
    lab.user.press("Ctrl+Z")
    undone = lab.user.series.specimens[0]
    assert (undone.fisheye_size, len(undone.pictures[0].outlines), undone.fga_size) == (None, 2, measured.fga_size)
    lab.user.press("Ctrl+Y")
    assert lab.user.series.specimens[0] == measured


def test_slips_in_measuring_are_refused_and_change_nothing(lab, photo):
    lab.drop(0, photo)
    measuring, before = lab.view(0).measuring, lab.user.series
    lab.set_scale("5 m")
    assert "is no length" in measuring.instruction.text()
    assert lab.user.series is before
    lab.set_scale()
    before = lab.user.series
    lab.choose("defect_size")
    lab.click((0.1, 0.1), (0.2, 0.2), (0.3, 0.3))
    lab.user.press("Return")
    assert "too small" in measuring.instruction.text()
    lab.click((0.1, 0.1), (0.2, 0.3), (0.3, 0.1))
    lab.user.press("Esc", "Return", "Esc")
    assert lab.user.series is before
    assert lab.viewer.isVisible()


def test_a_defect_larger_than_its_fga_is_doubted(lab, photo):
    lab.drop(0, photo)
    lab.view(0)
    lab.set_scale()
    lab.trace("fga_size")
    lab.choose("defect_size")
    lab.drag(*circle("fisheye_size", 100))
    assert "Defect is larger than FGA" in lab.viewer.measuring.instruction.text()


def test_a_scale_is_offered_for_a_picture_of_the_same_size_and_never_taken_unasked(lab, photo, tmp_path):
    lab.drop(0, photo)
    lab.drop(1, synthetic.save(tmp_path / "synthetic.png", synthetic.twelve_bits(synthetic.surface(1000, 1))))
    lab.drop(1, synthetic.save(tmp_path / "synthetic small.png"))
    viewer = lab.view(0)
    lab.set_scale()
    lab.user.press("PgDown")
    lab.user.qtbot.waitUntil(lambda: viewer.row == 1)
    scale = lab.user.series.specimens[0].pictures[0].scale
    assert (viewer.canvas.proposal, viewer.canvas.picture.scale) == (scale, None)
    click_button(viewer, "Use this scale")
    assert lab.user.series.specimens[1].pictures[0].scale == scale
    viewer.list.setCurrentRow(1)
    assert viewer.canvas.proposal is None


def test_the_viewer_follows_deletion_and_undo(lab, photo):
    lab.drop(1, photo)
    viewer = lab.view(1)
    lab.window.menus.specimens.delete_rows()
    assert viewer.canvas.picture is None
    lab.window.document.undo_stack.undo()
    click_button(lab.view(1), "Remove")
    assert names(lab) == [[], []]
    lab.window.document.load(Project(), None)
    assert (viewer.row, viewer.canvas.picture) == (None, None)


@pytest.mark.windows
def test_originals_are_copied_once_and_taken_along(lab, photo, pick_file, tmp_path):
    original = photo.read_bytes()
    lab.drop(0, photo)
    photo.unlink()
    save_as(lab, pick_file, tmp_path / "first.fatigue")
    (kept,) = (tmp_path / "first.pictures").iterdir()
    written = kept.stat().st_mtime_ns, kept.stat().st_ino
    lab.window.menus.files.save()
    lab.wait()
    assert (kept.stat().st_mtime_ns, kept.stat().st_ino) == written
    shutil.rmtree(tmp_path / "recovery" / "pictures")
    (tmp_path / "stick").mkdir()
    save_as(lab, pick_file, tmp_path / "stick" / "second.fatigue")
    assert (tmp_path / "stick" / "second.pictures" / kept.name).read_bytes() == original == kept.read_bytes()
    assert not banner(lab)


def test_closing_waits_for_pictures_on_their_way_and_then_frees_the_recovery_folder(lab, photo, pick_file, tmp_path):
    pick_file(tmp_path / "work.fatigue")
    lab.commands.adder.add([(photo, 0)], lab.user.series)

    def save_when_asked(dialog):
        if dialog.inherits("QMessageBox"):
            click_button(dialog, "Save")
        else:
            lab.user.answering(save_when_asked)

    lab.user.answering(save_when_asked)
    assert lab.window.close()
    (picture,) = load_project(tmp_path / "work.fatigue").series[0].specimens[0].pictures
    assert (tmp_path / "work.pictures" / file_name(picture)).read_bytes() == photo.read_bytes()
    assert not (tmp_path / "recovery" / "pictures" / file_name(picture)).exists()


def test_a_folder_that_cannot_be_written_is_told_and_the_next_save_mends_it(lab, photo, pick_file, tmp_path):
    lab.drop(0, photo)
    (tmp_path / "work.pictures").write_text("in the way")
    save_as(lab, pick_file, tmp_path / "work.fatigue")
    assert "The project is saved, but not all of its original pictures" in banner(lab)
    (tmp_path / "work.pictures").unlink()
    lab.window.menus.files.save()
    lab.wait()
    assert len(list((tmp_path / "work.pictures").iterdir())) == 1


@pytest.mark.windows
def test_pictures_and_outlines_survive_a_crash(lab, photo, open_window, tmp_path):
    lab.drop(0, photo)
    photo.unlink()
    lab.view(0)
    lab.set_scale()
    lab.trace("fga_size")
    (journal,) = (tmp_path / "recovery").glob("*.journal")
    assert journal.stat().st_size < 10_000
    shutil.copy(journal, journal.with_stem("crashed"))
    other = Photographer(open_window())
    other.user.answering("Recover")
    other.window.start(None)
    assert other.user.series == lab.user.series
    assert shown_width(other) == 1000


def test_a_project_mailed_alone_shows_and_prints_and_says_what_is_missing(lab, photo, pick_file, open_window, tmp_path):
    lab.drop(0, photo)
    lab.view(0)
    lab.set_scale()
    lab.trace("fga_size")
    saved = save_as(lab, pick_file, tmp_path / "work.fatigue")
    shutil.rmtree(tmp_path / "recovery" / "pictures")
    (tmp_path / "mail").mkdir()
    other = reopened(open_window, shutil.copyfile(saved, tmp_path / "mail" / saved.name))
    assert "The original of 1 picture is missing" in banner(other)
    assert "work.pictures" in banner(other)
    assert shown_width(other) == 800
    assert "The original is missing" in other.viewer.message.text()
    text, images = printed(other.window.document.project)
    assert "A1 · 600 MPa · 20 000 000 cycles · origin: inclusion" in text
    assert f"√area: FGA {lab.user.series.specimens[0].fga_size} µm" in text
    assert images == 1
    other.drop(0, photo)
    assert shown_width(other) == 1000
    assert other.user.series == lab.user.series


def test_a_renamed_project_and_an_imported_one_find_their_originals(lab, photo, pick_file, open_window, tmp_path):
    lab.drop(0, photo)
    saved = save_as(lab, pick_file, tmp_path / "work.fatigue")
    shutil.rmtree(tmp_path / "recovery" / "pictures")
    assert shown_width(reopened(open_window, shutil.copyfile(saved, saved.with_stem("renamed")))) == 1000
    other = Photographer(open_window())
    other.window.menus.imports.import_path(saved)
    other.wait()
    shutil.rmtree(tmp_path / "work.pictures")
    assert shown_width(other) == 1000
    assert not banner(other)


def test_a_report_waits_for_the_pictures_that_are_being_read(lab, photo, monkeypatch):
    reported = []

    def note_and_close(dialog):
        reported.append(names(lab))
        dialog.reject()

    monkeypatch.setattr("fatigue_gui.commands.exports.accepted", note_and_close)
    lab.commands.adder.add([(photo, 0)], lab.user.series)
    lab.window.menus.exports.report()
    assert reported == [[["synthetic.tif"], []]]

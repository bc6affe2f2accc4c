"""Picture records, their sizes and their place in a project. The bytes stand in for pictures."""

import json
import math
import os
from base64 import b64encode
from dataclasses import replace
from pathlib import Path

import pytest

from fatigue_core.analysis.screening import doubt_about_sizes
from fatigue_core.data.notices import InputError
from fatigue_core.data.pictures import Outline, Picture, Scale, ellipse, typed_length
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.presentation.photographs import size_text
from fatigue_core.project.file_format import Damaged
from fatigue_core.project.journal import Journal, read_journal
from fatigue_core.project.pictures import edits
from fatigue_core.project.pictures.naming import rows_named
from fatigue_core.project.pictures.originals import RecoveryStore, digest_of, file_name, folder_beside, read_original
from fatigue_core.project.project import Project
from fatigue_core.project.storage import load_project, save_project
from fatigue_gui.cli import main

ORIGINAL = b"synthetic"
SQUARE = [(0, 0), (100, 0), (100, 100), (0, 100)]
SCALE = Scale((10.0, 5.0), (210.0, 5.0), 100.0)
PICTURE = Picture(digest_of(ORIGINAL), "synthetic.TIF", 400, 300, SCALE, print_copy=b64encode(bytes(30_000)))
MEASURED = edits.with_outline(Specimen("A1", 600, 1e7, pictures=(PICTURE,)), 0, Outline.through("fga_size", SQUARE))
PROJECT = Project((Series(specimens=(MEASURED, replace(MEASURED, specimen="A2"))),))


@pytest.mark.parametrize(
    ("points", "area"),
    [
        (SQUARE, 1e4),
        (SQUARE[::-1], 1e4),
        (SQUARE * 2, 1e4),
        ([(0, 0), (100, 0), (100, 37), (41, 37), (41, 100), (0, 100)], 100 * 37 + 41 * 63),
        ([(0, 0), (100, 0), (0, 100), (100, 100)], 5000),
        (ellipse((0, 0), (600, 800), 200), math.pi * 500 * 200),
        (ellipse((0, 0), (600, 800), 200, corners=4000), math.pi * 500 * 200),
        ([(0, 5), (10, 5), (20, 5)], 0),
    ],
)
def test_the_area_is_all_that_the_line_goes_round_once(points, area):
    assert Outline.through("fga_size", points).area == pytest.approx(area, rel=1e-4)


def test_a_length_is_read_with_its_unit():
    for text, length in {"100": 100, "0,5mm": 500, "200 NM": 0.2, "20 μm": 20, "20um": 20, "1 000 µm": 1000}.items():
        assert typed_length(text, "µm", ",") == length
    assert typed_length("2", "mm", ".") == 2000
    for text in ("", "0", "-5", "1 m", "2k", "1 cm", "nan", "1e99"):
        with pytest.raises(InputError, match="no length"):
            typed_length(text, "µm", ".")


def test_a_measured_size_follows_its_scale_and_outline_but_a_typed_one_stays():
    doubled, typed = replace(SCALE, length=200.0), replace(MEASURED, fga_size=47.0)
    assert MEASURED.fga_size == 50
    assert edits.with_scale(MEASURED, 0, doubled).fga_size == 100
    assert edits.with_scale(typed, 0, doubled).fga_size == 47
    assert edits.without_outline(MEASURED, 0, "fga_size").fga_size is None
    assert edits.without_outline(typed, 0, "fga_size").fga_size == 47
    assert edits.without_picture(MEASURED, 0).fga_size == 50
    assert size_text(typed, typed.pictures[0], "fga_size") == "50 µm (the table has 47)"
    assert not doubt_about_sizes(MEASURED)
    assert "Defect is larger than FGA" in doubt_about_sizes(replace(MEASURED, defect_size=60.0))


def test_file_names_name_a_specimen_only_beyond_doubt():
    specimens = [Specimen(name) for name in ("S1", "S12", "S1-R", "7", "twice", "twice", "")]
    wanted = {"s01_500x": 0, "fga S-12": 1, "S1-R": 2, "007 a": 3, "S12/img_7": 1}
    wanted |= dict.fromkeys(["img_7", "S123", "S1 and S12", "twice", "_"])
    assert rows_named([Path(f"{name}.tif") for name in wanted], specimens) == list(wanted.values())


def test_the_first_picture_of_an_old_project_is_printed():
    old = load_project(Path(__file__).parents[2] / "data" / "format_1.fatigue")
    assert "photographs" in edits.with_pictures(old, old.series[0], {0: [PICTURE]}).report.sections


def test_a_project_reads_back_and_holds_each_copy_once(tmp_path):
    save_project(PROJECT, path := tmp_path / "a.fatigue")
    assert load_project(path) == PROJECT
    assert path.read_bytes().count(PICTURE.print_copy) == 1


@pytest.mark.windows
@pytest.mark.parametrize("has_links", [True, False])
def test_a_large_project_keeps_its_previous_version(tmp_path, monkeypatch, has_links):
    def refuse(*_):
        raise PermissionError

    if not has_links:
        monkeypatch.setattr(Path, "hardlink_to", refuse)
    large = replace(PICTURE, print_copy=b64encode(bytes(2**20)))
    versions = [Project((Series(specimens=(Specimen(name, pictures=(large,)),)),)) for name in "abc"]
    for each in versions:
        save_project(each, tmp_path / "a.fatigue")
    assert [load_project(each) for each in sorted(tmp_path.iterdir())] == [versions[2], versions[1]]


def changed(tmp_path, change):
    save_project(PROJECT, path := tmp_path / "a.fatigue")
    document = json.loads(path.read_bytes())
    change(document)
    path.write_text(json.dumps(document))
    return path


@pytest.mark.parametrize(
    "entry",
    [
        {"sha256": "../x"},
        {"size": [0, 3]},
        {"scale": [1, 1, 1, 1, 5]},
        {"scale": None},
        {"fga_size": "1,nan"},
        {"x": 1},
    ],
)
def test_an_impossible_record_is_named(tmp_path, entry):
    path = changed(tmp_path, lambda document: document["series"][0]["specimens"][1]["pictures"][0].update(entry))
    with pytest.raises(Damaged, match="specimen 2 of series 1 has a picture"):
        load_project(path)


def test_a_damaged_print_copy_costs_no_result(tmp_path):
    project = load_project(changed(tmp_path, lambda document: document["print_copies"].update({PICTURE.digest: 'ä"'})))
    assert project.series[0].specimens[0] == replace(
        MEASURED, pictures=(replace(MEASURED.pictures[0], print_copy=b""),)
    )


def test_the_journal_leaves_the_copies_out_and_recovery_finds_them(tmp_path):
    save_project(PROJECT, saved := tmp_path / "a.fatigue")
    journal = Journal(tmp_path / "recovery" / "a.journal")
    journal.record(PROJECT, saved, None)
    assert journal.file.stat().st_size < 3000
    assert read_journal(journal.file).project == PROJECT
    saved.unlink()
    RecoveryStore(journal.file.parent).keep(PICTURE, ORIGINAL)
    assert read_journal(journal.file).project == PROJECT


def test_an_old_original_stays_while_a_journal_names_it(tmp_path):
    store, journal = RecoveryStore(tmp_path), Journal(tmp_path / "a.journal")
    store.keep(PICTURE, ORIGINAL)
    store.tidy([])
    for file in store.folder.iterdir():
        os.utime(file, (1e9, 1e9))
    journal.record(PROJECT, None, None)
    store.tidy([])
    assert read_original(PICTURE, [store.folder]) == ORIGINAL
    journal.clear()
    store.tidy([])
    assert not list(store.folder.iterdir())


def test_the_command_line_takes_originals_along_but_not_changed_ones(tmp_path, capsys):
    save_project(PROJECT, first := tmp_path / "a.fatigue")
    folder_beside(first).mkdir()
    (folder_beside(first) / file_name(PICTURE)).write_bytes(b"retouched")
    (second := tmp_path / "other" / "b.fatigue").parent.mkdir()
    assert main(["read", str(first), "--save", str(second)]) == 0
    assert "original of 1 picture is missing" in capsys.readouterr().err
    (folder_beside(first) / file_name(PICTURE)).write_bytes(ORIGINAL)
    assert main(["read", str(first), "--save", str(second)]) == 0
    assert read_original(PICTURE, [folder_beside(second)]) == ORIGINAL

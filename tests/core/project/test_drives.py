"""Files that other programs hold, and drives that fail."""

import errno
import os
import stat
import sys
import time
import tracemalloc
from dataclasses import replace
from functools import partial

import pytest

from fatigue_core.data import files
from fatigue_core.data.files import read_bytes
from fatigue_core.data.notices import InputError
from fatigue_core.project import storage
from fatigue_core.project.file_format import Damaged
from fatigue_core.project.journal import Journal, read_journal
from fatigue_core.project.project import Project
from fatigue_core.project.storage import load_project, save_project
from tests.helpers import series_of
from tests.holding import held

pytestmark = pytest.mark.windows
FIRST, SECOND, THIRD = (Project((series_of((stress, 1e5)),)) for stress in (400, 500, 600))


@pytest.fixture
def saved_twice(tmp_path):
    for project in (FIRST, SECOND):
        save_project(project, tmp_path / "a.fatigue")
    return tmp_path / "a.fatigue", tmp_path / "a.fatigue.bak"


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(storage, "move_into_place", partial(files.move_into_place, patience=0.1))


def fail(number):
    raise OSError(number, os.strerror(number))


def test_reading_takes_memory_by_the_file_and_not_by_the_limit(saved_twice, tmp_path):
    Journal(tmp_path / "a.journal").record(FIRST, None, None)
    tracemalloc.start()
    try:
        assert (read_journal(tmp_path / "a.journal").project, load_project(saved_twice[0])) == (FIRST, SECOND)
        assert tracemalloc.get_traced_memory()[1] < 2e6
    finally:
        tracemalloc.stop()


def test_the_limit_holds_to_the_byte(tmp_path):
    (tmp_path / "a.csv").write_bytes(bytes(2**20))
    assert len(read_bytes(tmp_path / "a.csv", 1)) == 2**20
    (tmp_path / "a.csv").write_bytes(bytes(2**20 + 1))
    with pytest.raises(InputError, match="larger than 1 MB"):
        read_bytes(tmp_path / "a.csv", 1)


@pytest.mark.parametrize("which", [0, 1])
def test_a_file_that_is_held_for_a_moment_is_waited_for(saved_twice, which):
    with held(saved_twice[which], 0.6):
        save_project(THIRD, saved_twice[0])
    assert [load_project(path) for path in saved_twice] == [THIRD, SECOND]


def test_a_previous_version_that_stays_held_stops_no_save_and_loses_none(saved_twice, impatient, tmp_path):
    path, previous = saved_twice
    with held(previous):
        save_project(THIRD, path)
    assert load_project(path) == THIRD
    path.write_bytes(b"")
    with pytest.raises(Damaged) as damage:
        load_project(path)
    assert load_project(damage.value.previous) == SECOND
    for project in (THIRD, FIRST):
        save_project(project, path)
    assert {*tmp_path.iterdir()} == {path, previous}


@pytest.mark.parametrize("step", ["first flush", "second flush", "rename"])
def test_a_save_that_fails_leaves_both_versions(saved_twice, monkeypatch, tmp_path, step):
    flushes = iter([step == "first flush", step == "second flush"])
    monkeypatch.setattr(os, "fsync", lambda _: next(flushes) and fail(errno.ENOSPC))
    monkeypatch.setattr(files, "_rename", lambda *_: fail(errno.EIO))
    with pytest.raises(InputError, match=r"a\.fatigue cannot be written"):
        save_project(THIRD, saved_twice[0])
    assert [load_project(path) for path in saved_twice] == [SECOND, FIRST]
    assert {*tmp_path.iterdir()} == {*saved_twice}


def test_the_new_name_is_flushed_and_a_failure_of_that_is_told(tmp_path, monkeypatch):
    path, flushed, error = tmp_path / "a.fatigue", [], errno.EINVAL

    def flush(descriptor):
        if path.exists():
            flushed.append(stat.S_ISDIR(os.fstat(descriptor).st_mode))
            fail(error)

    monkeypatch.setattr(os, "fsync", flush)
    # Some shares have no way to flush, which is no reason to refuse them.
    save_project(FIRST, path)
    assert flushed == [sys.platform != "win32"]
    path.unlink()
    error = errno.EIO
    with pytest.raises(InputError, match="check the drive"):
        save_project(FIRST, path)


def test_what_a_crash_left_is_removed_by_a_later_save(tmp_path):
    left, in_use, foreign = (tmp_path / f".a.fatigue.{part}.tmp" for part in ("0123abcd", "4567abcd", "notes"))
    for file in (left, in_use, foreign):
        file.touch()
        os.utime(file, (time.time() - 7200 * (file != in_use),) * 2)
    save_project(FIRST, tmp_path / "a.fatigue")
    assert [file.exists() for file in (left, in_use, foreign)] == [False, True, True]


def test_a_held_journal_is_waited_for_and_never_called_a_full_disk(tmp_path):
    journal = Journal(tmp_path / "a.journal")
    journal.record(FIRST, None, None)
    with held(journal.file, 0.3):
        journal.record(SECOND, None, None)
    with held(journal.file), pytest.raises(InputError, match="Another program") as refusal:
        journal.record(THIRD, None, None, patience=0)
    assert "space" not in str(refusal.value)
    assert read_journal(journal.file).project == SECOND
    journal.record(last := replace(THIRD, log_stress=False), None, None)
    assert read_journal(journal.file).project == last


def test_a_full_disk_is_called_so(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: fail(errno.ENOSPC))
    with pytest.raises(InputError, match="disk is full"):
        Journal(tmp_path / "a.journal").record(FIRST, None, None)

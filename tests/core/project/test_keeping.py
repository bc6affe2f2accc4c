"""The previous version, the log of changes, and the journal of unsaved work."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.project.changes import changes_between
from fatigue_core.project.file_format import Damaged, decoded, encoded, project_entry
from fatigue_core.project.journal import Journal, read_journal
from fatigue_core.project.project import Project
from fatigue_core.project.storage import load_project, save_project
from tests.helpers import series_of

pytestmark = pytest.mark.windows

FIRST, SECOND = Project((series_of((400, 1e5)),)), Project((series_of((400, 1e5), (300, -1e7)),))
NUMBERS = st.none() | st.floats(allow_nan=False, allow_infinity=False)
SPECIMENS = st.builds(
    Specimen, st.text(max_size=4), NUMBERS, NUMBERS, st.booleans(), comment=st.text(st.characters(), max_size=6)
)
PROJECTS = st.lists(st.tuples(st.text(max_size=3), st.lists(SPECIMENS, max_size=4)), min_size=1, max_size=3).map(
    lambda parts: Project(tuple(Series(name, tuple(rows), key=key) for key, (name, rows) in enumerate(parts, 1)))
)


def test_a_damaged_project_offers_the_previous_version_which_a_save_does_not_spoil(tmp_path):
    path = tmp_path / "a.fatigue"
    save_project(FIRST, path)
    save_project(SECOND, path)
    path.write_bytes(path.read_bytes()[:200])
    with pytest.raises(Damaged, match=r"a\.fatigue\.bak, can be opened") as damage:
        load_project(path)
    save_project(SECOND, path)
    assert load_project(damage.value.previous) == FIRST


@given(PROJECTS)
def test_any_project_reads_back(project):
    assert decoded(encoded(project_entry(project)), "a") == project


@given(st.lists(PROJECTS, min_size=2, max_size=4), st.integers(2, 60))
@settings(max_examples=40)
def test_the_journal_gives_the_last_state_or_if_cut_short_the_one_before(tmp_path_factory, states, cut):
    journal = Journal(tmp_path_factory.mktemp("recovery") / "a.journal")
    for state in states:
        journal.record(state, None, None)
    assert read_journal(journal.file).project == states[-1]
    journal.file.write_bytes(journal.file.read_bytes()[:-cut])
    assert read_journal(journal.file).project == states[-2]


def test_the_log_has_old_and_new_values():
    def logged(*specimens):
        after = SECOND.with_series(replace(SECOND.series[0], specimens=specimens))
        return [change.cells[2:] for change in changes_between(SECOND, after)]

    first, second = SECOND.series[0].specimens
    assert logged(first, replace(second, stress=310.0, runout=False)) == [
        ("T2", "Stress", "300", "310"),
        ("T2", "Outcome", "run-out", "failure"),
    ]
    assert logged(second) == [("T1", "Removed", "stress 400, cycles 100\u202f000", "")]
    assert logged(first, Specimen("N", 5.0), second) == [("N", "Added", "", "stress 5")]

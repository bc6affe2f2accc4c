"""A rig's result file loses and doubles nothing, whatever the rig and the user do meanwhile."""

import random
from dataclasses import replace
from pathlib import Path

import pytest

from fatigue_core.analysis.conversion import converted
from fatigue_core.data.notices import InputError
from fatigue_core.data.rig_link import RigLink
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.project.file_format import decoded, encoded, project_entry
from fatigue_core.project.following.matching import outcome_of
from fatigue_core.project.following.merging import merged
from fatigue_core.project.following.reading import (
    NeedsALook,
    RigTable,
    looked_at,
    options_of,
    read_link,
    source_of,
    stored_options,
)
from fatigue_core.project.journal import Journal, read_journal
from fatigue_core.project.project import Project
from fatigue_core.tables.doubts import ReadOptions
from fatigue_core.tables.importing import read_source

pytestmark = pytest.mark.windows
LINK = RigLink("rig.csv", unit="MPa", quantity="amplitude")
TEXT = "ID;stress;cycles;outcome;comment\nA1;400;120000;failure;\nA2;300;10000000;runout;\n"
A, B = ("A", 400, 1e5, False), ("B", 300, 1e7, True)


def specimen(name, stress, cycles, outcome):
    return Specimen(name, float(stress), cycles and float(cycles)).with_outcome("" if outcome is None else outcome)


def table(*rows):
    return RigTable(tuple(specimen(*row) for row in rows))


def results(series):
    return [(each.specimen, each.stress, each.cycles, outcome_of(each)) for each in series.specimens]


def following(*rows, typed=(), **link):
    series = Series(specimens=tuple(specimen(*row) for row in typed), link=replace(LINK, **link))
    return merged(series, table(*rows)).series


def edited(series, at, **changes):
    specimens = list(series.specimens)
    specimens[at] = replace(specimens[at], **changes)
    return replace(series, specimens=tuple(specimens))


def answered(series, rows, *answers):
    """Each answer goes to the first question that is then open, and none may be left."""
    given = {}
    for answer in answers:
        given[merged(series, rows, given).questions[0].key] = answer
    series = merged(series, rows, given).series
    again = merged(series, rows)
    assert again.series is series and not again.questions
    return series


def linked(path, content, options=None):
    path.write_bytes(content)
    imported = read_source(source_of(path)[0], options or ReadOptions())
    return looked_at(RigLink(str(path), series=imported.series[0].name), options or ReadOptions(), imported)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_line_cut_at_any_byte_is_not_taken(tmp_path, encoding):
    start, whole = (
        text.replace("\n", "\r\n").encode(encoding) for text in (TEXT, TEXT + "A3;350;2500000;failure;grün\n")
    )
    link, seen = linked(tmp_path / "rig.csv", start), set()
    for end in range(len(start), len(whole) + 1):
        Path(link.path).write_bytes(whole[:end])
        seen.add(tuple((each.cycles, each.comment) for each in read_link(link).specimens[2:]))
    assert seen == {(), ((2.5e6, "grün"),)}


def test_a_rig_that_ends_without_a_line_break_is_asked_about_once(tmp_path):
    link = linked(path := tmp_path / "rig.csv", (TEXT + "A3;350;2500000;failure;").encode())
    series = answered(Series(link=link), read_link(link), True)
    assert len(series.specimens) == 2
    assert len(read_link(series.link).specimens) == 3
    path.write_text(TEXT + "A3;350;25")
    assert len(read_link(series.link).specimens) == 2


@pytest.mark.parametrize(
    "text",
    [
        TEXT.replace("stress", "stress [ksi]"),
        TEXT.replace("ID;", "Operator;"),
        TEXT.replace("outcome", "x").replace("failure", "").replace("runout", ""),
    ],
)
def test_a_file_that_is_understood_otherwise_waits_for_a_look(tmp_path, text):
    link = linked(tmp_path / "rig.csv", TEXT.encode())
    Path(link.path).write_text(text)
    with pytest.raises(NeedsALook):
        read_link(link)


def test_each_remark_that_calls_a_test_invalid_needs_a_look(tmp_path):
    link = linked(tmp_path / "rig.csv", (text := TEXT + "A3;350;9000;failure;invalid\n").encode())
    assert len(read_link(link).specimens) == 3
    Path(link.path).write_text(text + "A4;350;8000;failure;invalid\n")
    with pytest.raises(NeedsALook, match="A4"):
        read_link(link)


def test_zeros_from_a_power_cut_are_named_once_a_line_follows(tmp_path):
    link = linked(tmp_path / "rig.csv", TEXT.encode() + bytes(30))
    assert len(read_link(link).specimens) == 2
    Path(link.path).write_bytes(TEXT.encode() + bytes(30) + b"A4;350;8000;failure;\n")
    with pytest.raises(InputError, match="power cut"):
        read_link(link)


def test_the_link_and_its_answers_survive_saving_and_recovery(tmp_path):
    options = ReadOptions({"stress": "B"}, "ksi", 1e7, roles={(0, 4): "origin"}, tables=frozenset({0}))
    link = replace(
        linked(tmp_path / "rig.csv", TEXT.encode(), options), repeats_rows=False, counts_up=True, joins_tables=True
    )
    series = merged(Series(link=link), read_link(link)).series
    journal = Journal(tmp_path / "a.journal")
    for state in (Series(), series, series := edited(series, 0, comment="seen")):
        journal.record(project := Project((state,)), None, None)
    reopened = decoded(encoded(project_entry(project)), "a")
    assert reopened == project == read_journal(journal.file).project
    assert options_of(reopened.series[0].link) == options
    assert stored_options(ReadOptions()) == {}


def test_a_failure_whose_count_grows_leaves_the_fit_until_the_user_ends_it():
    series = following(A)
    merge = merged(series, grown := table(("A", 400, 3e5, False)))
    assert results(merge.series) == [("A", 400, 3e5, None)] and merge.series.specimens[0].is_running
    assert "may still be running" in merge.questions[0].statement
    assert results(answered(merge.series, grown, True)) == [("A", 400, 3e5, True)]
    assert merge.series.specimens[0].with_entry("cycles", "310000", ".").problem == ""
    # Only a count that grows twice shows that this rig's new failures may be running too.
    for cycles, outcome in ((3e5, False), (4e5, None)):
        ended = answered(merge.series, table(last := ("A", 400, cycles, False)), False)
        assert results(merged(ended, table(last, ("C", 350, 900, False))).series) == [last, ("C", 350, 900, outcome)]


def test_a_count_that_passes_a_failure_entered_by_hand_is_asked_about():
    series = edited(following(("A", 400, 1e5, None)), 0, cycles=2e5, unreadable={})
    merge = merged(series, table(("A", 400, 3e5, None)))
    assert merge.series is series and merge.questions[0].is_doubt


@pytest.mark.parametrize(("take", "cycles"), [(False, 1.1e5), (True, 1.2e5)])
def test_a_clash_with_an_edit_waits_while_other_rows_arrive(take, cycles):
    series = edited(following(("A", 400, 1e5, None)), 0, cycles=1.1e5, unreadable={}, origin="surface")
    rows = table(("A", 400, 1.2e5, False), B)
    assert results(merged(series, rows).series) == [("A", 400, 1.1e5, False), B]
    settled = answered(series, rows, take)
    assert (results(settled), settled.specimens[0].origin) == ([("A", 400, cycles, False), B], "surface")


def test_an_outcome_that_turns_over_is_asked_about():
    series, rows = following(B), table(("B", 300, 1e7, False))
    assert merged(series, rows).series is series
    assert results(answered(series, rows, False)) == [B]


@pytest.mark.parametrize("names", ["AB", ["", ""]])
@pytest.mark.parametrize("cycles", [5e4, 2e5])
def test_a_file_begun_anew_overwrites_no_result(names, cycles):
    series = following((names[0], *A[1:]), (names[1], *B[1:]))
    first = (names[0], 400, cycles, False)
    assert merged(series, table(first)).series is series
    series = answered(series, table(first), False)
    series = answered(series, table(first, (names[1], 320, 4e6, False)))
    assert [each.cycles for each in series.specimens] == [1e5, 1e7, cycles, 4e6]


def test_a_correction_in_the_file_is_taken_when_the_user_says_so():
    assert results(answered(following(A, B), table(("A", 410, 1e5, False), B), True)) == [("A", 410, 1e5, False), B]
    assert results(answered(following(A, B), table(("A1", *A[1:]), B), True)) == [("A1", *A[1:]), B]


def test_a_row_that_comes_late_keeps_the_test_order():
    assert results(merged(following(B), table(A, B)).series) == [A, B]


def test_rows_that_log_a_running_test_are_one_specimen():
    assert results(following(("A", 400, 1e3, None), ("A", 400, 5e4, None), A)) == [A]
    rows = table(("A", 400, 1e3, False), A)
    assert results(answered(Series(link=LINK), rows, True)) == [A]
    assert len(answered(Series(link=LINK), rows, False).specimens) == 2


def test_a_retest_is_a_specimen_of_its_own():
    assert results(answered(following(B), table(B, retest := ("B", 450, 6e4, False)))) == [B, retest]


@pytest.mark.parametrize(
    ("typed", "name", "answers"),
    [
        (A, "A", []),
        (A, "", []),
        (A, "R7", []),
        (("A", 400, None, None), "A", []),
        (("A", 400, None, None), "", []),
        (("A", 400, None, None), "R7", [True]),
        (("A", 400, 100500, False), "", [True, True]),
    ],
)
def test_a_test_that_was_typed_already_is_not_doubled(typed, name, answers):
    assert results(answered(following(typed=[typed]), table((name, *A[1:])), *answers)) == [A]


def test_another_campaign_with_the_same_ids_overwrites_no_typed_result():
    other = ("A", 400, 3e5, False)
    assert results(answered(following(typed=[A]), table(other), False)) == [A, other]


@pytest.mark.parametrize("leaves", [True, False])
def test_a_row_that_the_file_gives_to_another_series_is_asked_about(leaves):
    series, rows = following(A, B), replace(table(A), other_series={"Y": table(B).specimens})
    assert merged(series, rows).series is series
    series = answered(series, rows, leaves)
    assert results(series) == [A, B][: 2 - leaves]
    assert results(answered(series, table(A, B))) == [A, B]


def test_new_rows_follow_a_conversion_or_a_relabelling():
    series = following(A)
    assert merged(converted(series, "ksi"), table(A, B)).series.specimens[1].stress == pytest.approx(43.5113)
    assert merged(replace(series, unit="ksi"), table(A, B)).series.specimens[1].stress == 300
    with pytest.raises(InputError, match="cannot be converted"):
        following(A, typed=[B], unit="kN")


@pytest.mark.parametrize("has_ids", [True, False])
@pytest.mark.parametrize("running_reads_as", [None, False, True])
def test_any_campaign_ends_with_each_test_once(has_ids, running_reads_as):
    """One or two stations count up, the file is read at any moment or cut short, and the user edits and deletes."""
    for seed in range(60):
        chance, rows, running, remarks, deleted = random.Random(seed), [], [], {}, set()
        series = Series(link=replace(LINK, counts_up=running_reads_as is False))

        def read(series, shown, rows=rows, running=running):
            """The user ends a held test once it has ended, and believes the file."""
            answers = {("ended", at): False for at in range(len(rows)) if at not in running}
            merge = merged(series, table(*shown), answers | {("take", at): True for at in range(len(rows))})
            assert shown != rows or not [each for each in merge.questions if each.is_doubt]
            again = merged(merge.series, table(*shown))
            assert again.series is merge.series
            return merge.series

        for _ in range(40):
            if len(running) < 1 + seed % 2:
                running.append(len(rows))
                rows.append(
                    (f"S{len(rows)}" * has_ids, chance.choice([300, 350, 400]), len(rows) + 1, running_reads_as)
                )
            else:
                name, stress, cycles, _ = rows[at := chance.choice(running)]
                rows[at] = (name, stress, cycles + 100 * chance.randrange(1, 999), running_reads_as)
                if chance.random() < 0.4:
                    running.remove(at)
                    rows[at] = chance.choice([(*rows[at][:3], False), (name, stress, 1e7, True)])
            if not series.link.rows or chance.random() < 0.6:
                series = read(series, rows if chance.random() < 0.8 else rows[: chance.randrange(len(rows)) + 1])
            failed = {each.cycles for each in series.specimens if outcome_of(each) is False}
            assert not [at for at in running if any(cycles % 100 == at + 1 for cycles in failed)]
            if series.specimens and chance.random() < 0.2:
                number = series.specimens[at := chance.randrange(len(series.specimens))].rig_row - 1
                if chance.random() < 0.3:
                    deleted.add(number)
                    series = replace(series, specimens=series.specimens[:at] + series.specimens[at + 1 :])
                else:
                    remarks[number] = f"seen {at}"
                    series = edited(series, at, comment=remarks[number], specimen=f"mine {number}")
        running.clear()
        series = read(series, rows)
        found = [(each.stress, each.cycles, outcome_of(each), each.comment) for each in series.specimens]
        assert found == [(*row[1:], remarks.get(at, "")) for at, row in enumerate(rows) if at not in deleted], seed


@pytest.mark.parametrize(("typed", "is_runout"), [("F", False), (">", True)])
def test_an_outcome_typed_for_a_running_test_keeps_the_rigs_count(typed, is_runout):
    ended = Specimen("R5", 440.0, 305_000.0, rig_row=5).with_outcome("").with_entry("cycles", typed, ".")
    assert (ended.cycles, ended.runout, ended.problem) == (305_000, is_runout, "")

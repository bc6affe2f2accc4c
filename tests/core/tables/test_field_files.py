"""The shared files that stand for what went wrong on public lab data."""

import pytest

from fatigue_core.project.opening import open_file
from tests.helpers import shared_path
from tests.lab_tables import fitted_rows


def opened(name):
    project, notices = open_file(shared_path(f"field_files/{name}"))
    return project.series, {notice.code for notice in notices}


@pytest.fixture
def base():
    (series,), codes = opened("base.csv")
    rows = fitted_rows(series)
    assert (len(rows), sum(stopped for *_, stopped in rows), codes) == (12, 4, set())
    return rows


# With the number of further specimens that stay out of the fit, and the notice that is due.
AS_BASE = [
    ("compression.csv", 0, "compression"),
    ("conditional_format.xlsx", 0, None),
    ("element_columns.csv", 0, None),
    ("empty_runout_column.csv", 0, "outcome_from_data"),
    ("failed_before.csv", 2, "other_censoring"),
    ("frequency_f.csv", 0, None),
    ("grouped_counts.csv", 0, "counted_rows"),
    ("helper_columns.xlsx", 0, None),
    ("hidden_row.xlsx", 1, "hidden_rows"),
    ("level_number.csv", 0, None),
    ("long_quoted_text.csv", 0, None),
    ("prefixed_xml.xlsx", 1, "struck_out"),
    ("remarks_beside_stops.csv", 0, None),
    ("retested.csv", 2, "retests"),
    ("spaces_and_tabs.txt", 0, None),
    ("stray_far_cell.xls", 0, "stray_cells"),
    ("stray_far_cell.xlsx", 0, "stray_cells"),
    ("torque.csv", 0, None),
    ("unit_in_format.xlsx", 0, None),
    ("yield_beside_stress.csv", 0, None),
]


@pytest.mark.parametrize(("name", "left_out", "code"), AS_BASE)
def test_the_base_series(base, name, left_out, code):
    (series,), codes = opened(name)
    assert sorted(fitted_rows(series)) == sorted(base)
    assert len(series.specimens) == 12 + left_out
    assert code is None or code in codes


def test_an_error_among_the_crosses(base):
    (series,), codes = opened("error_in_crosses.xlsx")
    assert fitted_rows(series) == base[:7] + base[8:]
    assert ("#N/A" in series.specimens[7].problem, codes) == (True, {"bad_rows"})


@pytest.mark.parametrize("name", ["state_column.csv", "wordy_cells.csv"])
def test_the_failures_alone(base, name):
    (series,), _ = opened(name)
    assert fitted_rows(series) == [row for row in base if not row[2]]


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("two_alloys.csv", {"A1": 12, "B2": 12}),
        ("two_temperatures.csv", {"20 °C": 12, "450 °C": 12}),
        ("no_header_material.csv", {"steel": 12, "alu": 12}),
        ("curve_numbers.xlsx", {"1": 8, "2": 8, "3": 8, "4": 12, "5": 12}),
    ],
)
def test_several_series(name, sizes):
    found, codes = opened(name)
    assert {series.name: len(fitted_rows(series)) for series in found} == sizes
    assert "split" in codes


def test_two_mean_stresses(base):
    (series,), _ = opened("two_mean_stresses.csv")
    assert fitted_rows(series)[:12] == base
    assert len({each.mean_stress for each in series.specimens} - {None}) == 2

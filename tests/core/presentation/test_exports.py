import io
import zipfile
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fatigue_core.presentation.curve_tables import CsvStyle, Lives, curves_csv, curves_over, stress_life_table
from fatigue_core.presentation.evaluation import completed, evaluate
from fatigue_core.presentation.workbook import workbook
from fatigue_core.project.opening import open_file
from tests.helpers import example


@pytest.fixture(scope="module")
def steel():
    series = example("20MnCr5")
    first, *rest = series.specimens
    return completed(evaluate(replace(series, name="=cmd", specimens=(replace(first, specimen="=1+2"), *rest))))


def test_curves_on_a_chosen_grid_in_a_german_style(steel):
    curves = curves_over(steel, Lives(1e5, 1e7, 2), [0.01])
    table = pd.read_csv(io.BytesIO(curves_csv([(steel.series, curves)], CsvStyle(";", ","))), sep=";", decimal=",")
    at_reference = table[table.cycles == 1e7].set_index("curve").stress
    assert list(at_reference.index) == ["quantile", "design", "inclusion", "non-defect"]
    assert len(table) == 20
    assert at_reference["quantile"] == pytest.approx(steel.fit.strength(1e7, 0.01).stress)
    assert at_reference["design"] == pytest.approx(steel.design.headline.stress)
    assert set(table.series) == {"'=cmd"}


def test_the_design_curve_is_worked_out_beyond_the_drawn_range(steel):
    (design,) = (each for each in curves_over(steel, Lives(100, 1e6, 1)) if each.confidence)
    assert steel.design.curve.stress[0] < design.stress[0] < steel.fit.strength(100, 0.1).stress


@pytest.mark.parametrize("points", [2, 12, 200])
def test_the_fe_table_falls_strictly_and_keeps_the_knees(points):
    evaluation = evaluate(example("Ti-6Al-4V"))
    table = stress_life_table(evaluation, 0.1, points)
    written = pd.read_csv(io.BytesIO(table.csv()))
    assert len(written) == points
    assert (np.diff(written["stress / MPa"]) < 0).all() and (np.diff(written.cycles) > 0).all()
    assert table.stress == pytest.approx([evaluation.fit.strength(each, 0.1).stress for each in table.cycles], rel=1e-3)
    assert table.excess < (0.005 if points > 2 else 0.2)


def test_the_workbook_has_a_chart_and_no_formula_and_reads_back(steel, tmp_path):
    (tmp_path / "a.xlsx").write_bytes(workbook([steel]))
    with zipfile.ZipFile(tmp_path / "a.xlsx") as archive:
        assert archive.read("xl/charts/chart1.xml").count(b"<c:ser>") == 9
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist() if "worksheets" in name)
    (series,) = open_file(tmp_path / "a.xlsx")[0].series
    assert (series.name, series.specimens) == ("=cmd", steel.series.specimens)

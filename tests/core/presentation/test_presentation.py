from dataclasses import replace

import numpy as np

from fatigue_core.analysis.conversion import converted
from fatigue_core.presentation.evaluation import evaluate
from fatigue_core.presentation.sn_figure import Overlay, sn_figure
from tests.helpers import example


def test_drawn_curves_keep_their_knees():
    evaluation = evaluate(example("Ti-6Al-4V"))
    for curve in (each for each in evaluation.curves if not each.mode):
        y = np.linspace(4.5, 10, 1500)
        drawn = np.interp(y, np.log10(curve.cycles), np.log10(curve.stress))
        assert np.abs(drawn - evaluation.fit.solution.curve.strength(y, curve.probability)).max() < 3e-4


def test_every_specimen_is_on_the_plot_once_and_inside_its_scaling():
    series = example("20MnCr5")
    series = replace(series, specimens=(replace(series.specimens[0], excluded="scratched"), *series.specimens[1:]))
    figure = sn_figure(series, evaluate(series))
    assert sorted(row for points in figure.points for rows in points.rows for row in rows) == list(range(26))
    assert [points.label for points in figure.points] == ["inclusion", "non-defect", "run-out", "excluded"]
    assert (1, 2, 3) in figure.points[2].rows
    for points in figure.points:
        assert figure.x.span[0] < points.x.min() <= points.x.max() < figure.x.span[1]
        assert figure.y.span[0] < points.y.min() <= points.y.max() < figure.y.span[1]


def test_curves_are_pale_outside_the_tests_and_when_outdated():
    series = example("20MnCr5")
    evaluation = evaluate(series)
    solid = [trace for trace in sn_figure(series, evaluation).traces if not trace.faint]
    assert solid
    assert all(trace.x[np.isfinite(trace.y)].max() <= 2e8 for trace in solid)
    assert all(trace.faint for trace in sn_figure(replace(series, name="Edited"), evaluation).traces)


def test_an_overlay_is_converted_to_the_unit_of_the_plot():
    series = example("20MnCr5")
    other = converted(series, "ksi")
    figure = sn_figure(series, None, [Overlay("Other", other, evaluate(other).curves)])
    assert np.isclose(next(points for points in figure.points if points.label == "Other").y.max(), 700)

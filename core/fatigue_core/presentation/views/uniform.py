"""The figures and the table of Turko's paper."""

import math

import numpy as np

from fatigue_core.data.formatting import brief
from fatigue_core.data.messages import tr
from fatigue_core.models.uniform.solution import UniformSolution
from fatigue_core.presentation.blocks import DataTable
from fatigue_core.presentation.figure import FAILURE_LABEL, Axis, Figure, Mark, Points, Trace
from fatigue_core.presentation.views.general import View

_S_LABEL = tr("s = log₁₀(stress in kgf/mm²)")


class UniformView(View):
    solution: UniformSolution

    def method(self) -> str:
        if self.options["method"] != "moments":
            return super().method()
        return tr("The parameters come from two regressions on each level's mean and standard deviation of log₁₀ N.")

    def on_sn_plot(self) -> list[Mark | Points | Trace]:
        levels = self.solution.levels
        return [Points(10**levels.mean, 10**levels.x, tr("level mean"), 1)] if self.solution.typed else []

    def tables(self) -> list[DataTable]:
        levels = self.solution.levels
        columns = (10**levels.x, levels.mean, levels.deviation, levels.scale, levels.ratio)
        rows = [tuple(brief(value) for value in row) for row in zip(*columns, strict=True)]
        header = (self.series.stress_symbol, tr("Mean log₁₀ N"), tr("Deviation"), tr("Scale b"), "a/b")
        return (
            [DataTable(tr("Moments of each level"), header, rows)]
            if self.options["method"] == "moments" and rows
            else []
        )

    def figures(self) -> list[Figure]:
        curve, levels, sample = self.solution.curve, self.solution.levels, self.sample
        x = np.linspace(self.solution.x_range[0], self.solution.x_range[1], 40)
        s, level_s = x + curve.shift, levels.x + curve.shift
        s_label = _S_LABEL if curve.shift or self.series.unit == "kgf/mm²" else "s = log₁₀ S"
        failures = Points(
            sample.x[sample.failed] + curve.shift, sample.y[sample.failed] - curve.cut_off, tr("failure"), 0
        )
        means = Points(level_s, levels.mean - curve.cut_off, tr("level mean"), 1)
        return [
            *self._endurance_figure(),
            Figure(
                tr("Straightened"),
                tr("The straightened S-N line: above the cut-off τ₀, the mean log life is a power of s."),
                Axis(s_label, "log"),
                Axis("log₁₀ N − τ₀", "log"),
                (Trace(s, self.solution.mean(x) - curve.cut_off, tr("model mean"), width=2.0),),
                tuple(points for points in (failures, means) if len(points.x)),
            ),
            Figure(
                tr("Scale"),
                tr("The scale b of log life against stress. Levels with a run-out or a single life have no point."),
                Axis(s_label, "log"),
                Axis(tr("Scale b"), "log"),
                (Trace(s, curve.scale(x), "b = c/sᵐ", width=2.0),),
                (Points(level_s, levels.scale, tr("level"), 1),) if len(level_s) else (),
            ),
            Figure(
                "a/b",
                tr("The ratio of location to scale against stress. Its slope is γ and its intercept θ."),
                Axis("sᵐ"),
                Axis("a/b"),
                (Trace(s**curve.m, curve.gamma * s**curve.m + curve.theta, "a/b = γ·sᵐ + θ", width=2.0),),
                (Points(level_s**curve.m, levels.ratio, tr("level"), 1),) if len(level_s) else (),
            ),
        ]

    def _endurance_figure(self) -> list[Figure]:
        series, probability = self.series, 1 / (1 + np.exp(np.linspace(6.5, -5, 93)))
        x = self.solution.curve.strength(math.log10(self.solution.base), np.append(probability, 0.5))
        if not abs(x[-1]) < 20:
            return []
        stress = 10 ** np.where(np.abs(x[:-1]) < 20, x[:-1], np.nan)
        return [
            Figure(
                tr("Endurance limit"),
                tr(
                    "Distribution of the endurance limit at a test base of {cycles:brief} cycles.",
                    cycles=self.solution.base,
                ),
                Axis(series.stress_label),
                Axis(FAILURE_LABEL, span=(0, 100)),
                (Trace(stress, 100 * probability, tr("endurance limit"), width=2.0),),
                marks=(
                    Mark(
                        "x", 10 ** x[-1], tr("median {value}", value=series.stress_text(10 ** x[-1])), label_before=True
                    ),
                ),
            )
        ]

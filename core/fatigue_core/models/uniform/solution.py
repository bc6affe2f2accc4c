"""What a fit of the uniform model shows."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.data.formatting import brief, rounded
from fatigue_core.data.notices import Notice
from fatigue_core.models.contract import DataTable, KeyFigure, Solution
from fatigue_core.models.uniform.curve import UniformCurve
from fatigue_core.models.uniform.moments import Levels
from fatigue_core.presentation.figure import Axis, Figure, Mark, Points, Trace

_LEAST_LIFE = 6.0
_LEAST_SLOPE = 6.0
_S_LABEL = "s = log₁₀(stress in kgf/mm²)"


@dataclass(frozen=True, eq=False, kw_only=True)
class UniformSolution(Solution):
    curve: UniformCurve
    levels: Levels
    # Whether the levels come from the typed table rather than from the specimens.
    typed: bool

    @property
    def _base(self) -> float:
        return float(self.problem.options["base"] or self.problem.series.analysis.reference_cycles)

    @property
    def _x_range(self) -> Floats:
        x = self.levels.x if self.typed else self.problem.sample.x
        x = x if len(x) else self.curve.strength(self.curve.cut_off + np.array([2.0, 5.0]), 0.5)
        return np.array([x.min(), x.max()])

    def _mean(self, x: Floats) -> Floats:
        return self.curve.cut_off + self.curve.scale(x) * (self.curve.theta + np.euler_gamma)

    def method(self) -> str:
        if self.problem.options["method"] != "moments":
            return super().method()
        return "The parameters come from two regressions on each level's mean and standard deviation of log₁₀ N."

    def tested_range(self) -> tuple[Floats, Floats] | None:
        if not self.typed:
            return super().tested_range()
        levels = self.levels
        return levels.x, np.append(levels.mean - 2 * levels.deviation, levels.mean + 2 * levels.deviation)

    def no_bounds_reason(self) -> str:
        return (
            "A level table does not say how many specimens it stands for, so there is no confidence bound." * self.typed
        )

    def life_span(self) -> tuple[float, float]:
        return 5.0, 9.0

    def advice(self) -> list[Notice]:
        if self.tested_range() is None:
            return []
        sample, top = self.problem.sample, self._x_range[1:]
        lives = self.levels.mean if self.typed else sample.y[sample.failed]
        slope = float((self._mean(top) - self._mean(top + 1e-4))[0] / 1e-4)
        faults = (
            [f"lives start at {rounded(10 ** lives.min(), 2)} cycles"] if lives.min(initial=9) < _LEAST_LIFE else []
        )
        faults += [f"the slope falls to {rounded(slope, 2)}"] if slope < _LEAST_SLOPE else []
        text = (
            f"The uniform model is stated for lives above 10⁶ and slopes above 6, and here {' and '.join(faults)}. "
            "Check the curve against the points at the upper levels."
        )
        return [Notice("outside_model_range", text)] if faults else []

    def reading_notices(self, x: float, y: float) -> list[Notice]:
        if x + self.curve.shift > 0:
            return []
        lowest = self.problem.series.level_text(10**-self.curve.shift)
        return [Notice("outside_model_range", f"The uniform model says nothing about stresses below {lowest}.")]

    def key_figures(self) -> list[KeyFigure]:
        cut_off, series = self.curve.cut_off, self.problem.series
        text = f"{rounded(10**cut_off)} cycles" if 0 <= cut_off < 20 else "none"
        figures = [
            KeyFigure("Cut-off life", text, self.unsettled("m", "c", "gamma")),
            self.figure_of("m", "Exponent m"),
        ]
        if self.problem.options["base"] and abs(x := float(self.curve.strength(math.log10(self._base), 0.5))) < 20:
            figures.append(KeyFigure(f"Endurance limit at {brief(self._base)}", series.stress_text(10**x)))
        return figures

    def details(self) -> dict[str, Any]:
        curve, y = self.curve, math.log10(self._base)
        scale = curve.c / (y - curve.cut_off) if y > curve.cut_off else None
        probabilities = self.problem.series.analysis.probabilities
        stresses = 10 ** np.minimum(curve.strength(y, np.array(probabilities)), 300)
        return {
            "tau0": curve.cut_off,
            "cutoff_life": 10 ** min(curve.cut_off, 300),
            "base": self._base,
            "A": scale and scale * curve.theta,
            "B": scale,
            "endurance_limit": [
                {"probability": p, "stress": s} for p, s in zip(probabilities, stresses.tolist(), strict=True)
            ],
        }

    def extra_points(self) -> list[Points]:
        return [Points(10**self.levels.mean, 10**self.levels.x, "level mean", 1)] if self.typed else []

    def tables(self) -> list[DataTable]:
        levels = self.levels
        columns = (10**levels.x, levels.mean, levels.deviation, levels.scale, levels.ratio)
        rows = [tuple(brief(value) for value in row) for row in zip(*columns, strict=True)]
        header = (self.problem.series.stress_symbol, "Mean log₁₀ N", "Deviation", "Scale b", "a/b")
        return (
            [DataTable("Moments of each level", header, rows)]
            if self.problem.options["method"] == "moments" and rows
            else []
        )

    def figures(self) -> list[Figure]:
        curve, levels, sample = self.curve, self.levels, self.problem.sample
        x = np.linspace(self._x_range[0], self._x_range[1], 40)
        s, level_s = x + curve.shift, levels.x + curve.shift
        s_label = _S_LABEL if curve.shift or self.problem.series.unit == "kgf/mm²" else "s = log₁₀ S"
        failures = Points(sample.x[sample.failed] + curve.shift, sample.y[sample.failed] - curve.cut_off, "failure", 0)
        means = Points(level_s, levels.mean - curve.cut_off, "level mean", 1)
        return [
            *self._endurance_figure(),
            Figure(
                "Straightened",
                "The straightened S-N line: above the cut-off τ₀, the mean log life is a power of s.",
                Axis(s_label, "log"),
                Axis("log₁₀ N − τ₀", "log"),
                (Trace(s, self._mean(x) - curve.cut_off, "model mean", width=2.0),),
                tuple(points for points in (failures, means) if len(points.x)),
            ),
            Figure(
                "Scale",
                "The scale b of log life against stress. Levels with a run-out or a single life have no point.",
                Axis(s_label, "log"),
                Axis("Scale b", "log"),
                (Trace(s, curve.scale(x), "b = c/sᵐ", width=2.0),),
                (Points(level_s, levels.scale, "level", 1),) if len(level_s) else (),
            ),
            Figure(
                "a/b",
                "The ratio of location to scale against stress. Its slope is γ and its intercept θ.",
                Axis("sᵐ"),
                Axis("a/b"),
                (Trace(s**curve.m, curve.gamma * s**curve.m + curve.theta, "a/b = γ·sᵐ + θ", width=2.0),),
                (Points(level_s**curve.m, levels.ratio, "level", 1),) if len(level_s) else (),
            ),
        ]

    def _endurance_figure(self) -> list[Figure]:
        series, probability = self.problem.series, 1 / (1 + np.exp(np.linspace(6.5, -5, 93)))
        x = self.curve.strength(math.log10(self._base), np.append(probability, 0.5))
        if not abs(x[-1]) < 20:
            return []
        return [
            Figure(
                "Endurance limit",
                f"Distribution of the endurance limit at a test base of {brief(self._base)} cycles.",
                Axis(series.stress_label),
                Axis("Failure probability / %", span=(0, 100)),
                (
                    Trace(
                        10 ** np.where(np.abs(x[:-1]) < 20, x[:-1], np.nan),
                        100 * probability,
                        "endurance limit",
                        width=2.0,
                    ),
                ),
                marks=(Mark("x", 10 ** x[-1], f"median {series.stress_text(10 ** x[-1])}", label_before=True),),
            )
        ]

"""The Haigh diagram: the amplitude that is borne for a given life, over the mean stress."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.data.formatting import brief, rounded
from fatigue_core.data.load_cycle import amplitude_share, mean_per_amplitude
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.series import Series
from fatigue_core.data.units import QUANTITIES, per_unit
from fatigue_core.estimation.starts import spread_evenly
from fatigue_core.models.mean_stress.groups import Group
from fatigue_core.models.mean_stress.solution import RatioSolution
from fatigue_core.presentation.blocks import DataTable
from fatigue_core.presentation.figure import DESIGN_COLOUR, Axis, Figure, Points, Stroke, Trace, paler_outside
from fatigue_core.presentation.views.general import NumberSheet

_STROKES: tuple[Stroke, ...] = ("solid", "dashed", "dash-dot", "dotted")
_ROUND_RATIOS = (-30.0, -10.0, -3.0, -1.0, -0.5, 0.0, 0.3, 0.5, 0.7, 0.85, 0.95)
# In log10(1 − R), in which Walker's lines are straight: design values need not be closer.
_DESIGN_STEP = 0.1


def group_label(group: Group, series: Series) -> str:
    if group.is_mean:
        return tr("mean {stress}", stress=series.level_text(group.value))
    return tr("R = {ratio:brief}", ratio=group.value)


def _between(low: float, high: float, count: int) -> Floats:
    return np.asarray(1 - np.geomspace(1 - low, 1 - high, count))


@dataclass(frozen=True, eq=False)
class Haigh:
    """`design_values` are strengths in the series' quantity, by stress ratio."""

    solution: RatioSolution
    design_values: Mapping[float, float]

    @property
    def _series(self) -> Series:
        return self.solution.problem.series

    @cached_property
    def _span(self) -> tuple[float, float]:
        """From R = −1 or lower, over the tested ratios and the drawn one, and a little further."""
        ratios = np.append(self.solution.ratios if len(self.solution.ratios) else 0.5, self.solution.ratio)
        return round(min(float(ratios.min()), -1.0), 2), round(
            min(1 - 0.8 * (1 - max(float(ratios.max()), 0)), 0.99), 2
        )

    @cached_property
    def _lives(self) -> list[float]:
        """The reference life, and then the whole decades among the tests, downward."""
        sample, reference = self.solution.problem.sample, self._series.analysis.reference_cycles
        low, high = (sample.y.min() - 0.1, sample.y.max() + 0.1) if len(sample) else (5, 7)
        decades = np.arange(math.floor(high), math.ceil(low) - 1, -1.0)
        return [reference, *(10 ** spread_evenly(decades[np.abs(decades - math.log10(reference)) > 0.2], 3)).tolist()]

    def design_ratios(self) -> list[float]:
        """Where the design value is worked out: at the ends, the drawn ratio, the tested ones, and in wide gaps."""
        if self.solution.ml_fit is None:
            return []
        tested = np.array([each.value for each in self.solution.groups if not each.is_mean])
        ratios = sorted({*self._span, self.solution.ratio, *spread_evenly(tested, 4).tolist()})
        for ratio in _ROUND_RATIOS:
            if (
                ratios[0] < ratio < self._span[1]
                and np.abs(np.log10((1 - np.array(ratios)) / (1 - ratio))).min() > _DESIGN_STEP
            ):
                ratios.append(ratio)
        return sorted({min(max(each, -100.0), 0.99) for each in ratios})

    def _amplitude(self, x: Floats, ratios: Floats) -> Floats:
        """NaN where the maximum stress would pass a given tensile strength."""
        amplitude = 10 ** np.where(np.abs(x) < 30, x, np.nan) * amplitude_share(self._series.quantity, ratios)
        strength = self.solution.problem.options["tensile_strength"] or math.inf
        return np.where(amplitude * (1 + mean_per_amplitude(ratios)) <= strength, amplitude, np.nan)

    def _quantile(self, ratios: Floats, cycles: float, probability: float = 0.5) -> Floats:
        return self._amplitude(self.solution.curve.at(ratios).strength(math.log10(cycles), probability), ratios)

    def _design(self, ratios: Floats) -> Floats:
        """Between the worked-out values, their margin under the quantile is interpolated."""
        analysis, curve = self._series.analysis, self.solution.curve
        if not self.design_values:
            return np.full(len(ratios), np.nan)
        known, values = np.array(sorted(self.design_values.items())).T
        y, p = math.log10(analysis.reference_cycles), analysis.design_probability
        margins = np.log10(values) - curve.at(known).strength(y, p)
        margin = np.interp(-np.log10(1 - ratios).round(9), -np.log10(1 - known).round(9), margins)
        return self._amplitude(curve.at(ratios).strength(y, p) + margin, ratios)

    def _own_strengths(self) -> list[Points]:
        """By each group's own line, at those of the lives that its failures span."""
        separate, quantity, points = self.solution.separate, self._series.quantity, []
        for line in separate.lines if separate else ():
            y = np.log10(self._lives)
            y = y[(line.lives[0] - 0.15 <= y) & (y <= line.lives[1] + 0.15) & (line.b < -0.1)]
            stress = 10 ** ((y - line.a) / line.b)
            ratios = line.group.ratio_at(stress, quantity)
            amplitude, label = stress * amplitude_share(quantity, ratios), group_label(line.group, self._series)
            colour = self.solution.groups.index(line.group)
            points += [Points(amplitude * mean_per_amplitude(ratios), amplitude, label, colour)] * bool(len(y))
        return points

    def figure(self) -> Figure:
        series, ratios, traces = self._series, _between(*self._span, 161), []
        per_amplitude, tested = mean_per_amplitude(ratios), self.solution.is_tested(ratios)
        lines = [
            (cycles, stroke, self._quantile(ratios, cycles))
            for cycles, stroke in zip(self._lives, _STROKES, strict=False)
        ]
        for cycles, stroke, amplitude in sorted(lines, key=lambda line: line[0]):
            label = tr("{cycles:brief} cycles", cycles=cycles)
            trace = Trace(
                amplitude * per_amplitude, amplitude, label, stroke=stroke, width=2.0 if stroke == "solid" else 1.3
            )
            traces += paler_outside(trace, tested)
        if np.isfinite(amplitude := self._design(ratios)).any():
            label = tr("{design} at {cycles:brief}", design=series.analysis.design_name, cycles=self._lives[0])
            traces += paler_outside(
                Trace(amplitude * per_amplitude, amplitude, label, DESIGN_COLOUR, width=2.8), tested
            )
        points = self._own_strengths()
        means, amplitudes = (
            np.nan_to_num(np.concatenate([getattr(each, name) for each in (*traces, *points)])) for name in "xy"
        )
        top, right = 1.08 * amplitudes.max() or 1.0, 1.03 * means.max() or 1.0
        for colour, group in enumerate(self.solution.groups):
            ends = np.full(2, group.value) if group.is_mean else np.array([0, top]) * mean_per_amplitude(group.value)
            traces.append(Trace(ends, np.array([0, top]), group_label(group, series), colour, width=0.9))
        caption = tr("Haigh diagram: median lines of constant life, paler outside the tested ratios.")
        return Figure(
            tr("Haigh"),
            joined([caption, tr("Symbols are the strengths by each group's own line.") if points else ""]),
            Axis(per_unit(tr("Mean stress"), series.unit), span=(float(means.min() - 0.04 * right), float(right))),
            Axis(per_unit(QUANTITIES["amplitude"][0], series.unit), span=(0, float(top))),
            tuple(traces),
            tuple(points),
            is_wide=True,
        )

    def table(self) -> DataTable:
        """At the reference life, for the report."""
        analysis, ratios = self._series.analysis, np.union1d(self.design_ratios() or [0.5], [-1.0, 0.0])
        columns = {tr("Median Sa"): self._quantile(ratios, analysis.reference_cycles)}
        columns |= {tr("{design} Sa", design=analysis.design_name): self._design(ratios)} if self.design_values else {}
        header, cells = [tr("Stress ratio R")], [[brief(each) for each in ratios.tolist()]]
        for name, amplitudes in columns.items():
            header += [per_unit(name, self._series.unit), per_unit(tr("at Sm"), self._series.unit)]
            cells += [
                list(map(rounded, each.tolist())) for each in (amplitudes, amplitudes * mean_per_amplitude(ratios))
            ]
        cells.append([tr("yes") if each else tr("no") for each in self.solution.is_tested(ratios)])
        title = tr("Haigh diagram at {cycles:brief} cycles", cycles=analysis.reference_cycles)
        return DataTable(title, (*header, tr("Among the tests")), list(zip(*cells, strict=True)))

    def sheet(self) -> NumberSheet:
        analysis, (low, high) = self._series.analysis, self._span
        steps = np.arange(math.ceil(max(low, -3) * 20), math.floor(high * 20 + 1e-9) + 1) / 20
        ratios = np.union1d(steps, self.design_ratios())
        lines = [
            ("quantile", p, math.nan, cycles, self._quantile(ratios, cycles, p))
            for cycles in sorted(self._lives)
            for p in analysis.probabilities
        ]
        lines.append(("design", analysis.design_probability, analysis.confidence, self._lives[0], self._design(ratios)))
        per_amplitude, untested = mean_per_amplitude(ratios).tolist(), (~self.solution.is_tested(ratios)).tolist()
        rows: list[tuple[str | float, ...]] = [
            (*line[:4], ratio, amplitude * per, amplitude, self._series.unit, int(is_untested))
            for line in lines
            for ratio, per, amplitude, is_untested in zip(
                ratios.tolist(), per_amplitude, line[4].tolist(), untested, strict=True
            )
            if math.isfinite(amplitude)
        ]
        header = ("curve", "probability", "confidence", "cycles", "stress_ratio", "mean_stress", "amplitude", "unit")
        return NumberSheet(tr("Haigh diagram"), tr("Haigh diagram (CSV)"), (*header, "untested_ratio"), rows)

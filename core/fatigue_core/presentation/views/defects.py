"""Life and strength over the size of the defect, and the sizes' own distribution."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.data.messages import joined, span_text, tr
from fatigue_core.models.crack_growth.curves import Defects
from fatigue_core.models.defects.curve import SIZE
from fatigue_core.models.defects.likelihood import drawn_defects
from fatigue_core.models.defects.murakami import LARGEST_SIZE
from fatigue_core.models.defects.solution import DefectSolution
from fatigue_core.presentation.colours import mode_colours
from fatigue_core.presentation.figure import (
    CYCLES_LABEL,
    DESIGN_COLOUR,
    Axis,
    Figure,
    Mark,
    Points,
    Stroke,
    Trace,
    paler_outside,
    quantile_trace,
)
from fatigue_core.presentation.specimen_points import specimen_points
from fatigue_core.presentation.views.general import KeyFigure, View
from fatigue_core.presentation.views.gumbel import DEFECT_LABEL, gumbel_figure, gumbel_ranks

_MURAKAMI: dict[str, tuple[str, int, Stroke]] = {
    "surface": (tr("Murakami, surface"), 2, "dotted"),
    "internal": (tr("Murakami, inside"), 3, "dash-dot"),
}
_DESIGN_SIZES = 4


class DefectsView(View):
    solution: DefectSolution

    def condition(self) -> str:
        if self.options["defect"]:
            return tr("{size:brief} µm", size=self.options["defect"])
        ratio = self.options["volume_ratio"]
        return tr("{ratio:brief}× volume", ratio=ratio) if ratio != 1 else ""

    def method(self) -> str:
        return tr(
            "Lives and sizes are fitted together by maximum likelihood. A specimen without a size, such as a run-out, "
            "counts over all sizes, and each run-out is censored at its own cycle count."
        )

    def key_figures(self) -> list[KeyFigure]:
        solution = self.solution
        largest = self.worded(solution.largest_quantity())
        if ends := solution.largest_interval:
            largest = replace(largest, interval=span_text(*ends), uncertain=largest.uncertain or None in ends)
        figures = [largest, *super().key_figures()]
        for place, (label, *_) in _MURAKAMI.items() if solution.murakami else ():
            assert solution.murakami
            size = solution.quoted_size
            limit = self.series.stress_text(float(solution.murakami.limit(size, place)))
            figures.append(KeyFigure(joined([label, tr("{size} µm", size=size)], ", "), limit, size > LARGEST_SIZE))
        return figures

    @cached_property
    def _sizes(self) -> Floats:
        """To draw over: the measured sizes and the quoted one, and a little further."""
        measured = self.solution.measured
        known = measured if len(measured) else np.maximum(self.solution.curve.tested.quantile(np.array([0.1, 0.99])), 1)
        known = np.append(known, self.solution.quoted_size)
        return np.geomspace(max(known.min() / 1.3, 1), min(known.max() * 1.3, 1e6), 80)

    def design_settings(self) -> list[float]:
        sizes = np.geomspace(self._sizes[0], self._sizes[-1], _DESIGN_SIZES).tolist()
        return sorted({*sizes, self.options["defect"] or sizes[0]}) if self.solution.ml_fit else []

    def _points(self, x: Floats, y: Floats) -> tuple[Points, ...]:
        """Of the specimens that have a size."""
        rows = zip(self.sample.rows, x.tolist(), y.tolist(), self.solution.sizes.tolist(), strict=True)
        places = {row: (across, up) for row, across, up, size in rows if math.isfinite(size + across + up)}
        return tuple(specimen_points(self.series, mode_colours(self.series), places))

    def _over_size(self, trace: Trace) -> list[Trace]:
        measured = self.solution.measured
        low, high = (measured.min(), measured.max()) if len(measured) else (0, math.inf)
        return paler_outside(trace, (low <= trace.x) & (trace.x <= high))

    def figures(self) -> list[Figure]:
        tested, sizes, ratio = self.solution.curve.tested, self.solution.sizes, self.options["volume_ratio"]
        ranks = np.full(len(sizes), np.nan)
        ranks[np.isfinite(sizes)] = gumbel_ranks(self.solution.measured)
        gumbel = gumbel_figure(tested, drawn_defects(tested, None, ratio), ratio, self._points(sizes, ranks))
        if (~self.sample.failed & np.isnan(sizes)).any():
            text = tr("The line allows for the run-outs, whose unseen defects are likely to be small.")
            gumbel = replace(gumbel, caption=joined([gumbel.caption, text]))
        gumbel = replace(gumbel, marks=(Mark("x", self.solution.largest, tr("mean per part"), True),))
        return [
            self._kitagawa(),
            gumbel,
            *([self._life_by_size(), self._one_size()] if len(self.solution.measured) else []),
        ]

    def _kitagawa(self) -> Figure:
        analysis, curve, sizes, traces = self.series.analysis, self.solution.curve, self._sizes, []
        y, at_sizes = math.log10(analysis.reference_cycles), curve.given({SIZE.name: sizes})
        for p in analysis.probabilities:
            traces += self._over_size(quantile_trace(sizes, 10 ** at_sizes.strength(y, p), p))
        if self.design_values:
            known, values = np.log10(sorted(self.design_values.items())).T
            design = 10 ** np.interp(np.log10(sizes), known, values)
            traces += self._over_size(Trace(sizes, design, analysis.design_name, DESIGN_COLOUR, width=2.8))
        if murakami := self.solution.murakami:
            for place, (label, colour, stroke) in _MURAKAMI.items():
                traces += paler_outside(
                    Trace(sizes, murakami.limit(sizes, place), label, colour, stroke, 2.0), sizes <= LARGEST_SIZE
                )
        moved = self.sample.x + (y - self.sample.y) / min(curve.b, -0.1)
        return Figure(
            tr("Kitagawa"),
            tr(
                "Kitagawa-Takahashi diagram: the strength at {cycles:brief} cycles over the defect size. Each specimen "
                "is moved to that life along the fitted slope.",
                cycles=analysis.reference_cycles,
            ),
            Axis(DEFECT_LABEL, "log", (sizes[0], sizes[-1])),
            Axis(self.series.stress_label, "log"),
            tuple(traces),
            self._points(self.solution.sizes, 10**moved),
            is_wide=True,
        )

    def _life_by_size(self) -> Figure:
        sample, curve, sizes = self.sample, self.solution.curve, self._sizes
        x = float(np.sort(sample.x[np.isfinite(self.solution.sizes)])[len(self.solution.measured) // 2])
        at_sizes = curve.given({SIZE.name: sizes})
        quantiles = [quantile_trace(sizes, 10 ** at_sizes.life(x, p), p) for p in self.series.analysis.probabilities]
        return Figure(
            tr("Life and size"),
            tr(
                "Life at {stress} over the defect size. Each specimen is moved to that stress along the fitted slope.",
                stress=self.series.level_text(10**x),
            ),
            Axis(DEFECT_LABEL, "log", (sizes[0], sizes[-1])),
            Axis(CYCLES_LABEL, "powers"),
            tuple(part for each in quantiles for part in self._over_size(each)),
            self._points(self.solution.sizes, 10 ** (sample.y + curve.b * (x - sample.x))),
        )

    def _one_size(self) -> Figure:
        sample, size = self.sample, self.options["defect"] or float(f"{np.median(self.solution.measured):.2g}")
        curve = self.solution.curve.for_defects(Defects(size))
        moved = sample.y + curve.c * np.log10(size / self.solution.sizes)
        y = np.array([np.nanmin(moved) - 0.3, np.nanmax(moved) + 0.3])
        return Figure(
            tr("One size"),
            tr("S-N diagram with each measured specimen moved to a defect of {size:brief} µm.", size=size),
            Axis(CYCLES_LABEL, "powers", (10 ** y[0], 10 ** y[1])),
            Axis(self.series.stress_label, "log"),
            tuple(quantile_trace(10**y, 10 ** curve.strength(y, p), p) for p in self.series.analysis.probabilities),
            self._points(10**moved, 10**sample.x),
        )

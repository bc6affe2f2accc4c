"""The class of a welded detail, and its tests over the neighbouring class curves."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from fatigue_core.analysis.confidence.uncertainty import Uncertainty
from fatigue_core.analysis.design import Design, design_curve
from fatigue_core.analysis.fitting import fit_series
from fatigue_core.data.formatting import rounded
from fatigue_core.data.load_cycle import amplitude_share, ratio_of
from fatigue_core.data.messages import joined, span_text, tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.progress import without_progress
from fatigue_core.data.sample import Sample
from fatigue_core.data.series import AUTOMATIC, Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.data.units import conversion_factor, with_unit
from fatigue_core.models import MODELS
from fatigue_core.models.weld.rules import CLASS_CYCLES, CLASSES, range_at_class_life
from fatigue_core.models.weld.solution import WeldSolution
from fatigue_core.presentation.blocks import DataTable
from fatigue_core.presentation.figure import (
    CYCLES_LABEL,
    DESIGN_COLOUR,
    MAIN_COLOUR,
    MUTED_COLOUR,
    Axis,
    Figure,
    Mark,
    Points,
    Stroke,
    Trace,
    paler_outside,
)
from fatigue_core.presentation.specimen_points import Places, specimen_points, tested_places
from fatigue_core.presentation.views.general import KeyFigure, View

_TITLES = {"iiw": tr("After IIW, at 2×10⁶ cycles"), "eurocode": tr("After EN 1993-1-9, at 2×10⁶ cycles")}
_MEANINGS = {
    "iiw": tr(
        "The characteristic range is for 95 % survival, with two-sided 75 % limits on the mean and the deviation."
    ),
    "eurocode": tr("The characteristic range is the 95 % prediction limit for one further specimen."),
}
_NEIGHBOUR_STROKES: tuple[Stroke, ...] = ("dotted", "dash-dot")


def _marking_left_out(series: Series, places: Places, later: set[int]) -> list[Points]:
    counted = specimen_points(series, {}, {row: place for row, place in places.items() if row not in later})
    return [
        *(replace(each, label=tr("run-out, left out")) if each.label == tr("run-out") else each for each in counted),
        *(
            replace(each, label=tr("later failure, left out"), colour=MUTED_COLOUR, style="open")
            for each in specimen_points(series, {}, {row: places[row] for row in later})
        ),
    ]


class WeldView(View):
    solution: WeldSolution

    @classmethod
    def specimens(cls, series: Series) -> list[Points]:
        try:
            longest = MODELS["weld"].parse_options(series.analysis.options)["longest"]
        except InputError:
            return super().specimens(series)
        later = {
            row
            for row in Sample.of(series).rows
            if (series.specimens[row].cycles or 0) > longest and not series.specimens[row].runout
        }
        return _marking_left_out(series, tested_places(series), later)

    def _name(self, value: float) -> str:
        if self.options["rule"] == "iiw":
            return tr("FAT {value:brief}", value=value)
        return tr("Category {value:brief}", value=value)

    @property
    def _characteristic(self) -> str:
        """With as many digits as it takes not to be rounded up to a class that it misses."""
        value, classes = self.solution.characteristic, (*CLASSES, self.options["class"] or 0)
        digits = next(
            (n for n in range(3, 9) if not any(value < each <= float(f"{value:.{n}g}") for each in classes)), 9
        )
        return with_unit(rounded(value, digits), "MPa")

    def lead_title(self) -> str:
        return _TITLES[self.options["rule"]]

    def finding(self) -> str:
        # A new series holds amplitudes, and ranges typed into it would double the class: that must be in sight.
        doubled = (
            tr("The stresses are taken as amplitudes, and doubled.") if self.series.quantity == "amplitude" else ""
        )
        return joined([doubled, self._verdict()])

    def _verdict(self) -> str:
        if self.solution.reaches is None:
            return ""
        name, found = self._name(self.options["class"]), self._characteristic
        if self.solution.reaches:
            return tr(
                "The tests reach the required {name}: their characteristic range is {range}.", name=name, range=found
            )
        return tr(
            "The tests do not reach the required {name}: their characteristic range is {range}.", name=name, range=found
        )

    def condition(self) -> str:
        is_mixed = self.series.quantity == "maximum" and len(set(self.sample.inputs["stress_ratio"].tolist())) > 1
        return tr("R = {ratio:brief 2}", ratio=self.solution.curve.ratio) if is_mixed else ""

    def key_figures(self) -> list[KeyFigure]:
        solution, found = self.solution, self.solution.fatigue_class
        doubtful = solution.unsettled("s") or solution.has_few_tests or solution.is_extrapolated
        name = self._name(found) if found else tr("under {name}", name=self._name(CLASSES[-1]))
        mean = solution.quantity_of("log_c", "", convert=lambda log_c: range_at_class_life(log_c, solution.slope))
        figures = [
            KeyFigure(
                tr("Fatigue class, m = {slope:brief}", slope=solution.slope), name, doubtful, is_design=True, leads=True
            ),
            KeyFigure(tr("Characteristic range"), self._characteristic, doubtful, leads=True),
            KeyFigure(tr("Mean range"), with_unit(rounded(solution.mean), "MPa"), quantity=mean, leads=True),
            KeyFigure(tr("Specimens counted"), tr("{part} of {whole}", part=solution.count, whole=len(solution.used))),
        ]
        if free := solution.free_slope:
            interval = span_text(free.lower, free.upper)
            figures.append(KeyFigure(tr("Free slope"), rounded(free.value), solution.slope_differs, interval=interval))
        figures += [
            self.worded(solution.quantity_of("s", tr("Deviation s"))),
            KeyFigure(tr("Factor k"), rounded(solution.k, 4)),
        ]
        if self.options["second_opinion"] == "yes":
            reading = self._automatic.headline if self._automatic else None
            text = with_unit(rounded(reading.stress), "MPa") if reading and reading.stress else tr("none")
            figures.append(KeyFigure(self._automatic_label, text, not reading or bool(reading.notices)))
        return figures

    def method(self) -> str:
        return tr(
            "Each of the n failures up to {longest:brief} cycles gives one C with the fixed slope m, and s is the "
            "deviation of their logarithms. Run-outs and later failures are left out, as the rule does.",
            longest=self.options["longest"],
        )

    def symbols(self) -> str:
        return tr("ΔS is the stress range in MPa, ΔSk its characteristic value, and N the cycles.")

    def remark(self) -> str:
        return joined(
            [
                _MEANINGS[self.options["rule"]],
                tr(
                    "The class is the next lower one. It is for the specimens as tested, with no allowance for "
                    "thickness, residual stress or safety factors, and is no statement of conformity."
                ),
            ]
        )

    def tables(self) -> list[DataTable]:
        sample, left_out = self.solution.whole.sample, np.flatnonzero(~self.solution.used).tolist()
        later = tr("failed after {cycles:brief} cycles", cycles=self.options["longest"])
        rows: list[tuple[str, ...]] = [
            (
                self.series.id_of(sample.rows[at]),
                rounded(10 ** self.solution.ranges[at]),
                self.series.specimens[sample.rows[at]].shown("cycles"),
                later if sample.failed[at] else tr("run-out"),
            )
            for at in sorted(left_out, key=sample.rows.__getitem__)
        ]
        header = (tr("ID"), tr("Range / MPa"), tr("Cycles"), tr("Reason"))
        return [DataTable(tr("Specimens that the rule leaves out"), header, rows)] if rows else []

    @cached_property
    def _in_ranges(self) -> Series:
        """The same tests as ranges in MPa."""
        series, to_range = self.series, 2 * (conversion_factor(self.series.unit, "MPa") or 1.0)

        def as_range(each: Specimen) -> Specimen:
            ratio = ratio_of(each, series) if series.quantity == "maximum" else 0.0
            stress = (
                None
                if ratio is None or not each.stress
                else each.stress * float(amplitude_share(series.quantity, ratio))
            )
            return replace(each, stress=stress and stress * to_range, mean_stress=None)

        return replace(series, specimens=tuple(map(as_range, series.specimens)), unit="MPa", quantity="range")

    @cached_property
    def _automatic(self) -> Design | None:
        if self.options["second_opinion"] == "no":
            return None
        analysis = replace(self.series.analysis, model=AUTOMATIC, options={}, fixed={}, reference_cycles=CLASS_CYCLES)
        try:
            fit = fit_series(replace(self._in_ranges, analysis=analysis), without_progress(self.problem.checkpoint))
        except InputError:
            return None
        return design_curve(Uncertainty(fit))

    @property
    def _automatic_label(self) -> str:
        return tr("Automatic {design}", design=self.series.analysis.design_name)

    def _points(self) -> list[Points]:
        later = np.array(self.solution.whole.sample.rows, dtype=int)[self.solution.later]
        return _marking_left_out(self.series, tested_places(self._in_ranges), set(later.tolist()))

    def figures(self) -> list[Figure]:
        solution, points, required = self.solution, self._points(), self.options["class"]
        lives = np.concatenate([[1e5, CLASS_CYCLES], *(each.x for each in points)])
        cycles = np.array([lives.min() / 2, max(self.options["longest"], CLASS_CYCLES)])

        def line(at_class_life: float, label: str, colour: int, stroke: Stroke, width: float) -> Trace:
            return Trace(
                cycles, at_class_life * (CLASS_CYCLES / cycles) ** (1 / solution.slope), label, colour, stroke, width
            )

        found = solution.fatigue_class
        at = CLASSES.index(found) if found else len(CLASSES)
        neighbours = [CLASSES[each] for each in (at - 1, at + 1) if 0 <= each < len(CLASSES)]
        traces = [
            line(solution.mean, tr("mean"), MAIN_COLOUR, "solid", 1.5),
            line(solution.characteristic, tr("characteristic"), MAIN_COLOUR, "dashed", 1.3),
            *([line(found, self._name(found), DESIGN_COLOUR, "solid", 2.8)] if found else []),
            *(
                line(each, self._name(each), MUTED_COLOUR, stroke, 1.2)
                for each, stroke in zip(neighbours, _NEIGHBOUR_STROKES, strict=False)
                if each != required
            ),
        ]
        if required:
            traces.append(line(required, tr("required {name}", name=self._name(required)), 1, "dotted", 2.4))
        if self._automatic and (curve := self._automatic.curve):
            traces += paler_outside(
                Trace(curve.cycles, curve.stress, self._automatic_label, 2, "dash-dot", 2.0), curve.tested
            )
        shown = np.concatenate(
            [[solution.mean, 0.8 * min(solution.characteristic, required or math.inf)], *(each.y for each in points)]
        )
        return [
            Figure(
                tr("Classes"),
                tr("The tests over the class curves, all with the slope m = {slope:brief}.", slope=solution.slope),
                Axis(CYCLES_LABEL, "powers", (cycles[0], max(lives.max() * 2.5, 1.5e7))),
                Axis(self._in_ranges.stress_label, "log", (shown.min() / 1.35, max(shown.max(), required or 0) * 1.25)),
                tuple(traces),
                tuple(points),
                (Mark("x", CLASS_CYCLES, tr("{cycles:brief} cycles", cycles=CLASS_CYCLES)),),
            )
        ]

"""The strain-life constants, the curve with its two lines, and the cyclic stress-strain curve."""

import math
from dataclasses import replace

import numpy as np

from fatigue_core.data.arrays import Flags, Floats
from fatigue_core.data.formatting import echoed_stress, rounded
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.series import Series
from fatigue_core.data.units import QUANTITIES, per_unit, with_unit
from fatigue_core.estimation.curves import find_crossing
from fatigue_core.models.strain_life.solution import StrainLifeSolution
from fatigue_core.presentation.figure import MUTED_COLOUR, Axis, Figure, Mark, Points, Trace, paler_outside
from fatigue_core.presentation.specimen_points import specimen_points
from fatigue_core.presentation.views.general import KeyFigure, NumberSheet, View

# parameter: its label here, and its name and symbol in FE fatigue tools, which are English everywhere
_CONSTANTS = {
    "sigma_f": (tr("Strength coefficient σ′f"), "Strength Coefficient", "Sf'"),  # not translated
    "b": (tr("Strength exponent b"), "Strength Exponent", "b"),  # not translated
    "eps_f": (tr("Ductility coefficient ε′f"), "Ductility Coefficient", "Ef'"),  # not translated
    "c": (tr("Ductility exponent c"), "Ductility Exponent", "c"),  # not translated
    "K": (tr("Cyclic coefficient K′"), "Cyclic Strength Coefficient", "K'"),  # not translated
    "n": (tr("Cyclic exponent n′"), "Cyclic Strain Hardening Exponent", "n'"),  # not translated
}
_STRESSES = ("sigma_f", "K")


class StrainLifeView(View):
    solution: StrainLifeSolution

    @property
    def _entered(self) -> Series:
        return self.problem.entered or self.series

    def _unit(self, name: str) -> str:
        return self._entered.unit if name in _STRESSES else ""

    def lead_title(self) -> str:
        return tr("Strain-life constants")

    def key_figures(self) -> list[KeyFigure]:
        solution, figures = self.solution, []
        for name, (label, *_) in _CONSTANTS.items():
            figure, value = self.worded(solution.quantity_of(name, label)), solution.parameters[name].value
            text = figure.text if value is None else with_unit(rounded(value, 4), self._unit(name))
            figures.append(replace(figure, text=text, leads=True))
        figures.append(
            KeyFigure(tr("Modulus E"), with_unit(echoed_stress(solution.loops.modulus), self._entered.unit), leads=True)
        )
        figures += super().key_figures()
        if compatible := solution.compatible:
            text = joined([self._entered.stress_text(compatible[0]), rounded(compatible[1])], ", ")
            figures.append(KeyFigure(tr("Compatible K′, n′"), text, solution.unsettled("b", "c")))
        return figures

    def symbols(self) -> str:
        return tr(
            "εa is the strain amplitude as a fraction, σa the stress amplitude in {unit}, and N the cycles.",
            unit=self._entered.unit,
        )

    def method(self) -> str:
        return tr(
            "The logarithm of life is regressed on that of the stress, and on that of the plastic strain, with "
            "run-outs censored; the lines are then inverted. K′ and n′ come from the stress over the plastic strain."
        )

    def remark(self) -> str:
        text = tr("The constants are best estimates for the median, not design values.")
        if self.solution.curve is None:
            return text
        return joined(
            [
                text,
                tr(
                    "Quantiles and design value come from a two-power curve (Coffin-Manson) fitted to the total "
                    "strain, and not from the constants."
                ),
            ]
        )

    def sheet(self) -> NumberSheet:
        solution, unit = self.solution, self._entered.unit
        rows: list[tuple[str | float, ...]] = [
            ("Young's Modulus", "E", solution.loops.modulus, unit, math.nan, math.nan, "fixed")  # not translated
        ]
        for name, (_, full_name, symbol) in _CONSTANTS.items():
            status = solution.parameters[name].status
            ends = (None, None) if name in self.problem.fixed else solution.intervals().get(name, (None, None))
            lower, upper = (math.nan if end is None else end for end in ends)
            rows.append((full_name, symbol, solution.constant(name), self._unit(name), lower, upper, status.value))
        header = ("name", "symbol", "value", "unit", "lower", "upper", "status")
        return NumberSheet(tr("Constants"), tr("Strain-life constants for FE tools (CSV)"), header, rows)

    @property
    def _reversals(self) -> Floats:
        """To draw over."""
        lives = self.sample.y + math.log10(2) if len(self.sample) else np.array([2.5, 6.5])
        return 10 ** np.linspace(max(lives.min() - 0.7, 0), lives.max() + 0.6, 120)

    def _over_life(self, trace: Trace, reversals: Floats) -> list[Trace]:
        lives = 2 * 10**self.sample.y if len(self.sample) else reversals
        return (
            paler_outside(trace, (lives.min() <= reversals) & (reversals <= lives.max()))
            if np.isfinite(trace.y).any()
            else []
        )

    def on_sn_plot(self) -> list[Mark | Points | Trace]:
        reversals = self._reversals
        total = 100 * (self.solution.elastic_strain(reversals) + self.solution.plastic_strain(reversals))
        return [*self._over_life(Trace(reversals / 2, total, tr("from the constants"), 1, "dotted", 2.0), reversals)]

    def _points(self, x: Floats, y: Floats, chosen: Flags, label: str, colour: int) -> list[Points]:
        rows = zip(self.sample.rows, x.tolist(), y.tolist(), chosen.tolist(), strict=True)
        places = {row: (across, up) for row, across, up, is_chosen in rows if is_chosen and up > 0 and across > 0}
        return [
            replace(each, label=label if each.style == "filled" else each.label, colour=colour)
            for each in specimen_points(self.series, {}, places)
        ]

    def figures(self) -> list[Figure]:
        return [self._strain_life(), *self._cyclic()]

    def _strain_life(self) -> Figure:
        solution, loops, reversals, lives = self.solution, self.solution.loops, self._reversals, 2 * 10**self.sample.y
        elastic, plastic = 100 * solution.elastic_strain(reversals), 100 * solution.plastic_strain(reversals)
        every = np.ones(len(lives), dtype=bool)
        points = [
            *self._points(lives, 100 * loops.strain, every, tr("total"), 0),
            *self._points(lives, 100 * loops.stress / loops.modulus, every, tr("elastic"), 1),
            *self._points(lives, 100 * loops.plastic, loops.yielding, tr("plastic"), 2),
            *(
                replace(each, style="open", label=tr("plastic, left out"))
                for each in self._points(lives, 100 * loops.plastic, ~loops.yielding, "", MUTED_COLOUR)
            ),
        ]
        lines = (
            Trace(reversals, elastic + plastic, tr("total"), 0, width=2.2),
            Trace(reversals, elastic, tr("elastic"), 1, "dashed"),
            Trace(reversals, plastic, tr("plastic"), 2, "dash-dot"),
        )
        shown = np.concatenate([each.y for each in points] or [elastic + plastic])
        transition = solution.transition_reversals
        return Figure(
            tr("Strain-life"),
            tr("Strain amplitude over reversals to failure: the sum of an elastic and a plastic line."),
            Axis(tr("Reversals 2N"), "powers", (reversals[0], reversals[-1])),
            Axis(
                per_unit(tr("Strain amplitude"), "%"),
                "log",
                (max(shown.min() / 2, shown.max() / 300), 2.5 * shown.max()),
            ),
            tuple(part for line in lines for part in self._over_life(line, reversals)),
            tuple(points),
            (Mark("x", transition, tr("transition life")),) if transition else (),
        )

    def _cyclic(self) -> list[Figure]:
        solution, loops = self.solution, self.solution.loops
        widest = 1.25 * float(loops.strain.max()) if len(loops.strain) else 0.01
        strains, traces = widest * np.linspace(0, 1, 80) ** 1.5, []

        def trace(coefficient: float, exponent: float, label: str) -> Trace:
            stress = find_crossing(
                lambda stress: solution.strain_at(stress, coefficient, exponent) - strains,
                0 * strains,
                loops.modulus * strains,
                30,
            )
            return Trace(100 * strains, stress, label, width=2.0)

        if math.isfinite(solution.constant("K") + solution.constant("n")):
            traces.append(trace(solution.constant("K"), solution.constant("n"), tr("fitted K′, n′")))
        if solution.compatible:
            traces.append(
                replace(trace(*solution.compatible, tr("compatible K′, n′")), colour=1, stroke="dashed", width=1.5)
            )
        points = self._points(100 * loops.strain, loops.stress, loops.yielding, tr("stable loop"), 0)
        others = self._points(100 * loops.strain, loops.stress, ~loops.yielding, "", MUTED_COLOUR)
        # Here a run-out's loop is as good as any.
        points = [replace(each, style="filled", label=tr("stable loop")) for each in points]
        points += [replace(each, style="open", label=tr("left out")) for each in others]
        if not (traces or points):
            return []
        top = 1.1 * float(np.concatenate([each.y for each in traces] + [each.y for each in points]).max())
        return [
            Figure(
                tr("Cyclic curve"),
                tr("The cyclic stress-strain curve after Ramberg and Osgood, through the tips of the stable loops."),
                Axis(per_unit(tr("Strain amplitude"), "%"), span=(0, 100 * widest)),
                Axis(per_unit(QUANTITIES["amplitude"][0], self._entered.unit), span=(0, top)),
                tuple(traces),
                tuple(points),
            )
        ]

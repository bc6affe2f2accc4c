"""The figures of the crack-growth model."""

from dataclasses import replace

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.data.messages import joined, tr
from fatigue_core.estimation.families import NORMAL
from fatigue_core.models.crack_growth.curves import ENDLESS, Defects, GrowthCurve
from fatigue_core.models.crack_growth.findings import Findings
from fatigue_core.models.crack_growth.measurements import Measurements
from fatigue_core.models.crack_growth.physics import Material, intensity
from fatigue_core.presentation.figure import (
    CYCLES_LABEL,
    FAILURE_LABEL,
    MUTED_COLOUR,
    Axis,
    Figure,
    Mark,
    Points,
    Trace,
    quantile_trace,
)
from fatigue_core.presentation.views.gumbel import DEFECT_LABEL, gumbel_figure, gumbel_ranks

_K_LABEL = tr("Stress intensity K / MPa·√m")
_MOST_CURVES = 40


def growth_figures(findings: Findings) -> list[Figure]:
    material, gumbel = findings.material, _gumbel(findings)
    if material is None:
        return gumbel
    drawing = _Drawing(findings, material)
    figures = [drawing.threshold(), drawing.limit_by_defect(), drawing.limit_distribution(), *gumbel]
    findings.problem.checkpoint(None)
    return [*figures, *drawing.conditional(), *drawing.marginal(), *drawing.growth()]


def _specimens(measured: Measurements, x: Floats, y: Floats, label: str) -> tuple[Points, ...]:
    rows: tuple[tuple[int, ...], ...] = tuple((row,) for row in measured.rows)
    names = dict(zip(rows, measured.names, strict=True))
    return (Points(x, y, label, 0, rows=rows, tip=names.__getitem__),) if len(measured) else ()


def _around(values: Floats, centre: float) -> Floats:
    values = np.append(values, [centre / 1.6, centre * 1.6])
    return np.geomspace(values.min() / 1.2, values.max() * 1.2, 40)


def _gumbel(findings: Findings) -> list[Figure]:
    tested, part = findings.tested_defects, findings.part_defects
    if tested is None or part is None:
        return []
    measured = findings.used["defects"]
    points = _specimens(measured, measured["defect_size"], gumbel_ranks(measured["defect_size"]), tr("defect"))
    return [gumbel_figure(tested, part, findings.problem.options["volume_ratio"], points)]


class _Drawing:
    def __init__(self, findings: Findings, material: Material) -> None:
        self._findings, self._material, self._series = findings, material, findings.problem.series
        self._growth, self._defect = findings.used["growth"], findings.typical_defect
        self._quantiles = [(p, float(NORMAL.quantile(p))) for p in self._series.analysis.probabilities]
        # A stress at which the typical defect grows, near the tested ones if it can be.
        limit = float(material.fatigue_limit(self._defect))
        no_fga = limit / (material.c_sl * np.sqrt(np.pi) / 2)
        tested = float(np.median(self._growth["stress"])) if len(self._growth) else 0.0
        self._stress = tested if 1.02 * limit < tested < 0.98 * no_fga else float(np.sqrt(limit * no_fga))

    def _curve(self, defects: Defects) -> GrowthCurve:
        return GrowthCurve(self._material, defects, self._findings.shift)

    def threshold(self) -> Figure:
        measured, material = self._findings.used["threshold"], self._material
        size = _around(measured["fga_size"], float(material.fga_size(self._stress)))
        observed = intensity(self._findings.equivalent_stress(measured), measured["fga_size"])
        return Figure(
            tr("Threshold"),
            tr(
                "The global threshold against FGA size, for {hardness:brief} HV, with its quantiles.",
                hardness=material.hardness,
            ),
            Axis(tr("FGA size √area / µm"), "log"),
            Axis(_K_LABEL, "log"),
            tuple(quantile_trace(size, material.threshold(size, z), p) for p, z in self._quantiles),
            _specimens(measured, measured["fga_size"], observed, tr("K at the FGA's edge")),
        )

    def limit_by_defect(self) -> Figure:
        measured, in_unit = self._growth, self._findings.in_series_unit
        size = _around(measured["defect_size"], self._defect)
        return Figure(
            tr("Limit"),
            tr("The fatigue limit against defect size, with its quantiles. Every failure should lie above the curves."),
            Axis(DEFECT_LABEL, "log"),
            Axis(self._series.stress_label, "log"),
            tuple(quantile_trace(size, in_unit(self._material.fatigue_limit(size, z)), p) for p, z in self._quantiles),
            _specimens(measured, measured["defect_size"], in_unit(measured["stress"]), tr("failure")),
        )

    def limit_distribution(self) -> Figure:
        probability, part = NORMAL.cdf(np.linspace(-3, 3, 41)), self._findings.part_defects

        def trace(defects: Defects, label: str) -> Trace:
            return Trace(10 ** self._curve(defects).strength(ENDLESS, probability), 100 * probability, label, width=2.0)

        traces = [trace(part, tr("over all defects"))] if part else []
        one = trace(Defects(self._defect), tr("for a defect of {size} µm", size=self._defect))
        traces.append(replace(one, colour=1, stroke="dashed"))
        return Figure(
            tr("Limit scatter"),
            tr("Distribution of the fatigue limit: marginal, over all defects, and conditional on one defect size."),
            Axis(self._series.stress_label),
            Axis(FAILURE_LABEL, span=(0, 100)),
            tuple(traces),
        )

    def conditional(self) -> list[Figure]:
        measured, in_unit = self._growth, self._findings.in_series_unit
        if not len(measured):
            return []
        stress, observed = in_unit(measured["stress"]), np.log10(measured["stage_one"])
        low, high = observed.min() - 1, observed.max() + 1
        x = np.linspace(np.log10(measured["stress"].min()) - 0.05, np.log10(measured["stress"].max()) + 0.05, 30)
        sizes = np.quantile(measured["defect_size"], np.linspace(0, 1, min(len(measured), _MOST_CURVES)))
        medians = np.clip(self._material.log_life(x, sizes[:, None], 0.0), low - 3, high + 3)
        bands = np.clip(self._findings.bands, low - 3, high + 3)

        def broken(rows: Floats) -> Floats:
            """Many lines as one, with a gap after each."""
            return np.column_stack([rows, np.full(len(rows), np.nan)]).ravel()

        curves = Trace(
            broken(10**medians),
            broken(np.tile(in_unit(10**x), (len(sizes), 1))),
            tr("median curve"),
            MUTED_COLOUR,
            width=0.7,
        )
        bars = Trace(
            broken(10 ** bands[::2].T), broken(np.column_stack([stress, stress])), tr("95 % band"), 0, width=1.3
        )
        return [
            Figure(
                tr("Specimens"),
                tr(
                    "Conditional curves: the median curve for each specimen's own defect, and the band that should "
                    "hold 95 % of lives for that defect at its stress. Larger defects lie to the left."
                ),
                Axis(CYCLES_LABEL, "powers", (10**low, 10**high)),
                Axis(self._series.stress_label, "log", (stress.min() / 1.07, stress.max() * 1.07)),
                (curves, bars),
                _specimens(measured, 10**observed, stress, tr("failure")),
            )
        ]

    def marginal(self) -> list[Figure]:
        part, measured = self._findings.part_defects, self._growth
        if part is None:
            return []
        centre = round(float(self._material.log_life(np.log10(self._stress), self._defect, 0.0)))
        y, curve = np.linspace(centre - 4, centre + 6, 61), self._curve(part)
        return [
            Figure(
                tr("Marginal"),
                tr(
                    "Marginal curves, over all defects. They level off at the fatigue limit, and at the stress above "
                    "which no FGA forms."
                ),
                Axis(CYCLES_LABEL, "powers", (10 ** y[0], 10 ** y[-1])),
                Axis(self._series.stress_label, "log"),
                tuple(quantile_trace(10**y, 10 ** curve.strength(y, p), p) for p, _ in self._quantiles),
                _specimens(
                    measured, measured["cycles"], self._findings.in_series_unit(measured["stress"]), tr("failure")
                ),
            )
        ]

    def growth(self) -> list[Figure]:
        material, stress, defect = self._material, self._stress, self._defect
        fga = float(material.fga_size(stress))
        at = self._series.stress_text(stress * 10.0**-self._findings.shift)
        size = np.geomspace(defect, fga, 60)
        force = intensity(stress, size) - material.threshold(size) + material.reduction(stress, defect, size)
        rate, later = material.c_paris * force**material.m_paris, self._later_stages(fga)
        first = Trace(intensity(stress, size), rate, tr("stage I, in the FGA"), 0, width=2.0)
        caption = tr("Crack growth rate for a defect of {size} µm at {stress}.", size=defect, stress=at)
        size = np.geomspace(defect, 2 * fga, 60)
        local = material.threshold(size) - material.reduction(stress, defect, size)
        return [
            Figure(
                tr("Growth rate"),
                joined([caption, "" if later else tr("Stages II and III appear once their constants are given.")]),
                Axis(_K_LABEL, "log"),
                Axis(tr("Growth rate / m per cycle"), "powers"),
                (first, *later),
                marks=(Mark("x", float(intensity(stress, fga)), tr("edge of the FGA")),),
            ),
            Figure(
                tr("K and size"),
                tr(
                    "The crack's stress intensity and the thresholds against its size, for a defect of {size} µm at "
                    "{stress}. The FGA ends where K reaches the global threshold.",
                    size=defect,
                    stress=at,
                ),
                Axis(tr("Crack size √area / µm"), "log"),
                Axis(_K_LABEL),
                (
                    Trace(size, intensity(stress, size), tr("K of the crack"), width=2.0),
                    Trace(size, material.threshold(size), tr("global threshold"), 0, "dashed"),
                    Trace(size, local, tr("local threshold"), 1, "dash-dot"),
                ),
                marks=(Mark("x", fga, tr("edge of the FGA")),),
            ),
        ]

    def _later_stages(self, fga: float) -> list[Trace]:
        options, sizes = self._findings.problem.options, self._growth["fisheye_size"]
        fisheye = float(np.nanmedian(sizes)) if np.isfinite(sizes).any() else 5 * fga
        spans = {
            2: (tr("stage II, to the fish-eye"), fga, fisheye),
            3: (tr("stage III"), fisheye, options["final_size"]),
        }
        traces = []
        for number, (label, start, end) in spans.items():
            if options[f"c_stage{number}"]:
                k = intensity(self._stress, np.array([start, end]))
                rate = options[f"c_stage{number}"] * k ** options[f"m_stage{number}"]
                traces.append(Trace(k, rate, label, number - 1, "dashed" if number == 2 else "dash-dot", 2.0))
        return traces

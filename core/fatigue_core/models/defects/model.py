"""The defect model's declaration, its needs and its fit."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.data.entry_forms import EntryForm, EntryForms
from fatigue_core.data.messages import tr, trn
from fatigue_core.data.notices import CannotFit, Notice
from fatigue_core.data.sample import Sample
from fatigue_core.data.series import Series
from fatigue_core.estimation.censored_regression import censored_regression
from fatigue_core.estimation.estimates import plain_estimates, standard_errors, with_statuses
from fatigue_core.estimation.likelihood import MaximumLikelihoodFit
from fatigue_core.estimation.optimiser import Maximum
from fatigue_core.estimation.problem import Problem
from fatigue_core.models.contract import Model, Solution
from fatigue_core.models.crack_growth.curves import Defects
from fatigue_core.models.crack_growth.stages import DEFECTS
from fatigue_core.models.declaration import Number, Parameter
from fatigue_core.models.defect_options import ONE_DEFECT, SIZES, VOLUME_RATIO
from fatigue_core.models.defects.curve import SIZE, DefectCurve, node_count
from fatigue_core.models.defects.likelihood import LINE, REACH, STEEPEST_C, DefectLikelihood, drawn_defects
from fatigue_core.models.defects.murakami import HARDNESS_RANGE, murakami_for
from fatigue_core.models.defects.solution import DefectSolution
from fatigue_core.models.lines import life_rises, line_parameters, number_or_none, require_failures, require_two_levels

_NAMES = ("a", "b", "c", "sigma", *DEFECTS)
# Defects that start a crack are 5 µm across or more. In mm, they are under this.
_TYPICAL_IN_MM = 3.0
_NODE_STEP = 0.8


class DefectSize(Model):
    id = "defects"
    name = tr("Life from defect size")
    use = tr("For castings, printed parts and clean steels, with the size of the defect at each origin.")
    equation = (
        r"log_{10} N = a + b·log_{10} S + c·log_{10} d + σ·ε",
        r"P(size ≤ d) = exp(−exp(−\frac{d − μ_{defect}}{σ_{defect}}))",
        r"μ_{part} = μ_{defect} + σ_{defect}·ln(V_{part}/V)",
        tr("d is the square root of the defect's area in µm, and V the highly stressed volume of one specimen"),
    )
    source = tr("Statistics of extreme defects, and the fatigue limit from hardness, after Murakami.")
    inputs = (SIZE,)
    columns = ("defect_size",)
    options = (
        ONE_DEFECT,
        replace(VOLUME_RATIO, prominent=True),
        Number(
            name="hardness",
            label=tr("Hardness"),
            unit="HV",
            accepts=HARDNESS_RANGE,
            blank=tr("from the table"),
            help=tr(
                "The Vickers hardness of a steel, to show Murakami's limit beside the tests. No curve rests on it."
            ),
        ),
    )
    asks_origin = False
    drawn_at = "defect"
    usual_lives = (4.0, 8.0)
    variants = ()
    unranked = tr("Its likelihood is that of the lives and the sizes, so its AICc compares with no other.")

    def entry_forms(self, series: Series) -> EntryForms:
        return {SIZE.name: EntryForm("d / µm")}

    def suitability(self, series: Series, sample: Sample) -> int:
        """Where the sizes plainly tell on the lives."""
        if "defect_size" not in series.filled or len(sample.origins) > 1:
            return 0
        sizes = np.array([SIZE.read(series.specimens[row], series) for row in sample.rows], dtype=float)
        known = sample.failed & np.isfinite(sizes)
        design = np.column_stack([np.ones(len(sample)), sample.x, np.log10(sizes)])[known]
        if known.sum() < 6 or sample.count_levels(known) < 2 or np.linalg.matrix_rank(design, 1e-3) < 3:
            return 0
        line = censored_regression(design, sample.y[known], sample.failed[known])
        return 3 if line.coefficients[2] < -2.5 * math.sqrt(line.covariance[2, 2]) else 0

    def parameters(self, sample: Sample, options: Mapping[str, Any], fixed: Mapping[str, float]) -> list[Parameter]:
        a, b, sigma = line_parameters(LINE)
        return [
            replace(a, label=tr("Intercept of the line, for a defect of 1 µm")),
            b,
            Parameter("c", tr("Size exponent: life goes with d to the power c"), (STEEPEST_C, 0.0)),
            replace(sigma, label=tr("Scatter of log life at one stress and size")),
            Parameter("mu_defect", tr("Gumbel location of the defects"), SIZES, unit="µm"),
            Parameter("sigma_defect", tr("Gumbel scale of the defects"), (1e-3, 1e6), unit="µm"),
        ]

    def solve(self, problem: Problem) -> Solution:
        options, fixed, (murakami, notices) = problem.options, problem.fixed, murakami_for(problem)
        if len(problem.sample) or problem.free(_NAMES):
            notices += _check_needs(problem)
            likelihood, maximum = _fit(problem)
            errors, values = standard_errors(maximum, likelihood.region), likelihood.values(maximum.theta)
            flat = dict.fromkeys(LINE.flat_parameters(errors, maximum.theta), LINE.advice())
            if errors[3] > 10:
                flat["c"] = tr("The sizes are too alike to show their effect on life. Measure more of them, or fix c.")
            parameters = with_statuses(values, maximum, likelihood.region, flat, fixed)
            curve, ml_fit = likelihood.curve(maximum.theta), MaximumLikelihoodFit(likelihood, maximum)
            if "b" not in fixed and curve.b >= 0:
                raise life_rises()
        else:
            a, b, c, sigma, *gumbel = (fixed[name] for name in _NAMES)
            tested, parameters, ml_fit = Defects(*gumbel), plain_estimates(dict.fromkeys(_NAMES, 0.0), fixed), None
            curve = DefectCurve(
                a, b, c, sigma, tested, drawn_defects(tested, options["defect"], options["volume_ratio"])
            )
        part = drawn_defects(curve.tested, None, options["volume_ratio"])
        if options["volume_ratio"] < 1 and part.mu < part.sigma:
            raise CannotFit(tr("So small a volume ratio leaves defects of no size. Give a ratio nearer 1."))
        return DefectSolution(
            problem=problem,
            parameters=parameters,
            curve=curve,
            ml_fit=ml_fit,
            notices=tuple(notices),
            murakami=murakami,
        )


def _check_needs(problem: Problem) -> list[Notice]:
    sample, sizes = problem.sample, problem.sample.inputs[SIZE.name]
    known = np.isfinite(sizes)
    require_failures(problem, max(len(problem.free(_NAMES[:4])), 1), tr("for a line over stress and size"))
    require_two_levels(problem, LINE.names[:2])
    if known.any():
        typical = float(np.median(sizes[known]))
        # One size in mm among others in µm is a thousand times too small.
        if (small := (sizes < max(1.0, sizes[known].max() / 300)) | (known & (typical < _TYPICAL_IN_MM))).any():
            raise CannotFit(
                tr(
                    "The defect size of {names} is so small that it looks like mm. Enter sizes in µm: 0.25 mm is 250.",
                    names=problem.names(small),
                )
            )
    free = problem.free(("c", *DEFECTS))
    needed, count = len(free) + 1 if free else 0, int((known & sample.failed).sum())
    if count < needed:
        raise CannotFit(
            trn(
                "The defect size of at least {count} failure is needed, and the series has {present}. Enter it for "
                "{names}, or choose a model without sizes.",
                "The defect sizes of at least {count} failures are needed, and the series has {present}. Enter them "
                "for {names}, or choose a model without sizes.",
                needed,
                present=number_or_none(count),
                names=problem.names(sample.failed & ~known) or tr("further failures"),
            )
        )
    if {"c", "sigma_defect"} & set(free) and np.ptp(sizes[known]) == 0:
        raise CannotFit(
            tr(
                "Every defect is {size:brief} µm, so their scatter and effect are unknown. Enter each specimen's own "
                "size, or fix the size exponent and the Gumbel scale.",
                size=float(sizes[known][0]),
            )
        )
    if not free or count >= 10:
        return []
    text = tr(
        "Only {count} defects are measured, which leaves their distribution vague. Measure ten or more before "
        "relying on a size effect.",
        count=count,
    )
    return [Notice("few_sizes", text)]


def _start(likelihood: DefectLikelihood) -> Floats:
    sample = likelihood.problem.sample
    sizes = sample.inputs[SIZE.name] / likelihood.typical
    design = np.column_stack(
        [np.ones(len(sample)), likelihood.scaling.scaled(sample.x), np.nan_to_num(np.log10(sizes))]
    )
    location, slope, c = coefficients = np.linalg.lstsq(design[sample.failed], sample.y[sample.failed])[0]
    scatter = max(float(np.std((sample.y - design @ coefficients)[sample.failed])), 0.05)
    known = sizes[np.isfinite(sizes)] if np.isfinite(sizes).any() else np.ones(1)
    scale = max(0.78 * float(known.std()), 0.01)
    mode = max(float(known.mean()) - np.euler_gamma * scale, 0.3)
    return np.array([[location, slope, math.log(scatter), min(c, -0.1), math.log(mode), math.log(scale)]])


def _fit(problem: Problem) -> tuple[DefectLikelihood, Maximum]:
    sizes = problem.sample.inputs[SIZE.name]
    typical = float(np.nanmedian(sizes)) if np.isfinite(sizes).any() else problem.fixed["mu_defect"]
    likelihood = DefectLikelihood(problem, [""] * len(sizes), typical, 40)
    maximum = likelihood.maximise(_start(likelihood))
    # The nodes follow the sharpness of the fit: few enough for a quick calibration, and still exact.
    curve = likelihood.curve(maximum.theta)
    likelihood = replace(likelihood, nodes=max(node_count(curve.c, curve.sigma, curve.tested, _NODE_STEP, REACH), 20))
    return likelihood, likelihood.maximise(maximum.theta[None])

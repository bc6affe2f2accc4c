"""The weld evaluation's declaration, and its mean and deviation of log C."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from fatigue_core.data.load_cycle import stated_ratio
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import CannotFit, Notice
from fatigue_core.data.sample import Sample
from fatigue_core.estimation.estimates import Estimate, Status, plain_estimates
from fatigue_core.estimation.problem import Problem
from fatigue_core.estimation.structure import StructureCurve
from fatigue_core.models.contract import Model, Solution
from fatigue_core.models.declaration import BOUND, Choice, Number, Option, Parameter
from fatigue_core.models.lines import number_or_none
from fatigue_core.models.mean_stress.curve import RatioCurve
from fatigue_core.models.mean_stress.forms import Sensitivity
from fatigue_core.models.mean_stress.likelihood import WITHOUT_LIMIT
from fatigue_core.models.stress_ratio import RATIO, require_amplitudes
from fatigue_core.models.weld.solution import WeldSolution

_LEAST_FAILURES = 3
_LEAST_DEVIATION = 0.001


@dataclass(frozen=True, kw_only=True)
class _ClassNumber(Number):
    def parse(self, text: str) -> float | None:
        return super().parse(re.sub(r"^\s*FAT\s*(?=\d)", "", text, flags=re.IGNORECASE))


class Weld(Model):
    id = "weld"
    name = tr("Weld class (FAT)")
    use = tr("For the fatigue class of a welded detail, from stress ranges.")
    equation = (
        r"log_{10} C = log_{10} N + m·log_{10} ΔS,   ΔS_{k} = (\frac{10^{log_{10} C_{mean} − k·s}}{2·10^{6}})^{1/m}",
        r"IIW: k = \frac{t_{0.875}}{√n} + 1.645·√(\frac{n − 1}{χ^{2}_{0.125}});   EN: k = t_{0.95}·√(1 + 1/n)",
    )
    source = tr("After the IIW recommendations and EN 1993-1-9, from secondary sources.")
    # Only maximum stresses need it.
    inputs = (replace(RATIO, is_setting=False),)
    options = (
        Choice(
            name="rule",
            label=tr("Rule"),
            help=tr("Both aim at 95 % survival. The IIW formula allows more for a small number of tests."),
            default="iiw",
            prominent=True,
            choices={"iiw": tr("After IIW"), "eurocode": tr("After EN 1993-1-9")},
        ),
        Number(
            name="slope",
            label=tr("Slope m"),
            help=tr("The fixed slope of the class curves: 3 for normal stress, 5 for shear."),
            default="3",
            accepts=(1, 25),
        ),
        _ClassNumber(
            name="class",
            label=tr("Required class"),
            help=tr("Its curve is drawn over the tests, and the results say whether they reach it."),
            blank=tr("none"),
            accepts=(5, 500),
            prominent=True,
        ),
        Choice(
            name="second_opinion",
            label=tr("Second opinion"),
            help=tr("Lays the automatic design curve over the class. It takes every specimen, and no fixed slope."),
            default="no",
            choices={"no": tr("None"), "yes": tr("Automatic curve")},
        ),
        Number(
            name="longest",
            label=tr("Longest life"),
            help=tr("Later failures are drawn and counted, and left out of the class."),
            default="1e7",
            accepts=(1e4, 1e15),
            advanced=True,
        ),
    )
    asks_origin = False
    usual_quantity = "range"
    quotes_strength = False
    reference_cycles = 2e6
    usual_lives = (4.0, 7.0)
    variants = ()

    @cached_property
    def all_options(self) -> tuple[Option, ...]:
        return (*self.options, replace(BOUND, choices={BOUND.default: tr("Exact")}))

    def parameters(self, sample: Sample, options: Mapping[str, Any], fixed: Mapping[str, float]) -> list[Parameter]:
        return [
            Parameter("log_c", tr("Mean of log₁₀ C, for ranges in MPa"), (1.0, 100.0)),
            Parameter("s", tr("Standard deviation of log₁₀ C"), (1e-6, 10.0)),
        ]

    def solve(self, problem: Problem) -> Solution:
        series, sample, slope, fixed = problem.series, problem.sample, problem.options["slope"], problem.fixed
        to_range = math.log10(2 * require_amplitudes(series, sample.rows))
        ratios = sample.inputs[RATIO.name]
        ratio = float(np.nanmedian(ratios)) if np.isfinite(ratios).any() else min(stated_ratio(series) or 0.0, 0.99)
        # Without a sensitivity, the equivalent amplitude is the amplitude itself.
        form = Sensitivity(series.quantity)
        ranges = form.equivalent(sample.x, np.nan_to_num(ratios), 0.0) + to_range
        used = sample.failed & (sample.y <= math.log10(problem.options["longest"]) + 1e-12)
        if problem.free(("log_c", "s")):
            _require_failures(problem, int(used.sum()))
        each_c = (sample.y + slope * ranges)[used]
        log_c = fixed.get("log_c") or float(each_c.mean())
        s = fixed.get("s") or math.sqrt(float(((each_c - log_c) ** 2).sum()) / (len(each_c) - ("log_c" not in fixed)))
        parameters = plain_estimates({"log_c": log_c, "s": s}, fixed)
        if "s" not in fixed and s < _LEAST_DEVIATION:
            note = tr("The failures lie exactly on one line, so the class has no margin. Check them, or fix s.")
            parameters["s"] = Estimate(s := _LEAST_DEVIATION, Status.AT_LIMIT, note)
        line = StructureCurve(WITHOUT_LIMIT, {"a": log_c - slope * to_range, "b": -slope, "sigma": s})
        return WeldSolution(
            problem=replace(problem, sample=sample.taken(used)),
            whole=problem,
            parameters=parameters,
            curve=RatioCurve(line, form, 0.0, ratio),
            notices=_conversion(series.quantity),
            log_c=log_c,
            s=s,
            ranges=ranges,
            used=used,
        )


def _require_failures(problem: Problem, count: int) -> None:
    if count < _LEAST_FAILURES:
        raise CannotFit(
            tr(
                "A class needs at least {needed} failures within {longest:brief} cycles; the series has {present}. "
                "Enter more results, at ranges high enough to fail by then.",
                needed=_LEAST_FAILURES,
                longest=problem.options["longest"],
                present=number_or_none(count),
            )
        )


def _conversion(quantity: str) -> tuple[Notice, ...]:
    texts = {
        "amplitude": tr(
            "The series holds amplitudes, which are doubled to ranges. If you typed ranges, say so in the series "
            "details, or the class is twice too high."
        ),
        "maximum": tr("The series holds maximum stresses, which are turned into ranges by their R."),
    }
    return (Notice("converted_to_range", texts[quantity], warning=False),) if quantity in texts else ()

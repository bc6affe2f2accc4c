"""The uniform model's declaration and fit."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fatigue_core.data.messages import joined, tr, trn
from fatigue_core.data.notices import CannotFit, Notice
from fatigue_core.data.sample import Sample
from fatigue_core.estimation.estimates import Estimate, plain_estimates, standard_errors, with_statuses
from fatigue_core.estimation.likelihood import MaximumLikelihoodFit
from fatigue_core.estimation.problem import Problem
from fatigue_core.models.contract import Model, Solution
from fatigue_core.models.declaration import Choice, Number, NumberTable, Parameter, Preset
from fatigue_core.models.lines import life_rises, number_or_none, require_failures, require_falling_life
from fatigue_core.models.uniform.curve import NAMES, UniformCurve, unit_shift
from fatigue_core.models.uniform.likelihood import M_RANGE, UniformLikelihood
from fatigue_core.models.uniform.moments import Levels, measured_levels, regress_moments, typed_levels
from fatigue_core.models.uniform.solution import UniformSolution

_SOURCE = "Turko, “The Uniform Statistical Model of Fatigue Strength”, Riga Technical University."  # not translated
D16T = Preset("D16T", _SOURCE, {"m": 3.6936, "c": 0.4862, "gamma": 7.55847, "theta": 10.43})
_NO_COUNTS = tr("A level table does not say how many specimens it stands for, so there is no confidence bound.")


class Uniform(Model):
    id = "uniform"
    name = tr("Uniform (Turko)")
    use = tr("For long lives whose scatter grows as the stress falls, as in light alloys and composites.")
    equation = (
        r"F = exp(−exp(−\frac{log_{10} N − a}{b})),   b = \frac{c}{s^{m}},   a = γ·c + θ·b",
        tr("s is log_{10} of the stress in kgf/mm²"),
    )
    source = _SOURCE
    options = (
        Choice(
            name="method",
            label=tr("Method"),
            help=tr("Moments is the paper's own: it works from each level's mean and deviation of log life."),
            default="likelihood",
            choices={"likelihood": tr("Likelihood"), "moments": tr("Moments")},
        ),
        NumberTable(
            name="levels",
            label=tr("Level table"),
            help=tr(
                "Stress, mean and standard deviation of log₁₀ N for each level. Given, they are fitted in place of the "
                "specimens."
            ),
            in_sentence=tr("level table"),
            columns=(tr("Stress"), tr("Mean log N"), tr("Deviation")),
            only_with={"method": "moments"},
        ),
        Number(
            name="base",
            label=tr("Test base"),
            help=tr("The life at which the endurance limit's distribution is shown."),
            blank=tr("reference life"),
            accepts=(1, 1e15),
        ),
    )
    presets = (D16T,)
    usual_lives = (5.0, 9.0)

    def parameters(self, sample: Sample, options: Mapping[str, Any], fixed: Mapping[str, float]) -> list[Parameter]:
        return [
            Parameter("m", tr("Exponent of the log stress"), M_RANGE),
            Parameter("c", tr("Scale of log life at s = 1"), (1e-100, 1e100)),
            Parameter("gamma", tr("Cut-off log life divided by c"), (-1e100, 1e100)),
            Parameter("theta", tr("Location above the cut-off, in scales"), (1e-6, 1e9)),
        ]

    def solve(self, problem: Problem) -> Solution:
        sample, shift = problem.sample, unit_shift(problem.series)
        by_moments = problem.options["method"] == "moments"
        typed = by_moments and bool(problem.options["levels"])
        levels, unused = measured_levels(sample)
        if typed:
            levels = typed_levels(problem.options["levels"])
        _check_stresses(problem, levels if typed else None, shift)
        ml_fit, notices = None, []
        if by_moments and problem.free(NAMES):
            parameters = _by_moments(problem, levels, typed, shift)
            if typed and len(sample):
                text = tr("The fit uses the level table. The specimens are only drawn; clear the table to fit them.")
                notices.append(Notice("specimens_unused", text))
            elif unused.any():
                text = tr(
                    "A level with a run-out or with only one life has no mean and deviation, so the moments leave out "
                    "{names}. Maximum likelihood uses them all.",
                    names=problem.names(unused),
                )
                notices.append(Notice("specimens_unused", text))
        elif not by_moments and (len(sample) or problem.free(NAMES)):
            parameters, ml_fit = _by_likelihood(problem)
        else:
            parameters = plain_estimates({name: problem.fixed[name] for name in NAMES}, problem.fixed)
        curve = UniformCurve({name: each.value or 0.0 for name, each in parameters.items()}, shift)
        if curve.theta <= 0:
            raise life_rises()
        return UniformSolution(
            problem=problem,
            parameters=parameters,
            curve=curve,
            ml_fit=ml_fit,
            notices=tuple(notices),
            levels=levels,
            typed=typed,
            no_bounds=_NO_COUNTS if typed else "",
        )


def _check_stresses(problem: Problem, typed: Levels | None, shift: float) -> None:
    too_low = problem.sample.x + shift <= 1e-3
    if (typed.x + shift <= 1e-3).any() if typed else too_low.any():
        who = tr("a row of the level table") if typed else problem.names(too_low)
        raise CannotFit(
            tr(
                "The uniform model takes the logarithm of a log stress, so it needs values above {stress}, and cannot "
                "take {names}. Check the unit, or choose another model.",
                stress=problem.series.level_text(10 ** (-shift)),
                names=who,
            )
        )


def _by_moments(problem: Problem, levels: Levels, typed: bool, shift: float) -> dict[str, Estimate]:
    count = len(set(levels.x.tolist()))
    if count < 2:
        found = (
            tr("The moments need at least two levels; the level table has {count}.", count=number_or_none(count))
            if typed
            else tr(
                "The moments need at least two levels; with two or more failures and no run-out, the series has "
                "{count}.",
                count=number_or_none(count),
            )
        )
        raise CannotFit(joined([found, tr("Enter more results, fill in the level table, or use maximum likelihood.")]))
    if (levels.mean > 20).any():
        raise CannotFit(
            tr("A mean in the level table is above 20. Enter the mean of log₁₀ N, such as 6.2, not cycles.")
        )
    return regress_moments(levels.x + shift, levels.scale, levels.ratio, problem.fixed)


def _by_likelihood(problem: Problem) -> tuple[dict[str, Estimate], MaximumLikelihoodFit]:
    sample, free = problem.sample, problem.free(NAMES)
    require_failures(problem, len(free), tr("for the uniform model"))
    if len(free) > 2:
        if (count := sample.count_levels(sample.failed)) < 2:
            raise CannotFit(
                trn(
                    "The uniform model needs failures on two or more levels; the series has {count} level. Add "
                    "failures at another stress, or fix m and γ.",
                    "The uniform model needs failures on two or more levels; the series has {count} levels. Add "
                    "failures at another stress, or fix m and γ.",
                    count,
                )
            )
        require_falling_life(problem)
    likelihood = UniformLikelihood(problem, [""] * len(sample))
    maximum = likelihood.maximise(likelihood.starts())
    errors = standard_errors(maximum, likelihood.region)
    note = tr("The data do not determine the shape of the curve. Test on more levels, or fix m.")
    flat = dict.fromkeys(NAMES, note) if np.max(errors) > 20 else {}
    return with_statuses(
        likelihood.values(maximum.theta), maximum, likelihood.region, flat, problem.fixed
    ), MaximumLikelihoodFit(likelihood, maximum)

"""The mean-stress model's declaration, its needs and its fit."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from fatigue_core.data.entry_forms import EntryForm, EntryForms
from fatigue_core.data.load_cycle import CYCLE_QUANTITIES, is_one_mean, mixed_ratios
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import CannotFit, Notice
from fatigue_core.data.sample import Sample
from fatigue_core.data.script_hints import option_hint
from fatigue_core.data.series import Series
from fatigue_core.data.units import per_unit
from fatigue_core.estimation.estimates import plain_estimates
from fatigue_core.estimation.optimiser import Maximum, maximise_each
from fatigue_core.estimation.problem import Problem
from fatigue_core.estimation.starts import line_through
from fatigue_core.estimation.structure_likelihood import StructureFit, given
from fatigue_core.models.contract import Model, Solution
from fatigue_core.models.declaration import Choice, Number, Parameter
from fatigue_core.models.lines import (
    FAR_BELOW,
    life_rises,
    limit_chosen,
    limit_starts,
    line_parameters,
    require_failures,
    require_two_levels,
    threshold_parameters,
)
from fatigue_core.models.mean_stress.curve import RatioCurve
from fatigue_core.models.mean_stress.forms import Form, Goodman, Sensitivity, Walker
from fatigue_core.models.mean_stress.groups import amplitudes_and_means
from fatigue_core.models.mean_stress.likelihood import (
    LINE,
    REVERSED_LIMIT,
    VALUE_SPREAD,
    WITH_LIMIT,
    WITHOUT_LIMIT,
    RatioLikelihood,
    maximum_at,
)
from fatigue_core.models.mean_stress.solution import RatioSolution
from fatigue_core.models.stress_ratio import RATIO, require_cycle_quantity

# In log10(1 − R): ratios closer than this, about 0.1 at R = 0, count as one.
_ONE_RATIO = 0.04
# Of gamma or M. A sharp limit can favour a value that the failures alone would not.
_ASIDE = (0.0, -0.08, 0.08)
_MOST_STEPS = 50
# Of a limit, in AIC. On straight lines, chance gives a smaller one in a tenth of campaigns.
_CLEAR_ADVANTAGE = 6.0


class MeanStress(Model):
    id = "mean-stress"
    name = tr("Mean stress (Haigh diagram)")
    use = tr("For one material tested at several stress ratios or mean stresses.")
    equation = (
        r"log_{10} N = a + b·log_{10} S_{eq} + σ·ε,   S_{m} = S_{a}·\frac{1 + R}{1 − R}",
        tr(r"Walker: S_{eq} = S_{a}·(\frac{2}{1 − R})^{1 − γ};   sensitivity: S_{eq} = S_{a} + M·S_{m}"),
        r"Goodman: S_{eq} = \frac{S_{a}}{1 − S_{m}/R_{m}}",
    )
    source = tr("Walker (1970); the sensitivity M after the FKM guideline; Goodman's line.")
    inputs = (RATIO,)
    columns = ("stress_ratio", "mean_stress")
    options = (
        Choice(
            name="form",
            label=tr("Form"),
            help=tr("How the mean stress lowers the amplitude that is borne. Walker's fits most metals best."),
            default="walker",
            choices={"walker": tr("Walker"), "sensitivity": tr("Sensitivity M"), "goodman": tr("Goodman")},
            after_name={"sensitivity": tr("sensitivity M")},
        ),
        Choice(
            name="limit",
            label=tr("Fatigue limit"),
            help=tr("Whether the line ends in a fatigue limit. Automatic takes the form with the lower AIC."),
            default="auto",
            choices={"auto": tr("Automatic"), "yes": tr("Yes"), "no": tr("No")},
            after_name={"yes": tr("with limit"), "no": tr("no limit")},
        ),
        Number(
            name="ratio",
            label=tr("Curves at R"),
            help=tr("The stress ratio at which curves are drawn, read and exported. It need not be a tested one."),
            default="-1",
            accepts=(-100, 0.99),
            prominent=True,
        ),
        Number(
            name="tensile_strength",
            label=tr("Tensile strength"),
            help=tr("Rm. Goodman's form needs it; with the others it ends the lines of the Haigh diagram."),
            blank=tr("not given"),
            is_stress=True,
        ),
    )
    asks_origin = False
    drawn_at = "ratio"
    usual_lives = (4.0, 8.0)
    variants = tuple(form | {"limit": limit} for form in ({"form": "sensitivity"}, {}) for limit in ("no", "yes"))

    def wanted_columns(self, series: Series) -> tuple[str, ...]:
        """Both, until the user has settled on one."""
        return () if series.filled & set(self.columns) else self.columns

    def entry_forms(self, series: Series) -> EntryForms:
        """Headings short enough for the column to be in sight."""
        return {"stress_ratio": EntryForm("R"), "mean_stress": EntryForm(per_unit(tr("Sm"), series.unit))}

    def suitability(self, series: Series, sample: Sample) -> int:
        return 6 if series.quantity in CYCLE_QUANTITIES and mixed_ratios(series, sample.rows) else 0

    def parameters(self, sample: Sample, options: Mapping[str, Any], fixed: Mapping[str, float]) -> list[Parameter]:
        a, b, sigma = line_parameters(LINE)
        own = _form(options, "amplitude").parameter
        limit = [] if options["limit"] == "no" else threshold_parameters(REVERSED_LIMIT)
        a = replace(a, label=tr("Intercept of the line, for amplitudes at R = −1"))
        # Tests are aimed at the design strength at the drawn ratio, which takes the limit in.
        return [a, b, sigma, *([own] if own else []), *(replace(each, aim="") for each in limit)]

    def solve(self, problem: Problem) -> Solution:
        require_cycle_quantity(problem.series)
        form, fixed = _form(problem.options, problem.series.quantity), problem.fixed
        names = (*LINE.names, *([form.parameter.name] if form.parameter else []))
        limit = "yes" if fixed.keys() & set(REVERSED_LIMIT.names) else problem.options["limit"]
        notices = _tensile_notices(problem, form)
        if len(problem.sample) or problem.free((*names, *(REVERSED_LIMIT.names if limit == "yes" else ()))):
            _check_needs(problem, form, names)
            return _fit(problem, form, limit, notices)
        found = given(WITH_LIMIT if limit == "yes" else WITHOUT_LIMIT, fixed)
        parameters = plain_estimates(dict.fromkeys(names, 0.0), fixed) | found.parameters
        return _solution(problem, form, replace(found, parameters=parameters), notices)


def _form(options: Mapping[str, Any], quantity: str) -> Form:
    if options["form"] == "goodman":
        return Goodman(quantity, options["tensile_strength"])
    return Walker(quantity) if options["form"] == "walker" else Sensitivity(quantity)


def _tensile_notices(problem: Problem, form: Form) -> list[Notice]:
    strength, series = problem.options["tensile_strength"], problem.series
    if not strength:
        if form.parameter is None:
            text = tr("Goodman's form needs the tensile strength. Enter it, or choose Walker's.")
            raise CannotFit(joined([text, option_hint("tensile_strength")]))
        return []
    amplitudes, means = amplitudes_and_means(problem.sample, series.quantity)
    if (over := means >= strength * (1 - 1e-12)).any():
        raise CannotFit(
            tr(
                "The mean stress of {names} is at or over the tensile strength of {strength}. Correct the tensile "
                "strength or their stresses, or exclude them.",
                names=problem.names(over),
                strength=series.level_text(strength),
            )
        )
    if (over := means + amplitudes > strength).any():
        text = tr(
            "The maximum stress of {names} is over the tensile strength of {strength}. Check both, and whether the "
            "stresses are amplitudes, ranges or maxima.",
            names=problem.names(over),
            strength=series.level_text(strength),
        )
        return [Notice("over_tensile_strength", text)]
    return []


def _check_needs(problem: Problem, form: Form, names: tuple[str, ...]) -> None:
    sample, series = problem.sample, problem.series
    if not len(sample) and Sample.of(series).failures:
        raise CannotFit(
            tr("No specimen has a usable stress ratio. Enter R, under 1, or the mean stress of each in the table.")
        )
    require_failures(problem, max(len(problem.free(names)), 1), tr("for a line over the stress ratios"))
    ratios = sample.inputs[RATIO.name][sample.failed]
    amplitudes, means = (each[sample.failed] for each in amplitudes_and_means(sample, series.quantity))
    tension = np.log10(1 - ratios)
    if form.parameter is None or form.parameter.name in problem.fixed:
        if np.ptp(tension) < _ONE_RATIO:
            require_two_levels(problem, LINE.names[:2])
        return
    remedy = tr(
        "Add failures at another ratio, or fix {name} under Parameters at a value you trust; a γ of 0.5 is the rule of "
        "Smith, Watson and Topper.",
        name=form.parameter.name,
    )
    if np.ptp(tension) < _ONE_RATIO:
        cause = tr(
            "All failures are at one stress ratio, R = {ratio:brief}, so the effect of the mean stress is unknown.",
            ratio=round(float(np.median(ratios)), 2) + 0.0,
        )
        raise CannotFit(joined([cause, remedy]))
    if len(problem.free(LINE.names[:2])) < 2:
        return
    if is_one_mean(amplitudes, ratios):
        cause = tr(
            "All failures are at one mean stress, {mean}, so its effect cannot be told from the slope.",
            mean=series.level_text(float(np.median(means))),
        )
        raise CannotFit(joined([cause, remedy]))
    design = np.column_stack([np.ones(len(ratios)), tension])
    x = np.log10(amplitudes)
    if np.ptp(x - design @ np.linalg.lstsq(design, x)[0]) < np.log10(1.01):
        raise CannotFit(
            tr(
                "The failures have one stress level for each ratio, so the slope cannot be told from the effect of the "
                "mean stress. Add failures at a second stress, or fix b or {name}.",
                name=form.parameter.name,
            )
        )


def _first_guess(problem: Problem, form: Form) -> float:
    """The value of the form's parameter that brings the failures closest to one falling line."""
    if form.parameter is None or form.parameter.name in problem.fixed:
        return problem.fixed[form.parameter.name] if form.parameter else 0.0
    sample, values = problem.sample, np.linspace(0.02, 0.98, 25)
    x = form.equivalent(sample.x[sample.failed], sample.inputs[RATIO.name][sample.failed], values[:, None])
    x -= x.mean(axis=1, keepdims=True)
    return float(values[(x @ sample.y[sample.failed] / np.sqrt((x * x).sum(axis=1) + 1e-12)).argmin()])


def _best_with_limit(likelihood: RatioLikelihood, without: Maximum) -> Maximum:
    """In a set number of steps, since a sharp limit leaves flat ridges, which `identify` settles."""
    sample, starts = likelihood.problem.sample, [[*without.theta[:-1], *FAR_BELOW, without.theta[-1]]]
    for value in np.unique(np.clip(likelihood.guess + np.array(_ASIDE), 0, 1)).tolist():
        x = likelihood.plain.scaling.scaled(likelihood.form.equivalent(sample.x, sample.inputs[RATIO.name], value))
        line = line_through(x[sample.failed], sample.y[sample.failed])
        starts += [[*line, *limit, value / VALUE_SPREAD] for limit in limit_starts(x, sample.failed)[:2]]
    ends, values = maximise_each(
        likelihood.of_sample, np.array(starts), likelihood.region, likelihood.problem.checkpoint, 1e-12, _MOST_STEPS
    )
    return maximum_at(likelihood, ends[values.argmax()])


def _fit(problem: Problem, form: Form, limit: str, notices: list[Notice]) -> RatioSolution:
    sample, guess = problem.sample, _first_guess(problem, form)
    line = RatioLikelihood(problem, [""] * len(sample), WITHOUT_LIMIT, form, guess)
    x = line.plain.scaling.scaled(line.plain.problem.sample.x)
    best = line.maximise(np.array([[*line_through(x, sample.y), guess / VALUE_SPREAD]]))
    if limit == "no" or (limit == "auto" and not sample.runouts):
        return _solution(problem, form, line.identify(best), notices)
    with_limit = replace(line, structure=WITH_LIMIT)
    best_with = _best_with_limit(with_limit, best)
    advantage = 2 * (best_with.value - best.value - len(REVERSED_LIMIT.names))
    if limit == "auto":
        notices.append(limit_chosen(advantage))
        if advantage <= 0:
            return _solution(problem, form, line.identify(best), notices)
    solution = _solution(problem, form, with_limit.identify(best_with), notices)
    if limit == "auto" and advantage < _CLEAR_ADVANTAGE:
        with suppress(CannotFit):
            return replace(solution, rival=_solution(problem, form, line.identify(best), []))
    return solution


def _solution(problem: Problem, form: Form, found: StructureFit, notices: list[Notice]) -> RatioSolution:
    values = found.curve.values
    if "b" not in problem.fixed and values["b"] >= 0:
        raise life_rises()
    return RatioSolution(
        problem=problem,
        parameters=found.parameters,
        curve=RatioCurve(
            found.curve, form, values[form.parameter.name] if form.parameter else 0.0, problem.options["ratio"]
        ),
        ml_fit=found.ml_fit,
        notices=tuple(notices),
        brackets=found.brackets,
    )

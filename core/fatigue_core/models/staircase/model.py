"""The staircase's declaration, its checks on the sequence, and its evaluations."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fatigue_core.data.messages import joined, listed, tr, trn
from fatigue_core.data.notices import CannotFit, Notice
from fatigue_core.data.sample import Sample
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.estimation.estimates import Estimate, Status, plain_estimates
from fatigue_core.estimation.problem import Problem
from fatigue_core.models.contract import Model, Solution
from fatigue_core.models.declaration import Choice, Number, Parameter
from fatigue_core.models.staircase.counting import Strength, dixon_mood, hueck
from fatigue_core.models.staircase.design_limit import DesignLimit, design_limit
from fatigue_core.models.staircase.probit import by_likelihood
from fatigue_core.models.staircase.sequence import Stairs, is_decided
from fatigue_core.models.staircase.solution import METHODS, StaircaseSolution

_ENOUGH = 15
# A deviation, in steps, beyond which the design limit is no longer to be trusted.
_WIDE = 2.2


class Staircase(Model):
    id = "staircase"
    name = tr("Staircase (up and down)")
    use = tr("For the fatigue strength at one life: a step down after each failure, a step up after each run-out.")
    equation = (
        r"Dixon-Mood:   mean = S_{0} + d·(\frac{A}{C} ∓ ½),   sd = 1.62·d·(D + 0.029),   D = \frac{B·C − A^{2}}{C^{2}}",
        tr(r"Hück:   mean = S_{0}·q^{A/C};   likelihood:   F = Φ(\frac{S − mean}{sd})"),
        tr(
            "C = ∑ f_{i},   A = ∑ i·f_{i},   B = ∑ i^{2}·f_{i}   with f_{i} counted i steps d, or factors q, above "
            "S_{0}"
        ),
    )
    source = tr("Dixon and Mood's method after ISO 12107, and Hück's after DIN 50100.")
    options = (
        Choice(
            name="method",
            label=tr("Method"),
            help=tr("Which of the three gives the mean, the deviation and the conventional limit."),
            default="dixon-mood",
            choices=METHODS,
        ),
        Number(
            name="base",
            label=tr("Test base"),
            help=tr("A test that outlasts this life counts as a run-out."),
            blank=tr("as entered"),
            accepts=(1, 1e15),
        ),
        Number(
            name="step",
            label=tr("Step"),
            help=tr("The distance between levels."),
            blank=tr("from the tests"),
            is_stress=True,
        ),
    )
    variants = ()
    draws_curves = False

    def can_use(self, specimen: Specimen) -> bool:
        return is_decided(specimen)

    def suitability(self, series: Series, sample: Sample) -> int:
        tests = Stairs.of(series, None)
        if len(tests) < 5 or tests.failed.all() or not tests.failed.any():
            return 0
        stairs = tests.staircase(None)
        is_regular = len(stairs) == len(tests) > 7 and not (stairs.broken | stairs.uneven).any()
        return 6 if not sample.failures or (is_regular and sample.runouts > len(tests) / 4) else 0

    def parameters(self, sample: Sample, options: Mapping[str, Any], fixed: Mapping[str, float]) -> list[Parameter]:
        in_logs = options["method"] == "hueck"
        return [
            Parameter("mean", tr("Mean fatigue strength"), (1e-15, 1e15), "stress"),
            Parameter("sd", tr("Its standard deviation, of log₁₀ S"), (1e-6, 1.0))
            if in_logs
            else Parameter("sd", tr("Its standard deviation"), (1e-15, 1e15), "stress"),
        ]

    def solve(self, problem: Problem) -> Solution:
        method, fixed = problem.options["method"], problem.fixed
        tests = Stairs.of(problem.series, problem.options["base"])
        if not len(tests) and problem.free(("mean", "sd")):
            raise CannotFit(
                tr("A staircase needs outcomes in test order. Enter the first stress, and its cycles or run-out.")
            )
        stairs = tests.staircase(problem.options["step"]) if len(tests) else None
        answers = dict.fromkeys(
            METHODS,
            Strength(doubt=tr("Both failures and run-outs are needed, on two levels. Go on at the next level.")),
        )
        if stairs and len(stairs.levels) > 1 and stairs.failed.any() and not stairs.failed.all():
            for name, evaluate in (
                ("dixon-mood", dixon_mood),
                ("hueck", hueck),
                ("likelihood", partial(by_likelihood, tests)),
            ):
                problem.checkpoint(None)
                # Fixed values belong to the chosen method; Hück's deviation is on another scale.
                answers[name] = evaluate(stairs, problem if name == method else replace(problem, fixed={}))
        elif len(fixed) == 2:
            answers[method] = Strength(fixed["mean"], fixed["sd"], in_logs=method == "hueck")
        chosen = answers[method]
        open_mean = chosen.doubt and (chosen.mean is None or chosen.sd is None)
        parameters = {
            "mean": Estimate(chosen.mean, Status.NOT_IDENTIFIED, chosen.doubt) if open_mean else Estimate(chosen.mean),
            "sd": Estimate(chosen.sd, Status.NOT_IDENTIFIED, chosen.doubt) if chosen.doubt else Estimate(chosen.sd),
        }
        notices = _about_outcomes(problem, tests) + (_about_sequence(problem, tests, stairs) if stairs else [])
        design = design_limit(tests, stairs.working_step, problem) if stairs else None
        if stairs:
            notices += _about_design(problem, design, stairs.working_step) + _about_conventional(problem, chosen)
        return StaircaseSolution(
            problem=problem,
            parameters=parameters | plain_estimates(fixed, fixed),
            curve=None,
            notices=tuple(notices),
            tests=tests if stairs else None,
            stairs=stairs,
            answers=answers,
            design_limit=design.stress if design else None,
            no_bounds="" if chosen.intervals else tr("There are too few outcomes for an interval."),
        )


def _about_design(problem: Problem, design: DesignLimit | None, step: float) -> list[Notice]:
    if design is None:
        text = tr("There is no design limit until a specimen has run out. Go on at the next level.")
        return [Notice("no_bound", text)]
    if "sd" in problem.fixed:
        return []
    text = tr(
        "The design limit allows for a deviation of up to {sd}, which these outcomes do not rule out. More specimens "
        "narrow that, and so does fixing the deviation at a known value.",
        sd=problem.series.stress_text(design.highest_sd * step),
    )
    basis = Notice("design_limit_basis", text, warning=False)
    if design.likely_sd < _WIDE:
        return [basis]
    text = tr(
        "The step is too small for this scatter, so the design limit holds less often than it states. Judged by all "
        "outcomes, the deviation may well be {sd}, or {steps:2} steps. Go on with a larger step, or fix the deviation "
        "at a known value.",
        sd=problem.series.stress_text(design.likely_sd * step),
        steps=design.likely_sd,
    )
    return [Notice("step_too_small", text), basis]


def _about_conventional(problem: Problem, chosen: Strength) -> list[Notice]:
    if chosen.mean and not chosen.lower:
        return [Notice("no_bound", tr("By this method, the outcomes set no conventional limit."), warning=False)]
    if not chosen.lower or "sd" in problem.fixed:
        return []
    if problem.options["method"] != "likelihood":
        text = tr(
            "Design to the design limit. The conventional limit is for comparison: as a “90 %” limit it can hold in "
            "fewer than half of all staircases."
        )
        return [Notice("bound_uncalibrated", text, warning=False)]
    if problem.options["bound"] == "likelihood-ratio":
        text = tr("The plain likelihood-ratio limit holds less often than it states. Design to the design limit.")
        return [Notice("bound_uncalibrated", text, warning=False)]
    text = tr("The conventional limit is a profile-likelihood bound, calibrated on simulated staircases.")
    return [Notice("bound_method", text, warning=False)]


def _names(series: Series, rows: Iterable[int]) -> str:
    return listed([series.label_of(row) for row in rows])


def _about_outcomes(problem: Problem, tests: Stairs) -> list[Notice]:
    series, notices, taken = problem.series, [], set(tests.rows.tolist())
    if early := [
        row for row, each in enumerate(series.specimens) if is_decided(each) and not each.excluded and row not in taken
    ]:
        text = tr("Stopped before the base, so without an outcome and left out: {names}.", names=_names(series, early))
        notices.append(Notice("stopped_early", text))
    if late := [row for row in tests.rows[~tests.failed].tolist() if not series.specimens[row].runout]:
        text = tr("Failed after the base, so counted as run-outs: {names}.", names=_names(series, late))
        notices.append(Notice("outlasted_base", text, False))
    counts = {row: cycles for row in tests.rows[~tests.failed].tolist() if (cycles := series.specimens[row].cycles)}
    short = [row for row, cycles in counts.items() if cycles < 0.8 * max(counts.values())]
    if short and not problem.options["base"]:
        text = tr(
            "Stopped sooner than other run-outs, yet counted as run-outs: {names}. Give the test base, so that only "
            "tests that reached it count.",
            names=_names(series, short),
        )
        notices.append(Notice("unequal_bases", text))
    untimed = [row for row in tests.rows[tests.failed].tolist() if not series.specimens[row].has("cycles")]
    if untimed:
        # Among failures that have counts, one without may be a test that is still running.
        odd = bool(len(untimed) < tests.failed.sum())
        text = tr("Counted as failures without a cycle count: {names}.", names=_names(series, untimed))
        text = joined([text, tr("Exclude any that is still running.") if odd else ""])
        notices.append(Notice("untimed_failures", text, odd))
    return notices


def _about_sequence(problem: Problem, tests: Stairs, stairs: Stairs) -> list[Notice]:
    series, notices, counts = problem.series, [], problem.options["method"] != "likelihood"
    remedy = tr("The counting methods assume a regular staircase; the design limit and the likelihood method do not.")
    if len(stairs) < len(tests):
        above = _names(series, np.setdiff1d(tests.rows, stairs.rows))
        text = tr(
            "Above the staircase, and used by the design limit and the likelihood method only: {names}.", names=above
        )
        notices.append(Notice("finite_life_part", text, warning=False))
    if stairs.broken.any():
        text = tr(
            "The sequence is broken at {names}: it should go down after a failure and up after a run-out.",
            names=_names(series, stairs.rows[stairs.broken]),
        )
        notices.append(Notice("broken_sequence", joined([text, remedy]), counts))
    if stairs.uneven.any():
        text = tr(
            "The step to {names} is not {step}.",
            names=_names(series, stairs.rows[stairs.uneven]),
            step=series.level_text(stairs.step),
        )
        notices.append(Notice("uneven_step", joined([text, remedy]), counts))
    if not stairs.step:
        text = tr("The first step is a proposal of about 5 %. Enter your own under Step.")
        notices.append(Notice("step_proposed", text, False))
    if len(stairs) < _ENOUGH:
        text = trn(
            "Up to specimen {specimen} the staircase has {count} test. A mean needs about {enough}, and a deviation "
            "about 30: go on before designing to it.",
            "Up to specimen {specimen} the staircase has {count} tests. A mean needs about {enough}, and a deviation "
            "about 30: go on before designing to it.",
            len(stairs),
            specimen=series.label_of(stairs.rows[-1]),
            enough=_ENOUGH,
        )
        notices.append(Notice("few_specimens", text))
    return notices

"""Stage 3: the Paris law and the threshold reduction, by least squares on the relative error of log10 N.

The slots are m_paris, ln c_reduction and alpha_reduction. For any of them the best c_paris has a closed form.
"""

import math
from dataclasses import dataclass

import numpy as np

from fatigue_core.data.arrays import Flags, Floats, Indices
from fatigue_core.data.messages import joined, tr
from fatigue_core.estimation.estimates import Estimate, Status, standard_errors, with_statuses
from fatigue_core.estimation.least_squares import sum_of_squares
from fatigue_core.estimation.likelihood import not_converged
from fatigue_core.estimation.optimiser import Maximum, maximise, maximise_each
from fatigue_core.estimation.problem import Problem
from fatigue_core.estimation.region import Constraint, Region, between
from fatigue_core.models.crack_growth.measurements import Measurements
from fatigue_core.models.crack_growth.physics import Y, arrest_ratio, intensity, log_integral

PARIS = ("c_paris", "m_paris", "c_reduction", "alpha_reduction")
M_RANGE, C_RANGE, R_RANGE = (0.5, 12.0), (0.01, 5.0), (-2.0, 0.0)
_LOG_C_RANGE = (math.log(C_RANGE[0]), math.log(C_RANGE[1]))
# A typical relative error of log10 N. It scales the sum of squares like a log-likelihood.
_TYPICAL_ERROR = 0.01
# Standard errors, by slot, beyond which the 95 % interval covers most of the values that are plausible at all.
_VAGUE = (1.5, 0.7, 0.4)
_REMEDY = tr("Add specimens with other defect and FGA sizes, or fix it at a published value.")


@dataclass(frozen=True, eq=False)
class ParisFit:
    parameters: dict[str, Estimate]
    # Of log10 N about the fit; NaN if there are too few specimens to tell.
    scatter: float
    # The range of c_sl over the fits that the data cannot tell from the best.
    c_sl_range: tuple[float, float]


def _kappa(measured: Measurements, g: float) -> Floats:
    """Each specimen's own, which is what puts its FGA where it was measured."""
    return np.asarray(Y * (measured["fga_size"] / measured["defect_size"]) ** (0.5 - g))


def would_arrest(measured: Measurements, g: float, problem: Problem) -> Flags:
    """Specimens whose crack could not have reached its FGA with any reduction allowed."""
    c, r = problem.fixed.get("c_reduction", C_RANGE[1]), problem.fixed.get("alpha_reduction", R_RANGE[1])
    return _kappa(measured, g) >= 0.999 * arrest_ratio(g, c, r)


class _Lives:
    def __init__(self, measured: Measurements, g: float, problem: Problem) -> None:
        self._g, self._kappa, self._problem = g, _kappa(measured, g), problem
        self._size = np.log10(1e-6 * measured["defect_size"])
        self._force = np.log10(intensity(measured["stress"], measured["defect_size"]) / Y)
        self.observed = np.log10(measured["stage_one"])

    def errors(self, theta: Floats, every: int = 1) -> tuple[Floats, Floats]:
        """The errors of log10 N [start, specimen], and the log10 c_paris that goes with them."""
        m, log_c, r = theta.T[:, :, None]
        self._problem.checkpoint(None)
        kappa = np.broadcast_to(self._kappa, (len(theta), len(self._kappa)))
        integral = log_integral(kappa, self._g, m, np.exp(log_c), r, every) / math.log(10)
        error = self._size - m * self._force + integral - self.observed
        level = np.average(error, axis=1, weights=self.observed**-2.0)
        if "c_paris" in self._problem.fixed:
            level = np.full(len(theta), math.log10(self._problem.fixed["c_paris"]))
        return error - level[:, None], level

    def scaled(self, theta: Floats, every: int) -> Floats:
        return self.errors(theta, every)[0] / (self.observed * _TYPICAL_ERROR)

    def least_reduction(self, r: Floats) -> Floats:
        """The ln c_reduction that just lets every crack through."""
        grid = np.linspace(_LOG_C_RANGE[0], _LOG_C_RANGE[1], 200)
        passes = arrest_ratio(self._g, np.exp(grid), r[:, None]) > self._kappa.max()
        return np.asarray(np.where(passes.any(axis=1), grid[passes.argmax(axis=1)], grid[-1]))


def _region(problem: Problem) -> Region:
    fixed = problem.fixed
    equalities = [
        Constraint({slot: 1}, math.log(fixed[name]) if slot == 1 else fixed[name])
        for slot, name in enumerate(PARIS[1:])
        if name in fixed
    ]
    limits = []
    for slot, (name, (low, high)) in enumerate(zip(PARIS[1:], (M_RANGE, _LOG_C_RANGE, R_RANGE), strict=True)):
        reason = tr("{name} ran to the end of its range: the lives do not settle it.", name=name)
        limits += between(slot, low, high, name, joined([reason, _REMEDY]))
    return Region(3, equalities, limits)


def fit_paris(measured: Measurements, g: float, problem: Problem) -> ParisFit:
    lives, region, fixed = _Lives(measured, g, problem), _region(problem), problem.fixed
    r = np.array([fixed.get("alpha_reduction", each) for each in (-0.05, -0.05, -0.5, 0.0)])
    least = lives.least_reduction(r)
    log_c = least + np.array([0.1, 0.45, 0.4, 1.0]) * (_LOG_C_RANGE[1] - least)
    starts = np.column_stack([np.full(len(r), 4.0), log_c, r])
    rough = sum_of_squares(lambda theta, _: lives.scaled(theta, 2))
    ends, log_likelihoods = maximise_each(rough, starts, region, problem.checkpoint, 1e-3, 12)
    maximum = maximise(
        sum_of_squares(lambda theta, _: lives.scaled(theta, 1)),
        ends[[log_likelihoods.argmax()]],
        region,
        problem.checkpoint,
    )
    if maximum is None:
        raise not_converged()
    errors, level = lives.errors(maximum.theta[None])
    m, c, r_found = maximum.theta[0], math.exp(maximum.theta[1]), min(maximum.theta[2], 0.0)
    values = dict(zip(PARIS, map(float, (10 ** level[0], m, c, r_found)), strict=True))
    freedom = len(measured) - len(problem.free(PARIS))
    variance = -2 * maximum.value / freedom if freedom > 0 else math.inf
    flat = _vague(maximum, region, variance)
    parameters = with_statuses(values, maximum, region, flat, fixed)
    if "c_paris" not in fixed and not (parameters["m_paris"].settled and parameters["c_reduction"].settled):
        note = tr(
            "The Paris factor holds only with this fit's Paris exponent and threshold reduction. Do not quote it alone."
        )
        parameters["c_paris"] = Estimate(values["c_paris"], Status.NOT_IDENTIFIED, note)
    scatter = math.sqrt(float((errors**2).sum()) / freedom) if freedom > 0 else math.nan
    c_sl = 1 / float(arrest_ratio(g, c, r_found))
    spread = (
        _c_sl_range(lives, g, maximum, variance, problem) if "c_reduction" not in fixed and not problem.is_refit else []
    )
    return ParisFit(parameters, scatter, (min([c_sl, *spread]), max([c_sl, *spread])))


def _vague(maximum: Maximum, region: Region, variance: float) -> dict[str, str]:
    errors = standard_errors(maximum, region) * math.sqrt(min(variance, 1e12))
    return {
        name: joined([tr("The lives scatter too much to determine {name}.", name=name), _REMEDY])
        for name, error, limit in zip(PARIS[1:], errors, _VAGUE, strict=True)
        if error > limit
    }


def _c_sl_range(lives: _Lives, g: float, maximum: Maximum, variance: float, problem: Problem) -> list[float]:
    """Refit along c_reduction, and keep what lies within about two standard errors of the best."""
    r = np.full(1, maximum.theta[2])
    least, most = float(lives.least_reduction(r)[0]), _LOG_C_RANGE[1]
    log_c = least + (most - least) * np.array([0.01, 0.05, 0.15, 0.3, 0.6, 1.0])

    def residuals(theta: Floats, sets: Indices) -> Floats:
        return lives.scaled(np.column_stack([theta[:, 0], log_c[sets], theta[:, 2]]), 2)

    starts = np.tile(maximum.theta, (len(log_c), 1))
    ends, log_likelihoods = maximise_each(
        sum_of_squares(residuals), starts, _region(problem), problem.checkpoint, 1e-2, 5
    )
    close = log_likelihoods > maximum.value - 2 * min(variance, 1e12)
    return list(1 / arrest_ratio(g, np.exp(log_c[close]), ends[close, 2]))

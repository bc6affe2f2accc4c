"""The stages of the fit that need no crack-growth integral: threshold, later stages' cycles, and defect sizes."""

import math

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import CannotFit
from fatigue_core.data.script_hints import option_hint
from fatigue_core.estimation.curves import find_crossing
from fatigue_core.estimation.estimates import Estimate, Status, plain_estimates
from fatigue_core.estimation.least_squares import regress
from fatigue_core.estimation.problem import Problem
from fatigue_core.models.crack_growth.measurements import Measurements, refuse
from fatigue_core.models.crack_growth.physics import intensity, paris_cycles

THRESHOLD = ("c_global", "alpha_global", "sigma_global")
DEFECTS = ("mu_defect", "sigma_defect")
ALPHA_RANGE = (0.01, 0.49)
_LEAST_SIGMA = 0.001


def fit_threshold(measured: Measurements, problem: Problem) -> dict[str, Estimate]:
    """Stage 1. At the FGA's edge K_d = K_g, so log(K_d/(HV + 120)) = log c + g·log f."""
    fixed = problem.fixed
    size = np.log10(measured["fga_size"])
    load = np.log10(intensity(measured["stress"], 1.0) / (measured["hardness"] + 120))
    log_c = math.log10(fixed["c_global"]) if "c_global" in fixed else None
    alpha, vague = fixed.get("alpha_global", 0.0), False
    if "alpha_global" not in fixed:
        if log_c is None and (np.ptp(load) < 0.004 or np.ptp(size) < 1e-9):
            raise CannotFit(
                tr(
                    "The FGA sizes come from one stress level, or are all alike, so they do not give the threshold's "
                    "exponent. Add another level, or fix that exponent (Murakami's value is 1/3)."
                )
            )
        alpha, vague = _exponent(size, load, log_c, problem.options["threshold"])
    held = fixed.get("alpha_global", min(max(alpha, ALPHA_RANGE[0]), ALPHA_RANGE[1]))
    residual = load + (0.5 - held) * size
    log_c = float(residual.mean()) if log_c is None else log_c
    freedom = max(len(size) - len(problem.free(THRESHOLD[:2])), 1)
    sigma = math.sqrt(float(((residual - log_c) ** 2).sum()) / freedom)
    estimates = plain_estimates(dict(zip(THRESHOLD, (10**log_c, held, max(sigma, _LEAST_SIGMA)), strict=True)), fixed)
    remedy = tr("Test over a wider range of stress, or fix that exponent (Murakami's value is 1/3).")
    if held != alpha:
        note = tr("The FGA sizes do not shrink with stress, so the threshold's size exponent is at its limit.")
        estimates["alpha_global"] = Estimate(held, Status.AT_LIMIT, joined([note, remedy]))
    elif vague:
        note = tr("The FGA sizes scatter too much to give the threshold's size exponent, which sets the fatigue limit.")
        estimates["alpha_global"] = Estimate(held, Status.NOT_IDENTIFIED, joined([note, remedy]))
    if sigma < _LEAST_SIGMA and "sigma_global" not in fixed:
        note = tr("The FGA sizes show no scatter about the threshold, so the curves are too close. Fix that scatter.")
        estimates["sigma_global"] = Estimate(_LEAST_SIGMA, Status.AT_LIMIT, note)
    return estimates


def _exponent(size: Floats, load: Floats, log_c: float | None, form: str) -> tuple[float, bool]:
    """alpha_global, and whether its slope is within two standard errors of zero."""
    if form == "published":
        return regress(size, load + size / 2, log_c).slope, False
    line = regress(load, size) if log_c is None else regress(load - log_c, size, 0.0)
    spread = load - (load.mean() if log_c is None else log_c)
    vague = abs(line.slope) < 2 * line.deviation / math.sqrt(float(spread @ spread))
    return (0.5 + 1 / line.slope if line.slope < 0 else -math.inf), vague


def stage_one_cycles(measured: Measurements, problem: Problem, reasons: list[str]) -> tuple[Floats, list[str]]:
    """Stage 2: the life less that from the FGA to the fish-eye, and from there to fracture, if constants are given."""
    options, stress, cycles = problem.options, measured["stress"], measured["cycles"]
    fisheye = measured["fisheye_size"]
    for stage, needs in (("II", ("c_stage2", "m_stage2")), ("III", ("c_stage3", "m_stage3", "final_size"))):
        given = [options[name] is not None for name in needs]
        if any(given) and not all(given):
            text = tr("Stage {stage} lacks one of its constants. Give it, or clear the others.", stage=stage)
            raise CannotFit(joined([text, option_hint(needs[given.index(False)])]))
        if not all(given):
            continue
        start, end = (measured["fga_size"], fisheye) if stage == "II" else (fisheye, options["final_size"])
        reasons = refuse(reasons, np.isnan(fisheye), tr("no fish-eye size"))
        reasons = refuse(
            reasons,
            start > end,
            tr("fish-eye smaller than the FGA") if stage == "II" else tr("fish-eye above the final size"),
        )
        cycles = cycles - paris_cycles(stress, start, end, options[needs[0]], options[needs[1]])
    return cycles, refuse(reasons, cycles < 10, tr("the later stages take up the whole life"))


def gumbel_positions(count: int) -> Floats:
    return -np.log(-np.log(np.arange(1, count + 1) / (count + 1)))


def fit_defects(sizes: Floats, problem: Problem) -> dict[str, Estimate]:
    """Stage 4, for the specimens' own volume."""
    sizes, fixed = np.sort(sizes), problem.fixed
    mu, sigma = fixed.get("mu_defect"), fixed.get("sigma_defect")
    if sigma is None and np.ptp(sizes) == 0:
        text = tr("Every defect is {size} µm, so their scatter is unknown. Fix their Gumbel scale.", size=sizes[0])
        raise CannotFit(text)
    if problem.options["defect_fit"] == "likelihood":
        values = _gumbel_likelihood(sizes, mu, sigma)
    else:
        line = regress(gumbel_positions(len(sizes)), sizes, mu, sigma)
        values = line.intercept, line.slope
    if min(values) <= 0:
        raise CannotFit(
            tr("The defect sizes fit no Gumbel distribution of positive sizes. Check them, and any fixed value.")
        )
    return plain_estimates(dict(zip(DEFECTS, values, strict=True)), fixed)


def _gumbel_likelihood(sizes: Floats, mu: float | None, sigma: float | None) -> tuple[float, float]:
    def location(scale: float) -> float:
        return sizes[0] - scale * math.log(np.exp((sizes[0] - sizes) / scale).mean()) if mu is None else mu

    def excess(log_scale: Floats) -> Floats:
        z = (sizes - location(math.exp(log_scale))) / math.exp(log_scale)
        return np.asarray(1 + np.mean(z * np.expm1(np.minimum(-z, 300))))

    widest = np.log(sizes[-1] + abs(mu or 0.0))
    sigma = sigma or math.exp(find_crossing(excess, widest - 15, widest + 1, 40))
    return float(location(sigma)), sigma

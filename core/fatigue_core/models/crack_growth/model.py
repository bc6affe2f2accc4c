"""The crack-growth model's declaration, and its fit stage by stage."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import CannotFit, Notice
from fatigue_core.data.sample import Sample
from fatigue_core.data.script_hints import option_hint
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.estimation.curves import LifeCurve
from fatigue_core.estimation.estimates import Estimate, Status, plain_estimates
from fatigue_core.estimation.problem import Problem
from fatigue_core.models.contract import Model, Solution
from fatigue_core.models.crack_growth import paris_fit, stages
from fatigue_core.models.crack_growth.curves import Defects, GrowthCurve, SampledCurve
from fatigue_core.models.crack_growth.findings import Findings
from fatigue_core.models.crack_growth.measurements import Measurements, amplitude_factor, gather, refuse
from fatigue_core.models.crack_growth.paris_fit import PARIS, ParisFit
from fatigue_core.models.crack_growth.physics import Material
from fatigue_core.models.crack_growth.solution import GrowthSolution
from fatigue_core.models.crack_growth.stages import DEFECTS, THRESHOLD
from fatigue_core.models.declaration import Choice, Number, Parameter, Preset
from fatigue_core.models.defect_options import ONE_DEFECT, SIZES, VOLUME_RATIO

_SOURCE = (  # not translated
    "Paolino, Tridello, Chiandussi and Rossetto, Fatigue Fract. Eng. Mater. Struct. 41 (2018) 718–726, "
    "doi 10.1111/ffe.12715."
)
_NAMES = (*THRESHOLD, *PARIS, *DEFECTS)
H13 = Preset(
    "H13",
    _SOURCE,
    dict(zip(_NAMES, (1.979e-3, 0.2916, 0.0194, 2.2832e-15, 4.0522, 0.9150, -0.0926, 34.35, 10.73), strict=True)),
    {"hardness": "560"},
    1e9,
)


def _paris_constants(stage: str, number: int, span: str) -> list[Number]:
    factor = tr(
        "The factor of the Paris law {span}, in m per cycle and MPa·√m. Given, these cycles are taken off each life.",
        span=span,
    )
    exponent = tr(
        "The exponent of the Paris law {span}, in m per cycle and MPa·√m. Given, these cycles are taken off each life.",
        span=span,
    )
    constant = partial(Number, blank=tr("not used"), advanced=True)
    return [
        constant(name=f"c_stage{number}", label=tr("Stage {stage} c", stage=stage), help=factor, accepts=(1e-30, 1e-3)),
        constant(name=f"m_stage{number}", label=tr("Stage {stage} m", stage=stage), help=exponent, accepts=(0.5, 12)),
    ]


class CrackGrowth(Model):
    id = "crack-growth"
    name = tr("Crack growth from defects")
    use = tr("For internal failures whose defect and FGA sizes were measured on the fracture surface.")
    equation = (
        r"N = ∫_{d}^{f} \frac{du}{c_{paris}·(K_{d} − K_{g} + K_{r})^{m_{paris}}},   K_{d} = \frac{S}{2}·√(π·u)",
        r"K_{g} = c_{global}·(HV + 120)·u^{α_{global}}·10^{z·σ_{global}}"
        r",   K_{r} = c_{reduction}·S·√d·(\frac{u}{d})^{α_{reduction}}",
        tr("The defect size d is Gumbel, z is standard normal, and K_{d} = K_{g} at the FGA size f"),
    )
    source = _SOURCE
    columns = ("defect_size", "fga_size")
    options = (
        Number(
            name="hardness",
            label=tr("Hardness"),
            unit="HV",
            accepts=(15, 1500),
            blank=tr("from the table"),
            help=tr("The Vickers hardness for the curves, and for specimens that have none of their own."),
        ),
        ONE_DEFECT,
        VOLUME_RATIO,
        Choice(
            name="method",
            label=tr("Curves by"),
            default="deterministic",
            advanced=True,
            choices={"deterministic": tr("Integration"), "monte-carlo": tr("Monte Carlo")},
            help=tr("Monte Carlo is the paper's own: 10,000 lives per stress, with the Kaplan-Meier estimate."),
        ),
        Choice(
            name="threshold",
            label=tr("Threshold fit"),
            default="size-on-stress",
            advanced=True,
            choices={"size-on-stress": tr("FGA size on stress"), "published": tr("As published")},
            help=tr("The published form has the FGA size on both sides, which makes the fatigue limit too high."),
        ),
        Choice(
            name="defect_fit",
            label=tr("Defect fit"),
            default="least-squares",
            advanced=True,
            choices={"least-squares": tr("Least squares"), "likelihood": tr("Likelihood")},
            help=tr("How the Gumbel distribution is fitted to the defect sizes."),
        ),
        *_paris_constants("II", 2, tr("from the FGA to the fish-eye")),
        *_paris_constants("III", 3, tr("from the fish-eye to fracture")),
        Number(
            name="final_size",
            label=tr("Final size"),
            unit="µm",
            accepts=SIZES,
            blank=tr("not used"),
            advanced=True,
            help=tr("The crack size at which stage III ends."),
        ),
    )
    presets = (H13,)
    variants = ()
    usual_lives = (6.0, 12.0)

    def can_use(self, specimen: Specimen) -> bool:
        return not specimen.problem or specimen.has("defect_size")

    def suitability(self, series: Series, sample: Sample) -> int:
        """Sizes with no lives."""
        return 5 if not len(sample) and sum(bool(each.defect_size) for each in series.specimens) > 4 else 0

    def parameters(self, sample: Sample, options: Mapping[str, Any], fixed: Mapping[str, float]) -> list[Parameter]:
        return [
            Parameter("c_global", tr("Factor of the global threshold"), (1e-6, 1.0)),
            Parameter("alpha_global", tr("Size exponent of the global threshold"), stages.ALPHA_RANGE),
            Parameter("sigma_global", tr("Scatter of the global threshold, log₁₀"), (1e-4, 0.5)),
            Parameter("c_paris", tr("Paris factor inside the FGA, m per cycle"), (1e-40, 1.0)),
            Parameter("m_paris", tr("Paris exponent inside the FGA"), paris_fit.M_RANGE),
            Parameter("c_reduction", tr("Factor of the threshold reduction"), paris_fit.C_RANGE),
            Parameter("alpha_reduction", tr("Size exponent of the threshold reduction"), paris_fit.R_RANGE),
            Parameter("mu_defect", tr("Gumbel location of the defects"), SIZES, unit="µm"),
            Parameter("sigma_defect", tr("Gumbel scale of the defects"), (1e-3, 1e6), unit="µm"),
        ]

    def solve(self, problem: Problem) -> Solution:
        measured, notices = gather(problem), _option_notices(problem)
        parameters = plain_estimates(
            {name: problem.fixed[name] for name in _NAMES if name in problem.fixed}, problem.fixed
        )
        used: dict[str, Measurements] = {}
        material, paris, obstacle = None, None, None
        try:
            material, paris = _fit_material(measured, problem, parameters, used, notices)
        except CannotFit as refusal:
            obstacle = refusal
        try:
            used["defects"] = _stage(
                measured, problem, DEFECTS, tr("defect distribution"), measured.lacking("defect_size"), notices
            )
            if problem.free(DEFECTS):
                parameters |= stages.fit_defects(used["defects"]["defect_size"], problem)
        except CannotFit as refusal:
            if obstacle or not problem.options["defect"]:
                raise obstacle or refusal from None
        if obstacle and not problem.free(DEFECTS):
            raise obstacle
        missing = (
            joined([tr("There is no S-N curve."), str(obstacle)])
            if obstacle
            else tr("No defect sizes were fitted: enter them.")
        )
        parameters = {name: parameters.get(name, Estimate(None, Status.NOT_IDENTIFIED, missing)) for name in _NAMES}
        mu, sigma = (parameters[name].value for name in DEFECTS)
        tested = Defects(mu, sigma) if mu and sigma else None
        part = Defects(mu + sigma * math.log(problem.options["volume_ratio"]), sigma) if mu and sigma else None
        if part and part.mu < 0.1 * part.sigma:
            raise CannotFit(tr("So small a volume ratio leaves defects of no size. Give a ratio nearer 1."))
        findings = Findings(problem, used, material, paris, tested, part, math.log10(amplitude_factor(problem.series)))
        return GrowthSolution(
            problem=problem, parameters=parameters, curve=_curve(findings), notices=tuple(notices), findings=findings
        )


def _option_notices(problem: Problem) -> list[Notice]:
    notices = []
    if problem.options["threshold"] == "published" and problem.free(("alpha_global",)):
        text = tr(
            "The published threshold fit overstates the threshold's size exponent, and with it the fatigue limit. "
            "Use “FGA size on stress” for design."
        )
        notices.append(Notice("published_threshold", text))
    if problem.series.quantity == "range":
        notices.append(
            Notice("range_halved", tr("The model works on amplitudes: half of each stress range."), warning=False)
        )
    return notices


def _stage(
    measured: Measurements,
    problem: Problem,
    names: tuple[str, ...],
    title: str,
    reasons: list[str],
    notices: list[Notice],
) -> Measurements:
    """The specimens for one stage. With its parameters all fixed it needs none, and they are only drawn."""
    free = problem.free(names)
    if not free:
        return measured.taken(np.array([not reason for reason in reasons], dtype=bool))
    remedy = tr("Enter what is missing in the table, or fix {names}.", names=", ".join(free))
    return measured.taken(measured.account(title, reasons, len(free) + 1, remedy, notices))


def _fit_material(
    measured: Measurements,
    problem: Problem,
    parameters: dict[str, Estimate],
    used: dict[str, Measurements],
    notices: list[Notice],
) -> tuple[Material, ParisFit | None]:
    """Stages 1 to 3. What they find is added to `parameters`, `used` and `notices` as they go."""
    hardness = measured["hardness"][np.isfinite(measured["hardness"])]
    if not len(measured) and problem.free(_NAMES):
        raise CannotFit(
            tr(
                "The crack-growth model needs internal failures with their defect size, FGA size and hardness. Enter "
                "them, or fix every parameter."
            )
        )
    if not (problem.options["hardness"] or len(hardness)):
        text = tr("The hardness is missing. Enter it under Settings, or in the table.")
        raise CannotFit(joined([text, option_hint("hardness")]))
    reasons = measured.lacking("stress", "fga_size", "hardness")
    used["threshold"] = _stage(measured, problem, THRESHOLD, tr("threshold fit"), reasons, notices)
    if problem.free(THRESHOLD):
        parameters |= stages.fit_threshold(used["threshold"], problem)
    g = parameters["alpha_global"].value or 0.0

    reasons = measured.lacking("stress", "cycles", "defect_size", "fga_size")
    cycles, reasons = stages.stage_one_cycles(measured, problem, reasons)
    reasons = refuse(
        reasons, paris_fit.would_arrest(measured, g, problem), tr("FGA too large for its defect in this model")
    )
    used["growth"] = _stage(
        measured.with_column("stage_one", cycles), problem, PARIS, tr("Paris-law fit"), reasons, notices
    )
    paris = paris_fit.fit_paris(used["growth"], g, problem) if problem.free(PARIS) else None
    parameters |= paris.parameters if paris else {}
    values = {name: parameters[name].value or 0.0 for name in (*THRESHOLD, *PARIS)}
    return Material(problem.options["hardness"] or float(hardness.mean()), **values), paris


def _curve(findings: Findings) -> LifeCurve | None:
    options = findings.problem.options
    defects = Defects(options["defect"]) if options["defect"] else findings.part_defects
    if findings.material is None or defects is None:
        return None
    exact = GrowthCurve(findings.material, defects, findings.shift)
    # Sampling error would only add to the scatter of a bootstrap.
    sampled = options["method"] == "monte-carlo" and not findings.problem.is_refit
    return SampledCurve(exact, options["seed"], findings.problem.checkpoint) if sampled else exact

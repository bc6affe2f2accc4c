"""What the models built from life lines and thresholds have in common."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, Self

import numpy as np

from fatigue_core.data.arrays import Flags, Floats
from fatigue_core.data.messages import joined, tr, trn
from fatigue_core.data.notices import CannotFit, Notice
from fatigue_core.data.sample import Sample
from fatigue_core.estimation.curves import LifeCurve
from fatigue_core.estimation.factors import Line, Threshold
from fatigue_core.estimation.families import Family
from fatigue_core.estimation.problem import Problem
from fatigue_core.estimation.structure import StructureCurve
from fatigue_core.estimation.structure_likelihood import StructureFit
from fatigue_core.models.abilities import NextTest
from fatigue_core.models.contract import Quantity, Solution
from fatigue_core.models.declaration import Choice, Number, Parameter
from fatigue_core.models.identifying import identifying_tests

DISTRIBUTION = Choice(
    name="distribution",
    label=tr("Life scatter"),
    help=tr("How lives scatter about the line. Weibull is the more cautious at small failure probabilities."),
    default="lognormal",
    choices={"lognormal": tr("Lognormal"), "weibull": tr("Weibull")},
    after_name={"lognormal": tr("lognormal")},
)
ORIGINS = Choice(
    name="origins",
    label=tr("Crack origins"),
    help=tr("Use the origin column, or let the fit infer two groups from stress and life alone."),
    default="use",
    choices={"use": tr("Use where given"), "ignore": tr("Ignore")},
)
LEVEL = Number(
    name="level",
    label=tr("Level shown"),
    help=tr("The stress whose life distribution is drawn. By default, the level where the modes mix most."),
    blank=tr("most mixed"),
    is_stress=True,
)
LINE_LABEL = tr("line")
LIMIT = Threshold(("mu_limit", "sigma_limit"), tr("fatigue limit"))
# The slots of a limit that no specimen feels.
FAR_BELOW = (-1e3, math.log(0.01))
_SCATTER = (1e-6, 100.0)


def number_or_none(count: int) -> int | str:
    """For a message's field."""
    return count or tr("none")


def named_line(mode: str, label: str) -> Line:
    return Line((f"a_{mode}", f"b_{mode}", f"sigma_{mode}"), label)


@lru_cache(maxsize=64)
def line_parameters(line: Line) -> tuple[Parameter, ...]:
    a, b, sigma = line.names
    return (
        Parameter(a, tr("Intercept of the {line}", line=line.label), scaling="intercept", slope=b),
        Parameter(b, tr("Slope of the {line}, b = −k", line=line.label), (-1000.0, 0.0), role="slope"),
        Parameter(sigma, tr("Scatter of log life about the {line}", line=line.label), _SCATTER, role="scatter"),
    )


def threshold_parameters(threshold: Threshold) -> list[Parameter]:
    mu, sigma = threshold.names
    return [
        Parameter(
            mu,
            tr("Median {label}, log₁₀", label=threshold.label),
            (-15.0, 15.0),
            "log-stress",
            aim=mu.removeprefix("mu_"),
        ),
        Parameter(sigma, tr("Scatter of the {label}, log₁₀", label=threshold.label), _SCATTER),
    ]


def modes_named(sample: Sample, fixed: Mapping[str, float], prefixes: tuple[str, ...]) -> list[str]:
    """The origins in the data, and further modes whose parameters are all fixed.
    Without data, modes 1 and 2 stand ready for their parameters to be typed."""
    named = {name.removeprefix(prefix) for name in fixed for prefix in prefixes if name.startswith(prefix)} - {""}
    if not len(sample):
        return sorted(named if len(named) > 1 else {*named, *(["1", "2"] if named <= {"1", "2"} else ["2"])})
    return sorted({*sample.origins, *(mode for mode in named if all(prefix + mode in fixed for prefix in prefixes))})


def on_one_level(problem: Problem, slopes: Mapping[str, float]) -> Problem:
    """The problem with these slopes held, and every specimen exactly on the one level. Unchanged if there are none."""
    if not slopes:
        return problem
    sample = replace(problem.sample, x=np.full(len(problem.sample), problem.sample.levels[0]))
    return replace(problem, sample=sample, fixed={**problem.fixed, **slopes})


def without_slope(problem: Problem) -> str:
    level = problem.series.level_text(10 ** problem.sample.levels[0])
    return tr(
        "All specimens are on one level, {level}, so the result is a life distribution there, without a slope. For S-N "
        "curves, test at another stress or fix the slopes.",
        level=level,
    )


def limit_starts(scaled_x: Floats, failed: Flags) -> list[tuple[float, float]]:
    """Slots for a fatigue limit: where the run-outs begin, just under the failures, and a vague one."""
    if failed.all():
        return []
    highest_runout, lowest_failure = float(scaled_x[~failed].max()), float(scaled_x[failed].min())
    width = max(abs(highest_runout - lowest_failure) / 2, 0.08)
    return [
        ((highest_runout + lowest_failure) / 2, math.log(width)),
        (lowest_failure - 0.15, math.log(0.04)),
        (-2.0, 0.5),
    ]


def limit_chosen(advantage: float) -> Notice:
    """`advantage` is how much lower the AIC is with a fatigue limit."""
    text = (
        tr("The form with a fatigue limit was chosen: its AIC is lower by {difference:2}.", difference=abs(advantage))
        if advantage > 0
        else tr(
            "The form without a fatigue limit was chosen: its AIC is lower by {difference:2}.",
            difference=abs(advantage),
        )
    )
    return Notice("limit_chosen", text, warning=False)


def require_failures(problem: Problem, needed: int, purpose: str) -> None:
    sample = problem.sample
    if sample.failures >= needed:
        return
    if len(sample) and not sample.failures:
        raise CannotFit(
            tr(
                "Every specimen is a run-out, and failures are needed: at least {needed} {purpose}. Test at a higher "
                "stress.",
                needed=needed,
                purpose=purpose,
            )
        )
    raise CannotFit(
        trn(
            "At least {count} failure is needed {purpose}; the series has {present}. Enter more results, or fix "
            "parameters.",
            "At least {count} failures are needed {purpose}; the series has {present}. Enter more results, or fix "
            "parameters.",
            needed,
            purpose=purpose,
            present=number_or_none(sample.failures),
        )
    )


def require_two_levels(problem: Problem, names: Sequence[str]) -> None:
    """Unless one of these is fixed: the last is the slope, and any before it would settle it too."""
    sample = problem.sample
    if len(problem.free(tuple(names))) == len(names) and sample.count_levels(sample.failed) < 2:
        level = problem.series.level_text(10 ** float(sample.x[sample.failed].mean()))
        raise CannotFit(
            tr(
                "All failures are on one level, {level}, so the slope cannot be estimated. Add failures at another "
                "stress, or fix the slope {slope} at a value you trust.",
                level=level,
                slope=names[-1],
            )
        )


def life_rises() -> CannotFit:
    return CannotFit(
        tr(
            "In this series life rises with stress, or does not fall, so no S-N curve can be given. Check the stresses "
            "and cycles, or test over a wider range of stress."
        )
    )


def require_falling_life(problem: Problem) -> None:
    """Refuse data in which neither the failures nor the run-outs suggest that life falls as stress rises."""
    sample = problem.sample

    def falls(chosen: Flags) -> bool:
        x, y = sample.x[chosen], sample.y[chosen]
        return bool((x - x.mean()) @ (y - y.mean()) < -1e-12)

    if not (falls(sample.failed) or falls(np.ones(len(sample), dtype=bool))):
        raise life_rises()


def scatter_ratio(family: Family, sigma: float) -> float:
    """The ratio of the 90 % to the 10 % value: T_N for a life, T_S for a strength."""
    low, high = family.quantile(np.array([0.1, 0.9])).tolist()
    return float(10 ** min(sigma * (high - low), 300))


@dataclass(frozen=True, eq=False, kw_only=True)
class StructureSolution(Solution):
    """The solution of a model that the shared engine fitted."""

    curve: StructureCurve
    brackets: dict[str, tuple[float, float]] = field(default_factory=dict)

    @classmethod
    def of(cls, problem: Problem, found: StructureFit, **more: Any) -> Self:
        return cls(problem=problem, **vars(found) | more)

    def branches(self) -> dict[str, LifeCurve]:
        return {mode: self.curve.branch(mode) for mode in self.curve.modes if mode}

    def occurs(self, mode: str, x: Floats) -> Flags:
        return self.curve.mode_probability(mode, x, nodes=20) > 0.02

    def line_quantities(self, line: Line, mode: str = "") -> list[Quantity]:
        """Its slope, or on one level its median life, and its scatter."""
        (_, slope, scatter), values = line.names, self.curve.values

        def life_scatter(value: float) -> float:
            return scatter_ratio(line.family, line.coefficients({**values, scatter: value})[2])

        if self.only_at is None:
            first = self.quantity_of(slope, joined([tr("Slope k"), mode], ", "), convert=abs)
        else:
            median = 10 ** min(float(self.curve.branch(mode).life(self.only_at, 0.5)), 300)
            first = Quantity(joined([tr("Median life"), mode], ", "), "ratio", median)
        return [first, self.quantity_of(scatter, joined([tr("Scatter N₉₀/N₁₀"), mode], ", "), convert=life_scatter)]

    def is_seen(self, threshold: Threshold) -> bool:
        """False for a threshold that may lie anywhere beyond the tested stresses."""
        return math.isfinite(sum(self.brackets.get(threshold.names[0], ())))

    def threshold_quantity(self, label: str, threshold: Threshold) -> Quantity:
        if bracket := self.brackets.get(threshold.names[0]):
            return Quantity(label, "stress", None, bracket=(10 ** bracket[0], 10 ** bracket[1]))
        return replace(
            self.quantity_of(threshold.names[0], label, "stress", lambda mu: 10**mu), rests_on=threshold.names
        )

    def next_tests(self, aim: str) -> list[NextTest]:
        thresholds = [each for each in self.curve.structure.factors if isinstance(each, Threshold)]
        thresholds.sort(key=lambda each: each.names[0] != f"mu_{aim}")
        return [
            test
            for each in thresholds
            if self.unsettled(*each.names) and each.names[0] not in self.problem.fixed
            for test in identifying_tests(self.problem, each, self.curve.values, self.brackets.get(each.names[0]), aim)
        ]

    def reading_notices(self, x: float, y: float) -> list[Notice]:
        notices = []
        for factor in self.curve.structure.factors:
            if isinstance(factor, Threshold) and self.unsettled(factor.names[1]):
                mu, sigma = (self.curve.values[name] for name in factor.names)
                low, high = self.brackets.get(factor.names[0], (mu - 4 * sigma, mu + 4 * sigma))
                if math.isfinite(low + high) and low + 1e-9 < x < high - 1e-9:
                    text = tr(
                        "A quoted value lies at the {label}, whose scatter the data do not give. Do not design to it "
                        "without more tests there.",
                        label=factor.label,
                    )
                    notices.append(Notice("unresolved_reading", text))
        return notices

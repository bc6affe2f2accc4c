"""A known value beside the one computed, and the means to state groups of them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from fatigue_core.analysis.fitting import Fit, fit_series
from fatigue_core.data.messages import tr
from fatigue_core.data.series import Analysis, Series


def printed(source: str) -> str:
    return tr("Published: {source}", source=source)


def calculated_from(source: str) -> str:
    return tr("Separate calculation from {source}", source=source)


@dataclass(frozen=True)
class Check:
    """It passes within half a unit of the expected value's last digit, or within a relative `tolerance`."""

    what: str
    source: str
    expected: str
    obtained: float
    tolerance: float = 0.0

    @property
    def allowed(self) -> float:
        return self.tolerance * abs(float(self.expected)) or 0.5001 * 10.0 ** int(
            Decimal(self.expected).as_tuple().exponent
        )

    @property
    def passed(self) -> bool:
        return abs(self.obtained - float(self.expected)) <= self.allowed


@dataclass(frozen=True)
class Group:
    """Values that one calculation gives together. `expected` is by name."""

    title: str
    source: str
    expected: Mapping[str, str]
    compute: Callable[[], Sequence[float | None]]
    tolerance: float = 0.0


def fit_of(series: Series, model: str, fixed: Mapping[str, float] | None = None, **options: str) -> Fit:
    return fit_series(replace(series, analysis=Analysis(model, options, fixed or {})))


def estimates(fit: Fit, *names: str) -> list[float | None]:
    return [*(fit.parameters[name].value for name in names), fit.log_likelihood]


def expect(values: str, *names: str) -> dict[str, str]:
    return dict(zip(names, values.split(), strict=True))

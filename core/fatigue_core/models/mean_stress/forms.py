"""The rules that turn an amplitude at a stress ratio into the equivalent one at R = −1. Stresses are in log10."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from fatigue_core.data.arrays import Floats, Numbers
from fatigue_core.data.load_cycle import amplitude_share, mean_per_amplitude
from fatigue_core.data.messages import tr
from fatigue_core.models.declaration import Parameter

_LN10 = math.log(10)


@dataclass(frozen=True)
class Form(ABC):
    """`value` is that of the form's `parameter`, and idle without one. x is in the series' `quantity`."""

    quantity: str

    @property
    def parameter(self) -> Parameter | None:
        return None

    @abstractmethod
    def _raised(self, amplitude: Floats, ratio: Numbers, value: Numbers) -> Floats: ...

    def _lowered(self, equivalent: Numbers, ratio: Numbers, value: Numbers) -> Floats:
        return np.asarray(equivalent - self._raised(np.zeros(()), ratio, value))

    def rates(self, ratio: Floats, value: Floats) -> tuple[Numbers, Numbers]:
        """The first and second derivative of `equivalent` by the value."""
        return 0.0, 0.0

    def equivalent(self, x: Numbers, ratio: Numbers, value: Numbers) -> Floats:
        return self._raised(np.asarray(x + np.log10(amplitude_share(self.quantity, ratio))), ratio, value)

    def stress(self, equivalent: Numbers, ratio: Numbers, value: Numbers) -> Floats:
        """The inverse of `equivalent`."""
        return np.asarray(self._lowered(equivalent, ratio, value) - np.log10(amplitude_share(self.quantity, ratio)))


class Walker(Form):
    """S_eq = Sa·(2/(1 − R))^(1 − gamma)."""

    parameter = Parameter("gamma", tr("Walker exponent; at 1 the mean stress has no effect"), (0.0, 1.0))

    def _raised(self, amplitude: Floats, ratio: Numbers, value: Numbers) -> Floats:
        return np.asarray(amplitude + (1 - value) * np.log10(2 / (1 - ratio)))

    def rates(self, ratio: Floats, value: Floats) -> tuple[Numbers, Numbers]:
        return -np.log10(2 / (1 - ratio)), 0.0


class Sensitivity(Form):
    """S_eq = Sa + M·Sm."""

    parameter = Parameter("M", tr("Mean stress sensitivity; at 0 the mean stress has no effect"), (0.0, 1.0))

    def _raised(self, amplitude: Floats, ratio: Numbers, value: Numbers) -> Floats:
        return np.asarray(amplitude + np.log10(1 + value * mean_per_amplitude(ratio)))

    def rates(self, ratio: Floats, value: Floats) -> tuple[Numbers, Numbers]:
        rate = mean_per_amplitude(ratio) / (1 + value * mean_per_amplitude(ratio))
        return rate / _LN10, -rate * rate / _LN10


@dataclass(frozen=True)
class Goodman(Form):
    """S_eq = Sa/(1 − Sm/Rm). A mean stress at Rm breaks the specimen at once."""

    tensile_strength: float

    def _raised(self, amplitude: Floats, ratio: Numbers, value: Numbers) -> Floats:
        used = 10 ** np.minimum(amplitude, 100) * mean_per_amplitude(ratio) / self.tensile_strength
        return np.asarray(amplitude - np.log10(np.maximum(1 - used, 1e-12)))

    def _lowered(self, equivalent: Numbers, ratio: Numbers, value: Numbers) -> Floats:
        factor = 1 + 10 ** np.minimum(equivalent, 100) * mean_per_amplitude(ratio) / self.tensile_strength
        return np.asarray(equivalent - np.log10(np.where(factor > 0, factor, np.nan)))


def sensitivity_of(gamma: float) -> float:
    """The M that gives the same strengths at R = −1 and R = 0, between which M is defined."""
    return float(2 ** (1 - gamma) - 1)


def gamma_of(sensitivity: float) -> float:
    return 1 - math.log2(1 + sensitivity)

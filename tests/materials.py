"""Invented materials for the automatic curve. None is a member of its own family of shapes."""

from dataclasses import dataclass, replace

import numpy as np

from fatigue_core.data.series import Analysis, Series
from fatigue_core.estimation.curves import LifeCurve
from fatigue_core.estimation.families import NORMAL, WEIBULL
from fatigue_core.estimation.simulation import simulate
from tests.campaigns import known_curve


class Drawn(LifeCurve):
    """Any median log strength over log life, with scatter in strength."""

    def __init__(self, median, sigma, family=NORMAL):
        self._median, self._sigma, self._family = median, sigma, family

    def probability(self, x, y):
        return self._family.cdf((x - self._median(np.asarray(y))) / self._sigma)

    def stress_grid(self):
        return np.linspace(0, 5, 200)


def corner(knee, k1, k2):
    return lambda y: 2.5 - (y - knee) / np.where(y < knee, k1, k2)


@dataclass(frozen=True)
class Material:
    """`lives` are the log10 lives at which a bound is judged. Tests stop at the last of them."""

    curve: LifeCurve
    lives: tuple = (5, 5.5, 6, 6.5, 7)
    specimens: int = 20
    origins: bool = False

    def campaign(self, seed, specimens=None):
        """On 4 to 10 levels, from a median life near 3·10⁴ down to one that some 70 % of specimens outlast."""
        random = np.random.default_rng([21, seed])
        top = self.curve.strength(random.uniform(4.3, 4.7), 0.5)
        bottom = self.curve.strength(float(self.lives[-1]), random.uniform(0.15, 0.45))
        steps = np.linspace(0, 1, random.integers(4, 11) + 2 * (self.lives[-1] > 7)) ** random.uniform(1, 1.6)
        stresses = np.resize(10 ** (bottom + (top - bottom) * steps), specimens or self.specimens)
        tests = simulate(self.curve, stresses, 10.0 ** self.lives[-1], random)
        tests = tests if self.origins else tuple(replace(each, origin="") for each in tests)
        return Series(specimens=tests, analysis=Analysis("auto"))


def line(k, sigma, through=6.0, name=""):
    return {f"a{name}": through + 2.5 * k, f"b{name}": -k, f"sigma{name}": sigma}


def materials():
    steel = line(10, 0.2, 5.5, "_surface") | line(14, 0.3, 7.3, "_internal")
    duplex = Material(
        known_curve("duplex", steel | {"mu_transition": 2.5, "sigma_transition": 0.012}), (5, 5.5, 6, 7, 8, 9), 26
    )
    titanium = line(25, 0.35, 6.3, "_surface") | line(12, 0.3, 7.5, "_internal")
    titanium |= {"mu_transition": 2.5, "sigma_transition": 0.006, "mu_limit": 2.4, "sigma_limit": 0.008}
    modes = {
        "sf_pore": 1691.8,
        "k_pore": 15.75,
        "m_pore": 1.443,
        "sf_matrix": 1050.0,
        "k_matrix": 28.0,
        "m_matrix": 1.1,
    }
    laminate = {"beta0": 37.18, "beta1": -5.1, "sigma": 0.289, "mu_limit": 5.366, "sigma_limit": 0.031}
    return {
        "Line, k = 3": Material(known_curve("basquin", line(3, 0.18))),
        "Line, k = 8, Weibull": Material(known_curve("basquin", line(8, 0.2), distribution="weibull")),
        "Line, k = 20": Material(known_curve("basquin", line(20, 0.35))),
        "Gentle bend": Material(Drawn(lambda y: 2.5 - (y - 6) / 14 + 0.009 * (np.minimum(y, 9.9) - 6) ** 2, 0.014)),
        "Sharp knee, k = 5 to 45": Material(Drawn(corner(6, 5, 45), 0.022)),
        "Sharp knee, k = 12 to 80, Weibull": Material(Drawn(corner(5.5, 12, 80), 0.012, WEIBULL)),
        "Knee, k = 7 to 13": Material(Drawn(corner(6, 7, 13), 0.02)),
        "Elastic plus plastic term": Material(
            Drawn(lambda y: np.log10(600 * 10 ** (-0.05 * y) + 4e4 * 10 ** (-0.5 * y)), 0.02)
        ),
        "Line and narrow limit": Material(
            known_curve("woehler", line(7, 0.2) | {"mu_limit": 2.5, "sigma_limit": 0.014})
        ),
        "Line and wide limit": Material(
            known_curve("woehler", line(10, 0.15, 6.2) | {"mu_limit": 2.5, "sigma_limit": 0.03})
        ),
        "Random fatigue limit": Material(known_curve("random-limit", laminate)),
        "Competing modes": Material(known_curve("competing", modes), (5, 6, 7, 8), 26, origins=True),
        "Duplex steel": duplex,
        "Duplex steel, with origins": replace(duplex, origins=True),
        "Duplex titanium with a limit": Material(known_curve("duplex", titanium), (5, 6, 6.3, 7, 8, 9), 26),
    }

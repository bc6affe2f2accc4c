"""How often the automatic design curve holds on materials of other shapes, and how much strength it gives away.

python packaging/bootstrap.py study unknown_shape [CAMPAIGNS [FIRST SEED]]
"""

import sys

import numpy as np

from fatigue_core import InputError, fit_series
from fatigue_core.analysis.confidence.uncertainty import Uncertainty
from tests.materials import materials
from tests.studies.plain_trial import trial_bound


def margins(material, specimens, seeds):
    """The share of the true 10 % strength that each bound gives away, as [method, campaign, life]."""
    lives, found = np.array(material.lives, dtype=float), []
    for seed in seeds:
        try:
            fit = fit_series(material.campaign(seed, specimens))
        except InputError:
            continue
        found.append([Uncertainty(fit).bound(0.1, 0.9).strength(lives), trial_bound(fit.sample, lives)])
    return 1 - 10 ** (np.array(found).swapaxes(0, 1) - material.curve.strength(lives, 0.1))


def main(campaigns=300, first=0):
    for specimens in (None, 12):
        print("| Material | Specimens | Fitted | Holds / % | Gives away / % | Trial holds | Trial gives away | Ratio |")
        for name, material in materials().items():
            own, trial = margins(material, specimens, range(first, first + campaigns))
            holds = [" ".join(f"{share:.0f}" for share in 100 * (each > 0).mean(axis=0)) for each in (own, trial)]
            lost, of_trial = (100 * np.median(each, axis=0).mean() for each in (own, trial))
            cells = (
                name,
                specimens or material.specimens,
                len(own),
                holds[0],
                f"{lost:.1f}",
                holds[1],
                f"{of_trial:.1f}",
            )
            print("|", " | ".join(map(str, cells)), f"| {lost / of_trial:.2f} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

"""A line that bends into a fatigue limit."""

import numpy as np

from fatigue_core.data.arrays import Floats
from fatigue_core.data.messages import tr
from fatigue_core.data.sample import Sample
from fatigue_core.models.shapes import StrengthShape, life, positive, slope, strength_line, stress


class Nishijima(StrengthShape):
    """A hyperbola between the line and the limit (Nishijima 1980). Stresses and lives come as their log10."""

    id = "nishijima"
    name = tr("Rounded knee (Nishijima)")
    use = tr("For a line that bends smoothly into a fatigue limit, with late failures near that limit.")
    equation = (
        r"log_{10} S = log_{10} S_{∞} + \frac{L + √(L^{2} + 4·ρ^{2})}{2} + σ·ε",
        r"L = \frac{log_{10} N_{k} − log_{10} N}{k}",
    )
    source = tr("Nishijima (1980); scatter in strength after Meeker, Escobar, Pascual et al. (2022).")
    coefficients = (
        stress("limit", tr("Fatigue limit"), aim="limit"),
        life("knee_cycles", tr("Knee")),
        slope("k", tr("Slope k")),
        positive("rounding", tr("Rounding of the knee, in log stress"), 1e-4, 0.5),
    )

    def median(self, y: Floats, limit: Floats, knee: Floats, k: Floats, rounding: Floats) -> Floats:
        line = (knee - y) / k
        return limit + (line + np.sqrt(line**2 + 4 * rounding**2)) / 2

    def fall(self, y: Floats, limit: Floats, knee: Floats, k: Floats, rounding: Floats) -> Floats:
        line = (knee - y) / k
        root = np.sqrt(line**2 + 4 * rounding**2)
        # Past the knee, root + line would cancel.
        return np.where(line > 0, root + line, 4 * rounding**2 / (root + np.abs(line))) / (2 * k * root)

    def starts(self, sample: Sample) -> Floats:
        line, k, sigma = strength_line(sample)
        lives = sample.y[sample.failed]
        knees = [*np.quantile(lives, [0.3, 0.6, 0.9]), lives.max() + 0.2, lives.max() + 2]
        return np.array([(line(knee), knee, k, share / k, sigma) for knee in knees for share in (0.05, 0.4)])

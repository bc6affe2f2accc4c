"""One material at several stress ratios: life follows a line in the equivalent amplitude at R = −1."""

from fatigue_core.models.mean_stress.model import MeanStress

__all__ = ["MeanStress"]

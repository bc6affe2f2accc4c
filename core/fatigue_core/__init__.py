"""Gigacycle's core, free of Qt. The names listed here are its public interface; docs/library.md describes them.

Every submodule is private and may change.
"""

from fatigue_core.confidence.readings import lower_bounds
from fatigue_core.fitting import Fit, Reading, fit_series
from fatigue_core.notices import InputError
from fatigue_core.project.opening import read_series
from fatigue_core.series import Analysis, Series
from fatigue_core.specimens import Specimen
from fatigue_core.version import __version__

__all__ = [
    "Analysis",
    "Fit",
    "InputError",
    "Reading",
    "Series",
    "Specimen",
    "__version__",
    "fit_series",
    "lower_bounds",
    "read_series",
]

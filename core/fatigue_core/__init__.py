"""Gigacycle's core, free of Qt. The names listed here are its public interface; docs/library.md describes them.

Every submodule is private and may change.
"""

from fatigue_core.analysis.confidence.readings import lower_bounds
from fatigue_core.analysis.fitting import Fit, Reading, fit_series
from fatigue_core.data.notices import InputError
from fatigue_core.data.series import Analysis, Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.data.version import __version__
from fatigue_core.project.opening import read_series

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

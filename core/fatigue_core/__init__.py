"""Gigacycle's core, free of Qt. The names listed here are its public interface; docs/library.md describes them.

Every submodule is private and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from fatigue_core.data.version import __version__

if TYPE_CHECKING:
    from fatigue_core.analysis.confidence.readings import lower_bounds
    from fatigue_core.analysis.fitting import Fit, Reading, fit_series
    from fatigue_core.data.notices import InputError
    from fatigue_core.data.series import Analysis, Series
    from fatigue_core.data.specimens import Specimen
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
_MODULES = {  # not translated
    "Analysis": "data.series",
    "Fit": "analysis.fitting",
    "InputError": "data.notices",
    "Reading": "analysis.fitting",
    "Series": "data.series",
    "Specimen": "data.specimens",
    "fit_series": "analysis.fitting",
    "lower_bounds": "analysis.confidence.readings",
    "read_series": "project.opening",
}


def __getattr__(name: str) -> object:
    """On first use, since the window has to set its language before the modules word their constants."""
    if name not in _MODULES:
        raise AttributeError(name)
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

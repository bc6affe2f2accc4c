"""The models by the job that they do, each with a sketch and with what it still needs from a series."""

from dataclasses import dataclass, replace

from fatigue_core.analysis.fitting import fit_series
from fatigue_core.data.messages import tr, trn
from fatigue_core.data.progress import Checkpoint
from fatigue_core.data.series import Series
from fatigue_core.models import MODELS
from fatigue_core.models.contract import Model

_EVERYDAY = tr("Everyday S-N curves")
_JOBS = {
    tr("Automatic"): ("auto",),
    tr("Several stress ratios, or defects"): ("mean-stress", "defects"),
    tr("Strain control"): ("strain-life",),
    tr("Welds"): ("weld",),
    tr("Staircase"): ("staircase",),
    _EVERYDAY: (),
    tr("Very high cycle"): ("duplex", "competing", "mixture", "uniform", "crack-growth"),
}
# SVG paths in a box of 60 by 44, with life running right and stress up. The second is drawn paler.
_LINE = "M6 6 L56 36"
_SKETCHES = {
    "auto": ("M6 4 C16 22 24 27 56 30", "M6 10 L20 30 L56 37 M12 4 L56 36"),
    "woehler": ("M8 5 L28 30 H56", ""),
    "two-slope": ("M8 5 L26 27 L56 35", ""),
    "nishijima": ("M8 5 L20 21 Q27 30 40 30 H56", "M20 21 L27 30 H40"),
    "coffin-manson": ("M8 4 Q18 24 56 33", "M6 8 L28 39 M6 22 L56 34"),
    "box-cox": ("M8 5 Q20 25 56 31", "M6 7 Q14 28 44 36 M11 4 Q28 21 56 24"),
    "random-limit": ("M9 4 Q12 30 56 31", "M6 6 Q8 36 56 37 M13 4 Q17 24 56 25"),
    "duplex": ("M6 4 L18 18 H34 L48 33 H56", ""),
    "competing": ("M6 8 L32 17 L52 37", "M19 4 L32 17 L56 25"),
    "mixture": ("M6 12 L40 37", "M20 5 L56 31"),
    "uniform": ("M8 5 Q22 26 56 33", "M6 6 Q14 28 36 36 M11 4 Q30 21 56 26"),
    "crack-growth": (
        "M8 5 Q18 27 56 33",
        "M36 13 a8 8 0 1 0 16 0 a8 8 0 1 0 -16 0 M42 13 a2 2 0 1 0 4 0 a2 2 0 1 0 -4 0",
    ),
    "staircase": ("M6 10 L13 20 L20 30 L27 20 L34 30 L41 20 L48 10 L55 20", "M6 22 H56"),
    "mean-stress": ("M6 8 L30 18 L56 24", "M6 38 L34 10 M6 38 L56 18"),
    "defects": ("M6 10 H20 L56 34", "M10 4 L20 10 H40"),
    "strain-life": ("M8 4 Q20 24 56 31", "M6 7 L34 39 M6 23 L56 32"),
    "weld": ("M10 6 L36 28 L56 32", "M6 12 L32 34 L56 38 M18 4 L40 22 L56 26"),
}


@dataclass(frozen=True)
class Job:
    title: str
    models: tuple[Model, ...]


def jobs() -> list[Job]:
    """A model that no job names is an everyday one."""
    named = {name for names in _JOBS.values() for name in names}
    members = _JOBS | {_EVERYDAY: tuple(name for name in MODELS if name not in named)}
    found = [Job(title, tuple(MODELS[name] for name in names if name in MODELS)) for title, names in members.items()]
    return [job for job in found if job.models]


def sketch_of(model: Model) -> tuple[str, str]:
    return _SKETCHES.get(model.id, (_LINE, ""))


def readiness(model: Model, series: Series, checkpoint: Checkpoint) -> str:
    """Raises InputError with what the model still needs."""
    fit = fit_series(replace(series, analysis=series.analysis.with_model(model.id)), checkpoint)
    if warnings := sum(each.warning for each in fit.notices):
        return trn("Can be fitted, with {count} warning.", "Can be fitted, with {count} warnings.", warnings)
    return tr("Can be fitted.")

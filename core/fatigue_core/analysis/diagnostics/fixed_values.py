"""Whether the data speak against the values that the user fixed, by a likelihood-ratio test."""

from dataclasses import replace

from fatigue_core.analysis.fitting import Fit, fit_series
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.data.progress import without_progress
from fatigue_core.estimation.families import special

# Stricter than the usual 5 %, as the test rejects too readily on small series.
_LEVEL = 0.01


def fixed_value_notices(fit: Fit) -> list[Notice]:
    series, held = fit.entered, fit.log_likelihood
    if held is None or not series.analysis.fixed:
        return []
    try:
        free = fit_series(
            replace(series, analysis=replace(series.analysis, fixed={})),
            without_progress(fit.solution.problem.checkpoint),
        )
    except InputError:
        return []
    freed = free.solution.free_count - fit.solution.free_count
    if free.log_likelihood is None or freed < 1 or free.log_likelihood <= held:
        return []
    if special().chdtrc(freed, 2 * (free.log_likelihood - held)) > _LEVEL:
        return []
    text = tr(
        "The tests speak against fixing {names} like this (p < {level:brief}). The curves and bounds take fixed values "
        "as true. Check them, or let the fit estimate them.",
        names=list(series.analysis.fixed),
        level=_LEVEL,
    )
    return [Notice("fixed_value_rejected", text)]

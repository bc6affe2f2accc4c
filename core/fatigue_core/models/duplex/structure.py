"""F = Fs·T + Fi·L·(1 − T), in x = log10 stress and y = log10 cycles.

Fs and Fi are lognormal lines for surface and internal failures, T is the probability that the stress exceeds the
specimen's transition stress, and L that it exceeds its fatigue limit. Without a limit L = 1.
"""

from fatigue_core.data.messages import tr
from fatigue_core.estimation.factors import Threshold
from fatigue_core.estimation.region import Constraint
from fatigue_core.estimation.structure import Structure, Term
from fatigue_core.models.lines import LIMIT, named_line

SURFACE = named_line("surface", tr("surface line"))
INTERNAL = named_line("internal", tr("internal line"))
TRANSITION = Threshold(("mu_transition", "sigma_transition"), tr("transition"))
LINES = {"surface": SURFACE, "internal": INTERNAL}

_S, _I, _T, _L = range(4)
WITHOUT_LIMIT = Structure(
    (SURFACE, INTERNAL, TRANSITION),
    {"surface": {_S: Term.DENSITY, _T: Term.CDF}, "internal": {_I: Term.DENSITY, _T: Term.SURVIVAL}},
    ({_S: Term.SURVIVAL, _T: Term.CDF}, {_I: Term.SURVIVAL, _T: Term.SURVIVAL}),
)
WITH_LIMIT = Structure(
    (SURFACE, INTERNAL, TRANSITION, LIMIT),
    {"surface": {_S: Term.DENSITY, _T: Term.CDF}, "internal": {_I: Term.DENSITY, _T: Term.SURVIVAL, _L: Term.CDF}},
    (
        {_S: Term.SURVIVAL, _T: Term.CDF},
        {_I: Term.SURVIVAL, _T: Term.SURVIVAL, _L: Term.CDF},
        {_T: Term.SURVIVAL, _L: Term.SURVIVAL},
    ),
)

_spans = WITH_LIMIT.spans
LIMIT_BELOW_TRANSITION = Constraint(
    {_spans[_T].start: 1, _spans[_L].start: -1},
    1e-6,
    ("mu_limit",),
    tr(
        "The fatigue limit runs up against the transition, so the data do not tell the two apart. Test more specimens "
        "below the transition, or use a model with one branch."
    ),
)

"""What each model's results look like, found by the model's ID."""

from fatigue_core.analysis.fitting import Fit
from fatigue_core.presentation.views.auto import AutomaticView
from fatigue_core.presentation.views.basquin import BasquinView
from fatigue_core.presentation.views.competing import CompetingView
from fatigue_core.presentation.views.crack_growth import CrackGrowthView
from fatigue_core.presentation.views.duplex import DuplexView
from fatigue_core.presentation.views.general import View
from fatigue_core.presentation.views.mixture import MixtureView
from fatigue_core.presentation.views.staircase import StaircaseView
from fatigue_core.presentation.views.uniform import UniformView

VIEWS: dict[str, type[View]] = {
    "auto": AutomaticView,
    "basquin": BasquinView,
    "duplex": DuplexView,
    "competing": CompetingView,
    "mixture": MixtureView,
    "uniform": UniformView,
    "crack-growth": CrackGrowthView,
    "staircase": StaircaseView,
}


def view_of(fit: Fit) -> View:
    return VIEWS.get(fit.model.id, View)(fit.solution)

"""What each model's results look like, found by the model's ID."""

from collections.abc import Mapping

from fatigue_core.analysis.fitting import Fit
from fatigue_core.data.series import Series
from fatigue_core.models import as_fitted
from fatigue_core.presentation.figure import Points
from fatigue_core.presentation.views.auto import AutomaticView
from fatigue_core.presentation.views.basquin import BasquinView
from fatigue_core.presentation.views.competing import CompetingView
from fatigue_core.presentation.views.crack_growth import CrackGrowthView
from fatigue_core.presentation.views.defects import DefectsView
from fatigue_core.presentation.views.duplex import DuplexView
from fatigue_core.presentation.views.general import View
from fatigue_core.presentation.views.mean_stress import MeanStressView
from fatigue_core.presentation.views.mixture import MixtureView
from fatigue_core.presentation.views.staircase import StaircaseView
from fatigue_core.presentation.views.strain_life import StrainLifeView
from fatigue_core.presentation.views.uniform import UniformView
from fatigue_core.presentation.views.weld import WeldView

VIEWS: dict[str, type[View]] = {
    "auto": AutomaticView,
    "basquin": BasquinView,
    "duplex": DuplexView,
    "competing": CompetingView,
    "mixture": MixtureView,
    "uniform": UniformView,
    "crack-growth": CrackGrowthView,
    "mean-stress": MeanStressView,
    "defects": DefectsView,
    "strain-life": StrainLifeView,
    "weld": WeldView,
    "staircase": StaircaseView,
}


def view_of(fit: Fit, design_values: Mapping[float, float] | None = None) -> View:
    return VIEWS.get(fit.model.id, View)(fit.solution, design_values)


def plotted_specimens(series: Series) -> list[Points]:
    return VIEWS.get(series.analysis.model, View).specimens(as_fitted(series))

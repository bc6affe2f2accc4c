"""The registry of models, in the order in which they are offered."""

from dataclasses import replace

from fatigue_core.data.entry_forms import EntryForms
from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError
from fatigue_core.data.series import Analysis, Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.models.auto import Automatic
from fatigue_core.models.basquin import Basquin
from fatigue_core.models.box_cox import BoxCox
from fatigue_core.models.coffin_manson import CoffinManson
from fatigue_core.models.competing import Competing
from fatigue_core.models.contract import Model
from fatigue_core.models.crack_growth import CrackGrowth
from fatigue_core.models.defects import DefectSize
from fatigue_core.models.duplex import Duplex
from fatigue_core.models.mean_stress import MeanStress
from fatigue_core.models.mixture import Mixture
from fatigue_core.models.nishijima import Nishijima
from fatigue_core.models.random_limit import RandomLimit
from fatigue_core.models.staircase import Staircase
from fatigue_core.models.strain_life import StrainLife
from fatigue_core.models.two_slope import TwoSlope
from fatigue_core.models.uniform import Uniform
from fatigue_core.models.weld import Weld
from fatigue_core.models.woehler import Woehler

MODELS: dict[str, Model] = {
    model.id: model
    for model in (
        Automatic(),
        Basquin(),
        Woehler(),
        TwoSlope(),
        Nishijima(),
        CoffinManson(),
        BoxCox(),
        RandomLimit(),
        Duplex(),
        Competing(),
        Mixture(),
        Uniform(),
        CrackGrowth(),
        MeanStress(),
        DefectSize(),
        StrainLife(),
        Weld(),
        Staircase(),
    )
}


def find_model(model_id: str) -> Model:
    if model_id not in MODELS:
        raise InputError(tr("There is no model “{model}”. Use {names:or 20}.", model=model_id, names=list(MODELS)))
    return MODELS[model_id]


def switched(analysis: Analysis, model_id: str) -> Analysis:
    """To that model. A reference life that was left as it came follows."""
    is_usual = analysis.reference_cycles == MODELS[analysis.model].reference_cycles
    cycles = MODELS[model_id].reference_cycles if is_usual else analysis.reference_cycles
    return replace(analysis.with_model(model_id), reference_cycles=cycles)


def as_fitted(series: Series) -> Series:
    return MODELS[series.analysis.model].as_fitted(series)


def entry_forms(series: Series) -> EntryForms:
    return MODELS[series.analysis.model].entry_forms(series)


def is_left_out(specimen: Specimen, series: Series) -> bool:
    """Whether the row holds too little for the series' model."""
    return not MODELS[series.analysis.model].can_use(specimen)


def faults_for(specimen: Specimen, series: Series) -> dict[str, str]:
    """Without the blanks that the series' model does not mind."""
    if not specimen.faults or is_left_out(specimen, series):
        return specimen.faults
    return {name: text for name, text in specimen.faults.items() if specimen.has(name)}

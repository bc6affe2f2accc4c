"""The model that a series starts on, by a quick look at its data."""

from collections.abc import Sequence
from dataclasses import replace

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import Notice
from fatigue_core.data.sample import Sample
from fatigue_core.data.series import AUTOMATIC, Series
from fatigue_core.models import MODELS, switched
from fatigue_core.models.contract import Model


def suited_model(series: Series, sample: Sample) -> Model:
    return max(MODELS.values(), key=lambda model: model.suitability(series, sample))


def on_suited_models(imported: list[Series]) -> tuple[list[Series], list[Notice]]:
    """For series that bring no analysis of their own."""
    started: list[Series] = []
    notices: list[Notice] = []
    for series in imported:
        model = suited_model(series, Sample.of(series))
        started.append(replace(series, analysis=switched(series.analysis, model.id)))
        if model.id != AUTOMATIC and len(notices) < 3:
            text = tr(
                "“{series}” starts on the model “{model}”, which suits its data. You can change it.",
                series=series.name,
                model=model.name,
            )
            notices.append(Notice("model_chosen", text, warning=False))
    return started, notices


def better_model_notices(series: Series, sample: Sample, said: Sequence[Notice] = ()) -> list[Notice]:
    """A typed series outgrows the model that it began on. It is never switched without the user."""
    model = suited_model(series, sample)
    chosen = MODELS[series.analysis.model]
    if model.id == AUTOMATIC or chosen.suitability(series, sample) > MODELS[AUTOMATIC].suitability(series, sample):
        return []
    if any(each.remedy_model == model.id for each in said) or set(model.columns) & set(chosen.columns):
        return []
    text = tr("The model “{model}” is made for data of this kind.", model=model.name)
    return [Notice("other_model_suits", text, warning=False, remedy_model=model.id)]

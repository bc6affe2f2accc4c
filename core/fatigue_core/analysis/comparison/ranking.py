"""Every model that applies to a series, ranked by AICc on equal terms.

A model that uses the crack origins explains more data than one that does not. So a model without them gets the
likelihood of guessing each origin from the overall shares, Σ nᵢ·ln(nᵢ/n), and the parameters of that guess.
"""

import math
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fatigue_core.analysis.comparison.second_opinion import Distance, SecondOpinion
from fatigue_core.analysis.comparison.starting_model import suited_model
from fatigue_core.analysis.confidence.uncertainty import Uncertainty
from fatigue_core.analysis.design import design_curve
from fatigue_core.analysis.fitting import Fit, aicc, fit_series
from fatigue_core.analysis.screening import screen
from fatigue_core.data.messages import joined, tr, trn
from fatigue_core.data.notices import CannotFit, InputError, Notice
from fatigue_core.data.progress import Checkpoint, no_checkpoint, without_progress
from fatigue_core.data.sample import Sample
from fatigue_core.data.series import AUTOMATIC, Series
from fatigue_core.models import MODELS
from fatigue_core.models.contract import Model
from fatigue_core.models.declaration import Choice, OriginMap
from fatigue_core.models.lines import ORIGINS

# AICc values this close do not tell two models apart.
TIE = 2.0
# The nearest named model is sought among those this close to the best that can be trusted.
_PLAUSIBLE = 4.0


@dataclass(frozen=True, eq=False)
class Ranked:
    name: str
    fit: Fit
    parameters: int
    aicc: float
    weight: float = 0.0
    is_rejected: bool = False

    @property
    def open_parameters(self) -> int:
        return sum(not each.settled for each in self.fit.parameters.values())

    @property
    def doubt(self) -> str:
        """What speaks against it apart from its AICc; "" if nothing."""
        if self.is_rejected:
            return tr("the tests reject it")
        if self.open_parameters:
            return trn(
                "the tests leave {count} of its parameters open",
                "the tests leave {count} of its parameters open",
                self.open_parameters,
            )
        if any(notice.code == "outside_model_range" for notice in self.fit.notices):
            return tr("some tests lie outside its stated range")
        return tr("its two groups need confirming by the crack origins") if self.is_inferred else ""

    @property
    def is_inferred(self) -> bool:
        """Whether it splits the failures into groups that nobody observed. AICc flatters such a fit."""
        return any(notice.code == "branches_inferred" for notice in self.fit.notices)


@dataclass(frozen=True)
class Skipped:
    model: Model
    reason: str


@dataclass(frozen=True, eq=False)
class Ranking:
    series: Series
    ranked: list[Ranked]
    skipped: list[Skipped]
    notices: list[Notice]
    opinion: SecondOpinion

    @cached_property
    def recommended(self) -> Ranked | None:
        """The named model to use where one is needed: of those with nothing against them and near the lead, the
        nearest to the automatic curve."""
        sound = [each for each in self.ranked if not each.doubt]
        field = [each for each in sound if each.aicc < sound[0].aicc + _PLAUSIBLE]
        if field and all(self.opinion.applies_to(each.fit) for each in field):
            return min(field, key=self._apart)
        tied = [each for each in field if each.aicc < field[0].aicc + TIE]
        return min(tied, key=lambda each: (each.parameters, each.aicc), default=None)

    def _apart(self, ranked: Ranked) -> float:
        assert ranked.fit.solution.curve
        y, probability = self.opinion.lives, self.series.analysis.design_probability
        apart = np.abs(ranked.fit.solution.curve.strength(y, probability) - self.opinion.quantile(y, probability))
        # Each unit of AICc counts like a tenth of a percent.
        return float(np.nan_to_num(apart, nan=1).mean()) + 0.0004 * ranked.aicc

    @cached_property
    def distance(self) -> Distance | None:
        """Of the recommended model's design curve from the automatic one."""
        chosen = self.recommended
        if chosen is None or not self.opinion.applies_to(chosen.fit):
            return None
        y = self.opinion.lives
        return self.opinion.distance(design_curve(Uncertainty(chosen.fit), y[::3]).log_strengths(y))

    @cached_property
    def first_choice(self) -> Model | None:
        """What the window would start this series on, if that is not one of the ranked models."""
        model = suited_model(self.series, Sample.of(self.series))
        return model if model.id != AUTOMATIC or self.opinion.automatic else None

    @property
    def recommendation(self) -> str:
        first, chosen = self.first_choice, self.recommended
        if first and first.id != AUTOMATIC:
            return tr("Use “{model}”, which is made for data of this kind.", model=first.name)
        if not self.ranked and not first:
            return tr("No model can be ranked on this series; the reasons say what each one needs.")
        if chosen is None:
            named = tr("No named model can be recommended on these tests.")
        elif self.distance:
            named = tr(
                "Where an equation is needed, “{name}” is the nearest that the tests support. Its design curve lies "
                "{distance}.",
                name=chosen.name,
                distance=self.distance.text,
            )
        else:
            named = tr("Of the named models, the tests support “{name}” best.", name=chosen.name)
        lead = tr("Design with the automatic curve.") if first else ""
        if not self.ranked or not self.ranked[0].doubt:
            return joined([lead, named])
        best = self.ranked[0]
        return joined([lead, named, tr("“{name}” ranks first, but {doubt}.", name=best.name, doubt=best.doubt)])


def rank_models(series: Series, checkpoint: Checkpoint = no_checkpoint) -> Ranking:
    sample, ranked, skipped = Sample.of(series), [], []
    for number, model in enumerate(MODELS.values()):
        checkpoint(number / len(MODELS))
        reasons = [] if model.variants else [model.unranked]
        for variant in model.variants:
            name = _variant_name(model, variant)
            try:
                fit = _fit(series, model, variant, without_progress(checkpoint))
                if len(fit.sample) < len(sample):
                    raise CannotFit(tr("It leaves out specimens that the others use, so its AICc compares with none."))
                ranked.append(_ranked(name, fit))
            except InputError as refusal:
                reasons.append(str(refusal))
        skipped += [Skipped(model, reason) for reason in reasons[:1]]
    ranked.sort(key=lambda each: each.aicc)
    odds = [math.exp((ranked[0].aicc - each.aicc) / 2) for each in ranked]
    opinion = SecondOpinion(series, checkpoint)
    ranked = [
        replace(each, weight=odd / sum(odds), is_rejected=opinion.rejects(each.fit))
        for each, odd in zip(ranked, odds, strict=True)
    ]
    notices = screen(series, sample, lambda specimen: not specimen.problem)
    if len(sample.origins) > 1:
        text = tr(
            "Models without crack origins are charged for guessing them, so their AICc differs from a single fit's."
        )
        notices.append(Notice("origin_term", text, warning=False))
    if series.analysis.fixed:
        notices.append(Notice("fixed_ignored", tr("All parameters are free in this comparison."), warning=False))
    return Ranking(series, ranked, skipped, notices, opinion)


def _variant_name(model: Model, variant: Mapping[str, str]) -> str:
    chosen = [(each, variant[each.name]) for each in model.options if each.name in variant and isinstance(each, Choice)]
    return joined([model.name, *(each.after_name.get(value, each.choices[value]) for each, value in chosen)], ", ")


def uses_origins(fit: Fit) -> bool | None:
    """True if each word of the series is a mode of its own in the fit, False if none is; None for a mixture."""
    assert fit.solution.ml_fit is not None
    modes = dict(zip(fit.sample.modes, fit.solution.ml_fit.likelihood.modes, strict=True))
    taken = [modes[word] for word in fit.sample.origins]
    return False if not any(taken) else True if all(taken) and len(set(taken)) == len(taken) else None


def _fit(series: Series, model: Model, variant: Mapping[str, str], checkpoint: Checkpoint) -> Fit:
    own = series.analysis.with_model(model.id)
    mappings = {each.name for each in model.options if isinstance(each, OriginMap)}
    options = {name: text for name, text in own.options.items() if name in mappings} | dict(variant)

    def fitted(options: Mapping[str, str]) -> Fit:
        return fit_series(replace(series, analysis=replace(own, options=options, fixed={})), checkpoint)

    if ORIGINS not in model.options or not series.origins:
        return fitted(options)
    with suppress(CannotFit):
        if uses_origins(fit := fitted(options)):
            return fit
    return fitted(options | {ORIGINS.name: "ignore"})


def _ranked(name: str, fit: Fit) -> Ranked:
    assert fit.log_likelihood is not None
    log_likelihood, parameters = fit.log_likelihood, fit.solution.free_count
    if not uses_origins(fit) and (counts := Counter(filter(None, fit.sample.modes))):
        log_likelihood += sum(count * math.log(count / counts.total()) for count in counts.values())
        parameters += len(counts) - 1
    score = aicc(log_likelihood, parameters, len(fit.sample))
    if score is None:
        raise CannotFit(
            trn(
                "With {count} parameter it needs at least {needed} specimens to be ranked; the series has {present}.",
                "With {count} parameters it needs at least {needed} specimens to be ranked; the series has {present}.",
                parameters,
                needed=parameters + 2,
                present=len(fit.sample),
            )
        )
    return Ranked(name, fit, parameters, score)

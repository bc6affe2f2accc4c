"""Every model that applies to a series, ranked by AICc on equal terms.

A model that uses the crack origins explains more data than one that does not. So a model without them gets the
likelihood of guessing each origin from the overall shares, Σ nᵢ·ln(nᵢ/n), and the parameters of that guess.
"""

import math
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from fatigue_core.analysis.fitting import Fit, aicc, fit_series
from fatigue_core.analysis.screening import screen
from fatigue_core.data.messages import joined, tr, trn
from fatigue_core.data.notices import CannotFit, InputError, Notice
from fatigue_core.data.progress import Checkpoint, no_checkpoint, without_progress
from fatigue_core.data.sample import Sample
from fatigue_core.data.series import Series
from fatigue_core.models import MODELS
from fatigue_core.models.contract import Model
from fatigue_core.models.declaration import Choice, OriginMap
from fatigue_core.models.lines import ORIGINS

# AICc values this close do not tell two models apart.
TIE = 2.0


@dataclass(frozen=True, eq=False)
class Ranked:
    name: str
    fit: Fit
    parameters: int
    aicc: float
    weight: float = 0.0

    @property
    def open_parameters(self) -> int:
        return sum(not each.settled for each in self.fit.parameters.values())

    @property
    def doubt(self) -> str:
        """What speaks against it apart from its AICc; "" if nothing."""
        if self.open_parameters:
            return tr("the data leave {count} of its parameters open", count=self.open_parameters)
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

    @property
    def recommended(self) -> Ranked | None:
        """Of the models that tie for the lead, the soundest and simplest. A split into unobserved groups must win
        by a wide margin."""
        observed = [each for each in self.ranked if not each.is_inferred]
        field = observed if observed and observed[0].aicc < self.ranked[0].aicc + 5 * TIE else self.ranked
        tied = [each for each in field if each.aicc < field[0].aicc + TIE]
        return min(tied, key=lambda each: (bool(each.doubt), each.parameters, each.aicc), default=None)

    @property
    def recommendation(self) -> str:
        chosen = self.recommended
        if chosen is None:
            return tr("No model can be ranked on this series; the reasons say what each one needs.")
        best, others = self.ranked[0], [each for each in self.ranked if each is not chosen]
        if not others:
            reason = tr("it is the only one that can be ranked")
        elif chosen is best and others[0].aicc < best.aicc + TIE:
            reason = tr("it ranks first, though “{other}” describes the data about as well", other=others[0].name)
        elif chosen is best:
            reason = tr("it describes the data best, with {weight:% 2} of the weight", weight=chosen.weight)
        elif best.is_inferred and not chosen.is_inferred:
            reason = tr(
                "“{other}” ranks higher only by splitting the failures into groups that no origin confirms",
                other=best.name,
            )
        elif best.doubt and not chosen.doubt:
            reason = tr(
                "it describes the data about as well as “{other}”, for which {doubt}", other=best.name, doubt=best.doubt
            )
        else:
            reason = tr("it describes the data about as well as “{other}”, with fewer parameters", other=best.name)
        if chosen.doubt:
            return tr("Use “{name}”: {reason}, but {doubt}.", name=chosen.name, reason=reason, doubt=chosen.doubt)
        return tr("Use “{name}”: {reason}.", name=chosen.name, reason=reason)


def rank_models(series: Series, checkpoint: Checkpoint = no_checkpoint) -> Ranking:
    sample, ranked, skipped = Sample.of(series), [], []
    for number, model in enumerate(MODELS.values()):
        checkpoint(number / len(MODELS))
        reasons = [] if model.variants else [tr("It is not fitted by likelihood, so it has no AICc.")]
        for variant in model.variants:
            name = _variant_name(model, variant)
            try:
                ranked.append(_ranked(name, _fit(series, model, variant, without_progress(checkpoint))))
            except InputError as refusal:
                reasons.append(str(refusal))
        skipped += [Skipped(model, reason) for reason in dict.fromkeys(reasons)]
    ranked.sort(key=lambda each: each.aicc)
    odds = [math.exp((ranked[0].aicc - each.aicc) / 2) for each in ranked]
    ranked = [replace(each, weight=odd / sum(odds)) for each, odd in zip(ranked, odds, strict=True)]
    notices = screen(series, sample, lambda specimen: not specimen.problem)
    if len(sample.origins) > 1:
        text = tr(
            "Models without crack origins are charged for guessing them, so their AICc differs from a single fit's."
        )
        notices.append(Notice("origin_term", text, warning=False))
    if series.analysis.fixed:
        notices.append(Notice("fixed_ignored", tr("All parameters are free in this comparison."), warning=False))
    return Ranking(series, ranked, skipped, notices)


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

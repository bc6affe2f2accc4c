"""The one figure that leads the results, and one sentence on how far it can be trusted."""

from dataclasses import dataclass

from fatigue_core.analysis.screening import DOUBTFUL_DATA
from fatigue_core.data.messages import joined, tr, trn
from fatigue_core.data.series import AUTOMATIC
from fatigue_core.presentation import results
from fatigue_core.presentation.evaluation import Evaluation, Step
from fatigue_core.presentation.views.general import KeyFigure
from fatigue_core.tables.remarks import DOUBTING_REMARKS


@dataclass(frozen=True)
class Lead:
    """`place` says at which life or stress the figure holds."""

    figure: KeyFigure
    place: str
    trust: str
    is_doubtful: bool


def lead_of(evaluation: Evaluation) -> Lead | None:
    """None where the user has asked for no design value."""
    own = next((each for each in evaluation.key_figures if each.is_design), None)
    figure = own or results.design_figure(evaluation)
    if figure is None or evaluation.fit is None:
        return None
    series, only_at = evaluation.series, evaluation.fit.solution.only_at
    if only_at is None:
        place = tr("at {cycles:brief} cycles", cycles=series.analysis.reference_cycles)
    else:
        place = tr("at {stress}", stress=series.level_text(10**only_at))
    place = "" if own else joined([place, evaluation.condition], ", ")
    if not own and Step.DESIGN in evaluation.pending:
        return Lead(figure, place, tr("It is being worked out."), False)
    doubt = _doubt(evaluation, figure)
    return Lead(figure, place, doubt or _basis(evaluation, own is not None), bool(doubt))


def _doubt(evaluation: Evaluation, figure: KeyFigure) -> str:
    """The gravest one, and always that it is extrapolated."""
    design = None if figure.is_design else evaluation.design
    codes = {each.code for each in evaluation.notices if each.warning}
    of_value = {each.code for each in design.headline.notices} if design and design.headline else set()
    beyond = of_value & {"extrapolated", "ratio_extrapolated", "size_extrapolated"}
    extrapolated = tr("Extrapolated: it lies outside the tested range.")
    doubts = (
        (codes & set(DOUBTFUL_DATA), tr("Do not use it yet: the results need checking, see below.")),
        (
            (design and design.headline and not design.headline.stress) or (figure.is_design and "no_bound" in codes),
            tr("The tests set no bound here. Test more specimens."),
        ),
        ("model_rejected" in codes, tr("Do not design to it: the tests reject this model.")),
        ("form_rejected" in codes, tr("Use it with care: one form does not fit all the ratios.")),
        ("slope_differs" in codes, tr("Use it with care: the tests have another slope than the fixed one.")),
        ("above_automatic" in of_value, tr("It may be too high: the automatic design curve lies lower.")),
        (codes & set(DOUBTING_REMARKS), tr("Use it with care: a remark casts doubt on a fitted specimen.")),
        (codes & {"few_failures", "few_tests"}, tr("Provisional: it rests on few failures.")),
        ("small_scatter" in codes, tr("Provisional: the tests scatter unusually little.")),
        (beyond, extrapolated),
        (
            codes & {"bound_uncalibrated", "step_too_small"},
            tr("Allow a margin: this bound holds less often than it states."),
        ),
        ("influential_specimen" in codes, tr("Provisional: the result hangs on a single specimen.")),
        (figure.uncertain, tr("Use it with care: see the notices below.")),
    )
    gravest = next((text for applies, text in doubts if applies), "")
    return joined([gravest, extrapolated]) if beyond and gravest != extrapolated else gravest


def _basis(evaluation: Evaluation, is_models_own: bool) -> str:
    assert evaluation.fit
    analysis, count = evaluation.series.analysis, evaluation.fit.solution.counts()[0]
    if is_models_own:
        return trn("It rests on {count} test.", "It rests on {count} tests.", count)
    if analysis.model == AUTOMATIC:
        return tr(
            "{reliability:%} of specimens exceed it, with {confidence:%} confidence, allowing for other curve shapes.",
            reliability=analysis.reliability,
            confidence=analysis.confidence,
        )
    return tr(
        "{reliability:%} of specimens exceed it, with {confidence:%} confidence, if the material follows this model.",
        reliability=analysis.reliability,
        confidence=analysis.confidence,
    )

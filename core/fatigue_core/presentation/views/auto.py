"""The automatic curve in words."""

from fatigue_core.data.formatting import percent
from fatigue_core.data.messages import joined, tr
from fatigue_core.models.auto.curves import LEAST_FALL, STRETCH
from fatigue_core.models.auto.model import RULED_OUT, STRAIGHT, AutomaticSolution
from fatigue_core.models.auto.posterior import LIFE_SCATTER, MOST_SPECIMENS, SLOPE, WEIBULL_SHARE
from fatigue_core.models.auto.shapes import KINDS, ShapeKind
from fatigue_core.presentation.blocks import DataTable
from fatigue_core.presentation.figure import Mark, Points, Trace
from fatigue_core.presentation.views.general import View

_UNLIKELY = 0.05
# A slope k past the knee that loses over 5 % of the strength a decade.
_STILL_FALLING = 45
_NAMES = {
    ShapeKind.LINE: tr("Straight line"),
    ShapeKind.KNEE: tr("Sharp knee or fatigue limit"),
    ShapeKind.BEND: tr("Bend"),
    ShapeKind.SECOND_FALL: tr("Plateau and second fall"),
    ShapeKind.STEEPENING: tr("Steeper at long lives"),
}


class AutomaticView(View):
    solution: AutomaticSolution

    def finding(self) -> str:
        kinds, values = self.solution.kinds, {name: each.value for name, each in self.solution.parameters.items()}
        if kinds[ShapeKind.LINE] >= STRAIGHT:
            return tr("The tests follow a straight line so far; a knee or bend is not ruled out.")
        if "fall_cycles" in values:
            shape = tr(
                "The curve flattens near {knee:1} cycles and falls again near {fall:1}",
                knee=values["knee_cycles"],
                fall=values["fall_cycles"],
            )
        elif "k2" in values and (values["k2"] or 0) < _STILL_FALLING:
            shape = tr("The curve gets flatter near {knee:1} cycles but goes on falling", knee=values["knee_cycles"])
        elif "knee_cycles" in values:
            shape = tr("The curve flattens near {knee:1} cycles", knee=values["knee_cycles"])
        elif kinds[ShapeKind.STEEPENING] + kinds.get(ShapeKind.SECOND_FALL, 0) > 0.7:
            shape = tr("The curve gets steeper at long lives")
        else:
            shape = tr("The tests leave the shape open")
        if kinds[ShapeKind.LINE] < RULED_OUT:
            return tr("{shape}; a straight line is ruled out.", shape=shape)
        if kinds[ShapeKind.LINE] < _UNLIKELY:
            return tr("{shape}; a straight line is unlikely.", shape=shape)
        return tr("{shape}; a straight line is not ruled out.", shape=shape)

    def on_sn_plot(self) -> list[Mark | Points | Trace]:
        """Past a knee, the fall that is assumed beyond the tests shows as a kink."""
        if "knee_cycles" not in self.solution.parameters:
            return []
        return [Mark("x", 10**self.solution.curve.longest, tr("fall assumed →"), True)]

    def method(self) -> str:
        sentences = [
            tr(
                "No shape is assumed. The function g is a straight line, or turns at a knee, in a bend, or at both "
                "ends of a plateau; ε is normal or, with a prior weight of {weibull:%}, extreme-value, and σ may "
                "change along the curve.",
                weibull=WEIBULL_SHARE,
            ),
            tr(
                "Each of {count} such shapes is weighted by how probable it makes the results (Bayesian model "
                "averaging), with each run-out censored at its own cycle count. The table under the parameters gives "
                "the weights.",
                count=len(self.solution.draws.shapes),
            ),
            tr("The crack origins count as evidence of where the curve turns.") if len(self.sample.origins) > 1 else "",
            tr(
                "Beforehand, k is taken as lognormal about {k:brief} and the deviation of log₁₀ N as lognormal about "
                "{scatter:brief}, each loose by a factor of about 2.4.",
                k=SLOPE[0],
                scatter=LIFE_SCATTER[0],
            ),
            tr("As no shape is exact, the series counts as {count} specimens.", count=MOST_SPECIMENS)
            if len(self.sample) > MOST_SPECIMENS
            else "",
            tr(
                "The quantile curves are the weighted average. The design curve is, life by life, a low quantile of "
                "the strength over all weighted curves; the normal score of the confidence is widened by a factor of "
                "{stretch:brief} so that it also holds at a sharp knee. Past the longest test, every curve falls by at "
                "least {fall:%} a decade.",
                stretch=STRETCH,
                fall=LEAST_FALL,
            ),
        ]
        return joined(sentences)

    def tables(self) -> list[DataTable]:
        kinds = self.solution.kinds
        total = sum(KINDS[kind].weight for kind in kinds)
        rows: list[tuple[str, ...]] = [
            (_NAMES[kind], percent(KINDS[kind].weight / total, 2), percent(round(weight, 3), 2))
            for kind, weight in kinds.items()
        ]
        header = (tr("Shape"), tr("Weight before the tests"), tr("Weight after them"))
        return [DataTable(tr("Shapes that were weighed"), header, rows)]

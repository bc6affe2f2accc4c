"""The strain-life evaluation's declaration, its three regressions, and its curve on total strain."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fatigue_core.data.entry_forms import EntryForm, EntryForms
from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import CannotFit, Notice
from fatigue_core.data.sample import Sample
from fatigue_core.data.series import Plan, Series
from fatigue_core.data.specimens import Specimen
from fatigue_core.data.units import scaled
from fatigue_core.estimation.estimates import Estimate, Interval, Status
from fatigue_core.estimation.problem import Problem
from fatigue_core.models.coffin_manson import CoffinManson
from fatigue_core.models.contract import Model, Solution
from fatigue_core.models.declaration import Choice, Number, Parameter
from fatigue_core.models.lines import number_or_none
from fatigue_core.models.strain_life.loops import Loops, gather
from fatigue_core.models.strain_life.power_laws import PowerLaw, over_life, over_strain
from fatigue_core.models.strain_life.solution import CYCLIC, ELASTIC, PLASTIC, StrainLifeSolution

_LEAST_FAILURES = 3
# One more than the curve on total strain has parameters.
_FOR_CURVES = 6
# In %. Rig limits above this were meant as stresses.
_LARGEST_SETTING = 20.0
_STRAIN_FORMS = {
    "amplitude-percent": (
        tr("Amplitude in %"),
        EntryForm("εa / %", in_percent=True),
        EntryForm("εa,p / %", in_percent=True),
    ),
    "amplitude": (tr("Amplitude, fraction"), EntryForm("εa"), EntryForm("εa,p")),
    "range-percent": (tr("Range in %"), EntryForm("Δε / %", 2, True), EntryForm("Δεp / %", 2, True)),
    "range": (tr("Range, fraction"), EntryForm("Δε", 2), EntryForm("Δεp", 2)),
}
_STRAINS_AS = Choice(
    name="strains_as",
    label=tr("Type strain as"),
    help=tr("How the table takes and shows strains. Those already entered are converted, and keep their meaning."),
    default="amplitude-percent",
    prominent=True,
    choices={name: each[0] for name, each in _STRAIN_FORMS.items()},
)
_LIVES_AS = Choice(
    name="lives_as",
    label=tr("Type life as"),
    help=tr("How the table takes and shows lives. Those already entered are converted, and keep their meaning."),
    default="cycles",
    prominent=True,
    choices={"cycles": tr("Cycles"), "reversals": tr("Reversals 2N")},
)


class StrainLife(Model):
    id = "strain-life"
    name = tr("Strain-life constants")
    use = tr("For low-cycle tests under strain control: stable stress amplitude, life and strain.")
    equation = (
        r"ε_{a} = \frac{σ′_{f}}{E}·(2N)^{b} + ε′_{f}·(2N)^{c},   ε_{a} = \frac{σ_{a}}{E} + (\frac{σ_{a}}{K′})^{1/n′}",
        tr(r"Compatible: n′ = b/c,   K′ = σ′_{f}/(ε′_{f})^{n′}"),
    )
    source = tr("Basquin, Coffin and Manson; Ramberg and Osgood. After ASTM E606 and E739, from secondary sources.")
    columns = ("strain",)
    options = (
        Number(
            name="modulus",
            label=tr("Modulus E"),
            help=tr("Young's modulus, in the unit of the stresses."),
            blank=tr("needed"),
            is_stress=True,
            prominent=True,
        ),
        _STRAINS_AS,
        _LIVES_AS,
        Number(
            name="least_plastic",
            label=tr("Least plastic strain"),
            help=tr("As a fraction. Smaller plastic strains are mostly measuring error, and are left out of c and n′."),
            default="0.0005",
            accepts=(0, 0.01),
            advanced=True,
        ),
    )
    asks_origin = False
    reference_cycles = 1e4
    usual_lives = (2.0, 7.0)
    variants = ()
    unranked = tr("It is fitted over strain, so its AICc compares with no other.")

    def suitability(self, series: Series, sample: Sample) -> int:
        """Where the strains were set, and not measured in tests at set stresses."""
        if "strain" not in series.filled:
            return 0
        strained = [each for each in series.specimens if each.strain]
        stresses = {each.stress for each in strained}
        is_set = len({each.strain for each in strained}) <= len(stresses) or stresses == {None}
        return 7 if is_set and 2 * len(strained) > len(series.specimens) else 0

    def can_use(self, specimen: Specimen) -> bool:
        return (specimen.has("strain") or specimen.has("stress")) and not specimen.faults.keys() & {"cycles", "runout"}

    def as_fitted(self, series: Series) -> Series:
        """With the strain amplitude in % in the place of the stress."""

        def over_strain(each: Specimen) -> Specimen:
            strain = scaled(each.strain, 100) if each.strain and "strain" not in each.faults else None
            unreadable = {name: text for name, text in each.unreadable.items() if name != "stress"}
            return replace(each, stress=strain, mean_stress=None, unreadable=unreadable)

        plan = series.plan
        plan = Plan(plan.aim) if max(plan.lowest, plan.highest, plan.step) > _LARGEST_SETTING else plan
        return replace(
            series, specimens=tuple(map(over_strain, series.specimens)), unit="%", quantity="strain", plan=plan
        )

    def specimen_at(self, level: float) -> Specimen:
        return Specimen(strain=scaled(level, 0.01))

    def entry_forms(self, series: Series) -> EntryForms:
        texts = series.analysis.options
        _, total, plastic = _STRAIN_FORMS.get(texts.get(_STRAINS_AS.name, ""), _STRAIN_FORMS[_STRAINS_AS.default])
        lives = {"cycles": EntryForm(tr("Reversals"), 2)} if texts.get(_LIVES_AS.name) == "reversals" else {}
        return {"strain": total, "plastic_strain": plastic} | lives

    def parameters(self, sample: Sample, options: Mapping[str, Any], fixed: Mapping[str, float]) -> list[Parameter]:
        return [
            Parameter("sigma_f", tr("Fatigue strength coefficient"), (1e-30, 1e30), "stress"),
            Parameter("b", tr("Fatigue strength exponent"), (-2.0, -1e-4)),
            Parameter("eps_f", tr("Fatigue ductility coefficient, a fraction"), (1e-6, 1e4)),
            Parameter("c", tr("Fatigue ductility exponent"), (-5.0, -1e-3)),
            Parameter("K", tr("Cyclic strength coefficient"), (1e-30, 1e30), "stress"),
            Parameter("n", tr("Cyclic strain hardening exponent"), (1e-3, 1.0)),
        ]

    def solve(self, problem: Problem) -> Solution:
        series, sample, fixed = problem.entered or problem.series, problem.sample, problem.fixed
        if series.quantity == "strain":
            raise CannotFit(
                tr(
                    "The constants need the stress amplitude in the stress column, and the strain in its own. Enter "
                    "both, or choose “{model}” for a curve over strain alone.",
                    model=CoffinManson.name,
                )
            )
        notices = _without_strain(series, sample)
        try:
            loops, found = gather(problem, series)
            _check_needs(problem)
        except CannotFit as refusal:
            raise CannotFit(str(refusal), notices) from None
        notices += found
        parameters: dict[str, Estimate] = {}
        intervals: dict[str, Interval] = {}
        for names, (law, lack) in _power_laws(problem, loops).items():
            parameters |= _estimates(names, law, lack, fixed)
            intervals |= dict(zip(names, law.intervals, strict=True)) if law else {}
        total = _on_total_strain(problem, notices)
        return StrainLifeSolution(
            problem=problem,
            parameters=parameters,
            curve=total.curve if total else None,
            ml_fit=total.ml_fit if total else None,
            notices=tuple(notices),
            loops=loops,
            confidence_intervals=intervals,
        )


def _without_strain(series: Series, sample: Sample) -> list[Notice]:
    fitted = set(sample.rows)
    rows = [row for row, each in enumerate(series.specimens) if not (row in fitted or each.excluded or each.problem)]
    text = tr("Left out for want of a strain: {names}. Enter it.", names=[series.label_of(row) for row in rows])
    return [Notice("input_missing", text)] if rows else []


def _check_needs(problem: Problem) -> None:
    sample = problem.sample
    if not problem.free((*ELASTIC, *PLASTIC, *CYCLIC)):
        return
    if sample.failures < _LEAST_FAILURES:
        raise CannotFit(
            tr(
                "The constants need at least {needed} failures with their strain; the series has {present}. Enter "
                "stress amplitude, life and strain for more.",
                needed=_LEAST_FAILURES,
                present=number_or_none(sample.failures),
            )
        )
    x, y = sample.x[sample.failed], sample.y[sample.failed]
    if problem.free(("b", "c")) and (sample.count_levels(sample.failed) < 2 or (x - x.mean()) @ y >= 0):
        raise CannotFit(
            tr(
                "The failures are on one strain level, or their life does not fall as strain rises. Check them, or "
                "test over a wider range of strain."
            )
        )


def _power_laws(problem: Problem, loops: Loops) -> dict[tuple[str, str], tuple[PowerLaw | None, str]]:
    """Each with what to do if the tests do not settle it."""
    reversals, failed, given = 2 * 10**problem.sample.y, problem.sample.failed, problem.fixed.get
    stressed, yielding = np.isfinite(loops.stress), loops.yielding
    both = stressed & yielding
    return {
        ELASTIC: (
            over_life(loops.stress[stressed], reversals[stressed], failed[stressed], *map(given, ELASTIC)),
            tr("σ′f and b need three failures whose life falls as their stress rises. Test more, or fix b."),
        ),
        PLASTIC: (
            over_life(loops.plastic[yielding], reversals[yielding], failed[yielding], *map(given, PLASTIC)),
            tr(
                "ε′f and c need three failures whose life falls as their plastic strain rises. Test at higher "
                "strains, or fix c."
            ),
        ),
        CYCLIC: (
            over_strain(loops.stress[both], loops.plastic[both], *map(given, CYCLIC)),
            tr(
                "K′ and n′ need three specimens whose stress rises with their plastic strain. Test at higher "
                "strains, or fix n."
            ),
        ),
    }


def _estimates(
    names: tuple[str, str], law: PowerLaw | None, lack: str, fixed: Mapping[str, float]
) -> dict[str, Estimate]:
    values = (law.coefficient, law.exponent) if law else (None, None)
    found = {
        name: Estimate(value) if law and law.freedom else Estimate(value, Status.NOT_IDENTIFIED, lack)
        for name, value in zip(names, values, strict=True)
    }
    return found | {name: Estimate(fixed[name], Status.FIXED) for name in names if name in fixed}


def _on_total_strain(problem: Problem, notices: list[Notice]) -> Solution | None:
    """The quantile curves. They are fitted to strain and life alone, and know nothing of the constants."""
    sample = problem.sample
    if not len(sample):
        return None
    if sample.failures < _FOR_CURVES or sample.count_levels(sample.failed) < 3:
        text = tr(
            "Quantile and design curves need {needed} failures on three strain levels. Test more specimens for them.",
            needed=_FOR_CURVES,
        )
        notices.append(Notice("no_curve", text, warning=False))
        return None
    try:
        total = CoffinManson().solve(
            replace(problem, options={**problem.options, "distribution": "lognormal"}, fixed={})
        )
    except CannotFit as refusal:
        notices.append(Notice("no_curve", joined([tr("There are no quantile or design curves."), str(refusal)])))
        return None
    if problem.fixed:
        text = tr("The quantile and design curves are fitted to the tests, and do not follow the fixed constants.")
        notices.append(Notice("fixed_ignored", text, warning=False))
    if total.unsettled("sigma"):
        text = tr("The failures lie almost exactly on one curve, so the quantiles are too close together. Test more.")
        notices.append(Notice("scatter_unknown", text))
    return total

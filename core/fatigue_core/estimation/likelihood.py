"""The log-likelihood of a structure, with analytic gradient and Hessian, for many parameter vectors at once."""

from collections.abc import Sequence

import numpy as np

from fatigue_core.arrays import Floats, Indices
from fatigue_core.estimation.factors import Frame
from fatigue_core.estimation.families import Family
from fatigue_core.estimation.optimiser import Checkpoint, carry_on
from fatigue_core.estimation.structure import Structure, Term
from fatigue_core.sample import Sample

# Array elements per pass: small enough for the processor's cache, and for a prompt answer to Cancel.
_CHUNK = 30_000
_CODES = {None: 0, Term.DENSITY: 1, Term.CDF: 2, Term.SURVIVAL: 3}


class Likelihood:
    """Works on rows, one for each path that each specimen may have taken.

    `modes` names each specimen's failure path; "" stands for an unknown one.
    """

    def __init__(
        self, structure: Structure, sample: Sample, modes: Sequence[str], checkpoint: Checkpoint = carry_on
    ) -> None:
        self.frame = Frame.of(sample.x)
        self._checkpoint = checkpoint
        specimen, codes = _rows(structure, sample, modes)
        factors = structure.factors
        scaled_x, y = self.frame.scaled(sample.x)[specimen], sample.y[specimen]
        self._argument = np.array([factor.argument(scaled_x, y) for factor in factors])
        self._owner = np.array([index for index, factor in enumerate(factors) for _ in range(factor.slots)])
        self._same_owner = self._owner[:, None] == self._owner
        self._scale_slots = np.array([span.stop - 1 for span in structure.spans])
        # The derivative of each factor's location by each slot, and the slots' sum into factors.
        self._design = np.zeros((structure.size, len(specimen)))
        for factor, span in zip(factors, structure.spans, strict=True):
            self._design[span.start] = 1
            if factor.slots == 3:
                self._design[span.start + 1] = scaled_x
        self._membership = (np.arange(len(factors))[:, None] == self._owner).astype(float)
        self._own_scale = (self._scale_slots[self._owner][:, None] == np.arange(structure.size)).astype(float)
        self._off_diagonal_scale = self._own_scale.T * (1 - np.eye(structure.size))
        self._densities = (codes == _CODES[Term.DENSITY]).astype(float)
        self._groups = _group_terms([factor.family for factor in factors], codes)
        self._specimen = specimen
        self._first_rows = np.searchsorted(specimen, np.arange(len(sample))) if len(specimen) > len(sample) else None

    def __call__(self, theta: Floats) -> tuple[Floats, Floats, Floats]:
        batch = max(1, _CHUNK // self._design.size)
        if len(theta) <= batch:
            return self._evaluate(theta)
        parts = []
        for first in range(0, len(theta), batch):
            self._checkpoint(None)
            parts.append(self._evaluate(theta[first : first + batch]))
        value, gradient, hessian = (np.concatenate(pieces) for pieces in zip(*parts, strict=True))
        return value, gradient, hessian

    def _evaluate(self, theta: Floats) -> tuple[Floats, Floats, Floats]:
        # Axes: [start, factor or slot, row].
        log_scale = theta[:, self._scale_slots]
        precision = np.exp(-log_scale)[:, :, None]
        z = (self._argument - (self._membership * theta[:, None, :]) @ self._design) * precision
        log_term, first, second = self._log_terms(z)
        log_row = log_term.sum(axis=1) - log_scale @ self._densities

        # Minus the derivative of z by each slot.
        jacobian = precision[:, self._owner] * self._design
        jacobian[:, self._scale_slots] = z
        score = -first[:, self._owner] * jacobian
        if self._first_rows is None:
            value, through_z = log_row.sum(axis=1), score.sum(axis=2)
            gradient = through_z.copy()
            gradient[:, self._scale_slots] -= self._densities.sum(axis=1)
            spread: Floats | float = 0.0
        else:
            log_specimen = np.logaddexp.reduceat(log_row, self._first_rows, axis=1)
            value = log_specimen.sum(axis=1)
            weight = np.exp(log_row - log_specimen[:, self._specimen])[:, None, :]
            second *= weight
            through_z = (score @ weight.transpose(0, 2, 1))[:, :, 0]
            score[:, self._scale_slots] -= self._densities
            weighted = score * weight
            by_specimen = np.add.reduceat(weighted, self._first_rows, axis=2)
            gradient = by_specimen.sum(axis=2)
            # A sum over paths adds the covariance of their scores.
            spread = weighted @ score.transpose(0, 2, 1) - by_specimen @ by_specimen.transpose(0, 2, 1)
        hessian = (second[:, self._owner] * jacobian) @ jacobian.transpose(0, 2, 1) * self._same_owner + spread
        # The only second derivatives of z are those by ln scale, and they equal minus the first.
        hessian -= through_z[:, :, None] * self._own_scale + through_z[:, None, :] * self._off_diagonal_scale
        return value, gradient, hessian

    def _log_terms(self, z: Floats) -> Floats:
        flat = z.reshape(len(z), -1)
        terms = np.zeros((3, *flat.shape))
        for family, entries, sign in self._groups:
            if sign is None:
                terms[0][:, entries], terms[1][:, entries], terms[2][:, entries] = family.log_density(flat[:, entries])
            else:
                value, first, second = family.log_survival(flat[:, entries] * sign)
                terms[0][:, entries], terms[1][:, entries], terms[2][:, entries] = value, first * sign, second
        return terms.reshape(3, *z.shape)


def _rows(structure: Structure, sample: Sample, modes: Sequence[str]) -> tuple[Indices, Indices]:
    """Each row's specimen, and its term codes as [factor, row]."""
    paths = [*structure.failure_paths.values(), *structure.survival_paths]
    table = np.array([[_CODES[path.get(index)] for path in paths] for index in range(len(structure.factors))])
    failures = len(structure.failure_paths)
    choices = {mode: [index] for index, mode in enumerate(structure.failure_paths)} | {"": list(range(failures))}
    survivals = list(range(failures, len(paths)))
    taken = [choices[mode] if failed else survivals for mode, failed in zip(modes, sample.failed.tolist(), strict=True)]
    specimen = np.array([index for index, possible in enumerate(taken) for _ in possible])
    return specimen, table[:, [path for possible in taken for path in possible]]


def _group_terms(families: list[Family], codes: Indices) -> list[tuple[Family, Indices, Floats | None]]:
    """The entries of z that one call can serve: a family's densities, and its tails with the sign of each."""
    groups: list[tuple[Family, Indices, Floats | None]] = []
    for family in dict.fromkeys(families):
        own = (codes * np.array([[other is family] for other in families])).ravel()
        densities, tails = np.flatnonzero(own == _CODES[Term.DENSITY]), np.flatnonzero(own > _CODES[Term.DENSITY])
        if len(densities):
            groups.append((family, densities, None))
        if len(tails):
            groups.append((family, tails, np.where(own[tails] == _CODES[Term.CDF], -1.0, 1.0)))
    return groups

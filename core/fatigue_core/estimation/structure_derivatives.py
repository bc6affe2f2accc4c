"""The log-likelihood of a structure, with analytic gradient and Hessian, for many parameter vectors at once."""

from functools import lru_cache
from itertools import accumulate, pairwise

import numpy as np

from fatigue_core.data.arrays import Floats, Indices
from fatigue_core.estimation.factors import Scaling
from fatigue_core.estimation.families import NORMAL, LogFunction
from fatigue_core.estimation.observations import FAILED_BY, SURVIVED, Observations
from fatigue_core.estimation.optimiser import Derivatives
from fatigue_core.estimation.structure import Structure, Term

_CODES = {None: 0, Term.DENSITY: 1, Term.CDF: 2, Term.SURVIVAL: 3}
# The entries of a factor's Hessian by its location (0), slope (1) and ln scale (2).
_FIRST, _SECOND = np.triu_indices(3)


class StructureDerivatives:
    """A row is one path that one specimen may have taken, and a term is one factor of a row.

    The start is the last axis of every array, so that picking terms or rows copies whole blocks.
    """

    def __init__(self, structure: Structure, scaling: Scaling, observations: Observations) -> None:
        self._specimen, codes = _rows(structure, observations.kinds)
        factor, self._row, self._sign, self._groups = _terms(structure, codes)
        self.size, self._weight = 3 * len(factor), observations.weight.T
        self._x, y = (each.T[self._specimen[self._row]] for each in (scaling.scaled(observations.x), observations.y))
        self._argument = np.empty_like(y)
        for index, each in enumerate(structure.factors):
            self._argument[factor == index] = each.argument(self._x, y)[factor == index]
        self._factor, self._sums = factor, np.equal.outer(np.arange(len(codes)), factor) * 1.0
        self._slots, self._assembly = _layout(structure)
        is_density = codes == _CODES[Term.DENSITY]
        self._densities = self._slots[2].T @ is_density
        # A row without a term of some factor points at a last term that is always zero.
        self._term = np.full(codes.shape, len(factor))
        self._term[factor, self._row] = np.arange(len(factor))
        self._first_rows = np.searchsorted(self._specimen, np.arange(len(observations.kinds)))
        apart = range(1, int(np.bincount(self._specimen).max()))
        pairs = [
            np.add.outer([0, step], np.flatnonzero(self._specimen[step:] == self._specimen[:-step])) for step in apart
        ]
        self._pairs = np.hstack(pairs) if pairs else None
        if self._pairs is not None:
            _, part, owner = np.nonzero(self._slots.transpose(2, 0, 1))
            self._pair_scores = part[:, None] * (len(factor) + 1) + self._term[owner][:, self._pairs].swapaxes(0, 1)
            self._pair_densities = (self._densities[:, self._pairs[1]] - self._densities[:, self._pairs[0]])[..., None]

    def __call__(self, theta: Floats, sets: Indices) -> Derivatives:
        x, argument, counts, (count, size) = self._x, self._argument, self._weight, theta.shape
        if x.shape[1] > 1:
            x, argument, counts = (each.take(sets, axis=1) for each in (x, argument, counts))
        own = self._slots @ theta.T
        own[2] = np.exp(-own[2])
        # It is turned into minus the derivatives of z by location, slope and ln scale.
        location, slope, z = jacobian = own.take(self._factor, axis=1)
        offset = argument - location - slope * x
        np.multiply(z, self._sign, out=location)
        np.multiply(location, x, out=slope)
        np.multiply(location, offset, out=z)
        logs = np.zeros((3, len(z) + 1, count))
        for log_function, span in self._groups:
            logs[0, span], logs[1, span], logs[2, span] = log_function(z[span])
        log_specimen = log_row = logs[0].take(self._term, axis=0).sum(axis=0) - self._densities.T @ theta.T
        weight = counts
        if self._pairs is not None:
            log_specimen = np.logaddexp.reduceat(log_row, self._first_rows)
            share = np.exp(log_row - log_specimen.take(self._specimen, axis=0))
            weight = share * counts.take(self._specimen, axis=0)

        first, second = logs[1:, :-1] * weight.take(self._row, axis=0)
        moments, curved = np.empty((9, *z.shape)), jacobian * second
        for place, part in (
            (slice(0, 3), first),
            (slice(3, 6), curved[0]),
            (slice(6, 8), curved[1]),
            (slice(8, 9), curved[2]),
        ):
            np.multiply(jacobian[place.start - place.stop :], part, out=moments[place])
        assembled = (self._sums @ moments).reshape(-1, count).T @ self._assembly
        gradient = assembled[:, :size] - (self._densities @ weight).T
        hessian = assembled[:, size:].reshape(count, size, size)
        if self._pairs is not None:
            # A sum over paths adds the covariance of their scores, which is a sum over pairs of paths.
            scores = np.zeros(logs.shape)
            np.multiply(jacobian, logs[1, :-1], out=scores[:, :-1])
            one, other = scores.reshape(-1, count).take(self._pair_scores, axis=0)
            apart = np.ascontiguousarray((other - one + self._pair_densities).transpose(2, 0, 1))
            both = (weight.take(self._pairs[0], axis=0) * share.take(self._pairs[1], axis=0)).T
            hessian = hessian + (apart * both[:, None]) @ apart.transpose(0, 2, 1)
        return (log_specimen * counts).sum(axis=0), gradient, hessian


@lru_cache(maxsize=32)
def _layout(structure: Structure) -> tuple[Floats, Floats]:
    """What picks each factor's location, slope and ln scale from θ, as [part, factor, slot]; and what turns the sums
    of each factor's nine moments into the gradient and the Hessian."""
    slots = np.zeros((3, len(structure.factors), structure.size))
    for index, span in enumerate(structure.spans):
        slots[[0, 1, 2] if span.stop - span.start == 3 else [0, 2], index, np.arange(span.start, span.stop)] = 1
    products = np.einsum("afp,bfq->abfpq", slots, slots)
    entries = (products + products.swapaxes(-1, -2)) * (1 - np.eye(3) / 2)[..., None, None, None]
    # The only second derivatives of z are those by ln scale, and they equal minus the first.
    hessian = np.concatenate([entries[:, 2], entries[_FIRST, _SECOND]]).reshape(9, slots.shape[1], -1)
    gradient = np.concatenate([-slots, np.zeros((6, *slots.shape[1:]))])
    return slots, np.concatenate([gradient, hessian], axis=2).reshape(9 * slots.shape[1], -1)


def _rows(structure: Structure, kinds: tuple[str, ...]) -> tuple[Indices, Indices]:
    """Each row's specimen, and its term codes as [factor, row]."""
    failures, survivals = len(structure.failure_paths), len(structure.survival_paths)
    paths = [*structure.failure_paths.values(), *structure.survival_paths]
    paths += structure.failed_by_paths if FAILED_BY in kinds else ()
    table = np.array([[_CODES[path.get(index)] for path in paths] for index in range(len(structure.factors))])
    choices = {mode: range(index, index + 1) for index, mode in enumerate(structure.failure_paths)}
    choices |= {"": range(failures), SURVIVED: range(failures, failures + survivals)}
    choices[FAILED_BY] = range(failures + survivals, len(paths))
    taken = [choices[kind] for kind in kinds]
    specimen = np.array([index for index, possible in enumerate(taken) for _ in possible])
    return specimen, table[:, [path for possible in taken for path in possible]]


def _terms(structure: Structure, codes: Indices) -> tuple[Indices, Indices, Floats, list[tuple[LogFunction, slice]]]:
    """Each term's factor, row and sign of z, in runs that one function serves. Φ(z) is the survival of −z."""
    runs: dict[LogFunction, list[Indices]] = {}
    for index, factor in enumerate(structure.factors):
        family = factor.family
        below = (family.log_survival, -1) if family is NORMAL else (family.log_cdf, 1)
        for code, (function, sign) in enumerate([(family.log_density, 1), below, (family.log_survival, 1)], 1):
            if len(rows := np.flatnonzero(codes[index] == code)):
                runs.setdefault(function, []).append(np.array([0 * rows + index, rows, 0 * rows + sign]))
    ends = [0, *accumulate(sum(part.shape[1] for part in parts) for parts in runs.values())]
    factors, rows, signs = np.hstack([part for parts in runs.values() for part in parts])
    return (
        factors,
        rows,
        signs[:, None] * 1.0,
        [(each, slice(*span)) for each, span in zip(runs, pairwise(ends), strict=True)],
    )

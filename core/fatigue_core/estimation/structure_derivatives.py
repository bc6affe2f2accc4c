"""The log-likelihood of a structure, with analytic gradient and Hessian, for many parameter vectors at once."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from fatigue_core.data.arrays import Floats, Indices, Numbers
from fatigue_core.estimation.factors import Scaling
from fatigue_core.estimation.families import NORMAL, Family, LogTerms
from fatigue_core.estimation.observations import FAILED_BY, SURVIVED, Observations
from fatigue_core.estimation.optimiser import Derivatives
from fatigue_core.estimation.structure import Structure, Term

_CODES = {None: 0, Term.DENSITY: 1, Term.CDF: 2, Term.SURVIVAL: 3}


class StructureDerivatives:
    """Works on rows, one for each path that each specimen may have taken."""

    def __init__(self, structure: Structure, scaling: Scaling, observations: Observations) -> None:
        specimen, codes = _rows(structure, observations.kinds)
        factors = structure.factors
        self.size = structure.size * len(specimen)
        self._x, y = scaling.scaled(observations.x)[:, None, specimen], observations.y[:, None, specimen]
        self._argument = np.concatenate([factor.argument(self._x, y) for factor in factors], axis=1)
        self._weight = observations.weight
        self._owner = np.array([index for index, factor in enumerate(factors) for _ in range(factor.slots)])
        self._same_owner = self._owner[:, None] == self._owner
        self._location_slots = np.array([span.start for span in structure.spans])
        self._scale_slots = np.array([span.stop - 1 for span in structure.spans])
        self._has_slope = self._scale_slots - self._location_slots == 2
        self._slope_slots = self._location_slots[self._has_slope] + 1
        self._own_scale = (self._scale_slots[self._owner][:, None] == np.arange(structure.size)).astype(float)
        self._off_diagonal_scale = self._own_scale.T * (1 - np.eye(structure.size))
        self._densities = (codes == _CODES[Term.DENSITY]).astype(float)
        self._groups = _group_terms([factor.family for factor in factors], codes)
        self._specimen = specimen
        count = len(observations.kinds)
        self._first_rows = np.searchsorted(specimen, np.arange(count)) if len(specimen) > count else None

    def __call__(self, theta: Floats, sets: Indices) -> Derivatives:
        # Axes: [start, factor or slot, row].
        x, argument, counts = self._x, self._argument, self._weight
        if len(x) > 1:
            x, argument, counts = x[sets], argument[sets], counts[sets]
        log_scale = theta[:, self._scale_slots]
        precision = np.exp(-log_scale)[:, :, None]
        slope = theta[:, self._location_slots + 1] * self._has_slope
        z = (argument - theta[:, self._location_slots, None] - slope[:, :, None] * x) * precision
        log_term, first, second = self._log_terms(z)
        log_row = log_term.sum(axis=1) - log_scale @ self._densities

        # Minus the derivative of z by each slot.
        jacobian = np.empty((*theta.shape, z.shape[2]))
        jacobian[:, self._location_slots] = precision
        jacobian[:, self._slope_slots] = precision[:, self._has_slope] * x
        jacobian[:, self._scale_slots] = z
        score = (-first)[:, self._owner] * jacobian
        if self._first_rows is None:
            log_specimen, weight = log_row, counts
        else:
            log_specimen = np.logaddexp.reduceat(log_row, self._first_rows, axis=1)
            share = np.exp(log_row - log_specimen[:, self._specimen])
            weight = share * counts[:, self._specimen]
        through_z = (score @ weight[:, :, None])[:, :, 0]
        gradient = through_z.copy()
        gradient[:, self._scale_slots] -= weight @ self._densities.T
        hessian = ((second * weight[:, None])[:, self._owner] * jacobian) @ jacobian.transpose(0, 2, 1)
        hessian *= self._same_owner
        # The only second derivatives of z are those by ln scale, and they equal minus the first.
        hessian -= through_z[:, :, None] * self._own_scale + through_z[:, None, :] * self._off_diagonal_scale
        if self._first_rows is not None:
            # A sum over paths adds the covariance of their scores. Only specimens with several paths have one.
            rows, starts, owners = self._mixed
            score = score[:, :, rows]
            score[:, self._scale_slots] -= self._densities[:, rows]
            score -= np.add.reduceat(score * share[:, None, rows], starts, axis=2)[:, :, owners]
            hessian += (score * weight[:, None, rows]) @ score.transpose(0, 2, 1)
        return (log_specimen * counts).sum(axis=1), gradient, hessian

    @cached_property
    def _mixed(self) -> tuple[Indices, Indices, Indices]:
        """The rows of specimens with several paths, each such specimen's first among them, and each row's specimen."""
        rows = np.flatnonzero(np.bincount(self._specimen)[self._specimen] > 1)
        _, starts, owners = np.unique(self._specimen[rows], return_index=True, return_inverse=True)
        return rows, starts, owners

    def _log_terms(self, z: Floats) -> Floats:
        flat = z.reshape(len(z), -1)
        terms = np.zeros((3, *flat.shape))
        for log_function, entries, sign in self._groups:
            value, first, second = log_function(flat[:, entries] * sign)
            terms[0][:, entries], terms[1][:, entries], terms[2][:, entries] = value, first * sign, second
        return terms.reshape(3, *z.shape)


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


def _group_terms(families: list[Family], codes: Indices) -> list[tuple[Callable[[Floats], LogTerms], Indices, Numbers]]:
    """The entries of z that one call can serve, with the sign to give them."""
    groups: list[tuple[Callable[[Floats], LogTerms], Indices, Numbers]] = []
    for family in dict.fromkeys(families):
        own = (codes * np.array([[other is family] for other in families])).ravel()
        density, below, above = (own == _CODES[term] for term in (Term.DENSITY, Term.CDF, Term.SURVIVAL))
        groups.append((family.log_density, np.flatnonzero(density), 1.0))
        if family is NORMAL:
            tails = np.flatnonzero(below | above)
            groups.append((family.log_survival, tails, np.where(below[tails], -1.0, 1.0)))
        else:
            groups += [(family.log_cdf, np.flatnonzero(below), 1.0), (family.log_survival, np.flatnonzero(above), 1.0)]
    return [group for group in groups if len(group[1])]

"""The part of parameter space that a fit may use: linear equalities and inequalities."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fatigue_core.data.arrays import Flags, Floats, Indices


@dataclass(frozen=True)
class Constraint:
    """Σ weight·θ[slot] ≥ bound, or = bound for a fixed parameter.

    `parameters` are those that a fit resting on this constraint leaves at their limit; `reason` tells the user.
    """

    weights: Mapping[int, float]
    bound: float
    parameters: tuple[str, ...] = ()
    reason: str = ""


def between(slot: int, low: float, high: float, name: str, too_low: str, too_high: str = "") -> list[Constraint]:
    return [Constraint({slot: 1}, low, (name,), too_low), Constraint({slot: -1}, -high, (name,), too_high or too_low)]


class Region:
    def __init__(self, size: int, equalities: Sequence[Constraint], inequalities: Sequence[Constraint]) -> None:
        self.size, self._equalities = size, equalities
        self._equal, self._equal_at = _as_matrix(equalities, size)
        self._faces: dict[bytes, tuple[Floats, Floats]] = {}
        self.limits = list(inequalities)
        self.normals, self.bounds = _as_matrix(inequalities, size)
        self.free_projector = np.eye(size)
        if equalities:
            self._equal_inverse = np.linalg.pinv(self._equal)
            self.free_projector = self.free_projector - self._equal_inverse @ self._equal
            # A fixed value may lie outside the bounds that hold for an estimate.
            movable = np.abs(self.normals @ self.free_projector).max(axis=1, initial=0) > 1e-9
            self.limits = [limit for limit, keep in zip(self.limits, movable, strict=True) if keep]
            self.normals, self.bounds = self.normals[movable], self.bounds[movable]

    def narrowed(self, limits: Sequence[Constraint]) -> "Region":
        return Region(self.size, self._equalities, [*self.limits, *limits]) if limits else self

    @property
    def has_equalities(self) -> bool:
        return len(self._equal) > 0

    def slack(self, theta: Floats) -> Floats:
        return theta @ self.normals.T - self.bounds

    def contains(self, theta: Floats) -> Flags:
        on_pins = (np.abs(theta @ self._equal.T - self._equal_at) < 1e-8).all(axis=1)
        return np.asarray(on_pins & (self.slack(theta) > -1e-8).all(axis=1))

    def enter(self, theta: Floats) -> Floats:
        """Move each row to a nearby point of the region. Fixed values can leave none: see `contains`."""
        if self.has_equalities:
            theta = theta - (theta @ self._equal.T - self._equal_at) @ self._equal_inverse.T
        for _ in range(100):
            slack = self.slack(theta)
            if slack.min(initial=0) > -1e-10:
                return theta
            direction = self.normals[slack.argmin(axis=1)] @ self.free_projector
            shortfall = np.minimum(slack.min(axis=1), 0) / (direction**2).sum(axis=1)
            theta = theta - shortfall[:, None] * direction
        return theta

    def faces(self, held: Flags) -> tuple[Floats, Floats]:
        """`face` for each row."""
        rows: Indices | slice = slice(None)
        if len(held) > 20:
            _, first, rows = np.unique(held @ 2.0 ** np.arange(held.shape[1]), return_index=True, return_inverse=True)
            held = held[first]
        faces = [self.face(each) for each in held]
        return np.array([face[0] for face in faces])[rows], np.array([face[1] for face in faces])[rows]

    def face(self, held: Flags) -> tuple[Floats, Floats]:
        """For one set of held limits: the projector onto the directions left free, and the matrix
        that turns a gradient into its inward pull on each limit."""
        key = held.tobytes()
        if key not in self._faces:
            pull = np.zeros(self.normals.shape)
            projector = self.free_projector
            if held.any():
                normals = self.normals[held] @ self.free_projector
                pull[held] = np.linalg.pinv(normals, rcond=1e-10).T
                projector = projector - pull[held].T @ normals
            self._faces[key] = projector, pull
        return self._faces[key]


def _as_matrix(constraints: Sequence[Constraint], size: int) -> tuple[Floats, Floats]:
    matrix = np.zeros((len(constraints), size))
    for row, constraint in enumerate(constraints):
        for slot, weight in constraint.weights.items():
            matrix[row, slot] = weight
    return matrix, np.array([constraint.bound for constraint in constraints], dtype=float)

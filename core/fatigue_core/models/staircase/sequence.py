"""The outcomes in test order, and which of them form the staircase."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fatigue_core.data.arrays import Flags, Floats, Indices
from fatigue_core.data.series import Series
from fatigue_core.data.specimens import Specimen

# As a share of the step: levels closer than this are one level.
_TOLERANCE = 0.2


def is_decided(specimen: Specimen) -> bool:
    """Its stress and outcome are known. Its cycles may be blank."""
    faults = specimen.faults.keys() & {"stress", "runout"}
    return not faults and not ("cycles" in specimen.faults and specimen.has("cycles"))


@dataclass(frozen=True, eq=False)
class Stairs:
    """`rows` are places in the series. `step` is 0 until two levels show it."""

    rows: Indices
    stress: Floats
    failed: Flags
    step: float = 0.0

    @classmethod
    def of(cls, series: Series, base: float | None) -> "Stairs":
        """A test that outlasts the base is a run-out. One stopped before it has no outcome, and is not taken."""
        tests = [
            (row, each.stress, not (each.runout or (base and each.cycles and each.cycles > base)))
            for row, each in enumerate(series.specimens)
            if is_decided(each)
            and not each.excluded
            and not (base and each.runout and (each.cycles or base) < 0.99 * base)
        ]
        rows, stress, failed = np.array(tests, dtype=float).reshape(-1, 3).T
        return cls(rows.astype(np.intp), stress, failed.astype(bool))

    def __len__(self) -> int:
        return len(self.rows)

    def taken(self, chosen: Flags | slice, step: float | None = None) -> "Stairs":
        return Stairs(self.rows[chosen], self.stress[chosen], self.failed[chosen], self.step if step is None else step)

    def staircase(self, given_step: float | None) -> "Stairs":
        """Without the finite-life tests of a full Wöhler series: those well above the run-outs that do not lead
        down to them step by step."""
        stress = self.stress
        top = stress[~self.failed].max(initial=0) or stress.max()
        near = stress <= 1.003 * stress[stress > 1.003 * top].min(initial=np.inf)
        moves = np.abs(np.diff(stress[near]))
        moves = np.sort(moves[moves > 0.003 * top])
        step = given_step or (float(moves[(len(moves) - 1) // 2]) if len(moves) else 0.0)
        if not step:
            return self
        belongs = stress <= top + 1.5 * step
        belongs[1:] |= ~self.failed[:-1] & (np.diff(stress) < 3.5 * step)
        for at in range(len(self) - 2, -1, -1):
            belongs[at] |= belongs[at + 1] and abs(stress[at] - stress[at + 1] - step) < 1.5 * _TOLERANCE * step
        return self.taken(belongs, step)

    @cached_property
    def level_index(self) -> Indices:
        order = np.argsort(self.stress, kind="stable")
        index = np.empty(len(self), dtype=np.intp)
        index[order] = np.cumsum(np.append(0, np.diff(self.stress[order]) > _TOLERANCE * self.step))
        return index

    @cached_property
    def levels(self) -> Floats:
        return np.asarray(np.bincount(self.level_index, self.stress) / np.bincount(self.level_index), dtype=float)

    @cached_property
    def is_geometric(self) -> bool:
        gaps, ratios = np.diff(self.levels), np.diff(np.log(self.levels))
        return len(gaps) > 1 and bool(ratios.std() / ratios.mean() < 0.5 * gaps.std() / gaps.mean() - 1e-9)

    @cached_property
    def _moves(self) -> Floats:
        """From each specimen to the next, in steps."""
        if self.is_geometric:
            return np.asarray(np.diff(np.log(self.stress)) / np.median(np.diff(np.log(self.levels))))
        return np.diff(self.stress) / (self.step or 1.0)

    @cached_property
    def broken(self) -> Flags:
        """The specimens that did not go down after a failure, or up after a run-out."""
        return np.append(False, np.where(self.failed[:-1], -self._moves, self._moves) < _TOLERANCE)

    @cached_property
    def uneven(self) -> Flags:
        return np.asarray(np.append(False, np.abs(np.abs(self._moves) - 1) > _TOLERANCE) & ~self.broken)

    @property
    def working_step(self) -> float:
        """The step, or about 5 % until there is one."""
        return self.step or float(f"{0.05 * self.stress[-1]:.1g}")

    @property
    def next_stress(self) -> float:
        """A level that has been used before keeps its value."""
        last, side = float(self.stress[-1]), -1 if self.failed[-1] else 1
        step = self.working_step
        wanted = last + side * step if last + side * step > 0 else last / 2
        if self.is_geometric:
            wanted = float(f"{last * np.exp(side * np.median(np.diff(np.log(self.levels)))):.4g}")
        nearest = float(self.levels[np.abs(self.levels - wanted).argmin()])
        return float(f"{nearest if abs(nearest - wanted) < _TOLERANCE * step else wanted:.6g}")

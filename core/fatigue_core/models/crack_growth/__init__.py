"""Life from the growth of a crack out of an internal defect (Paolino et al. 2018)."""

from fatigue_core.models.crack_growth.model import CrackGrowth

__all__ = ["CrackGrowth"]

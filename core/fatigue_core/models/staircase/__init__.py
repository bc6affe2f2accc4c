"""The up-and-down test of fatigue strength."""

from fatigue_core.models.staircase.model import Staircase

__all__ = ["Staircase"]

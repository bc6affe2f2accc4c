"""Strain-controlled tests: the constants of Basquin, Coffin and Manson, and of Ramberg and Osgood."""

from fatigue_core.models.strain_life.model import StrainLife

__all__ = ["StrainLife"]

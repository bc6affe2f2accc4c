"""Turko's uniform model: four parameters, with scatter that grows as stress falls."""

from fatigue_core.models.uniform.model import Uniform

__all__ = ["Uniform"]

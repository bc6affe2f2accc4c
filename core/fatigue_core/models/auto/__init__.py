"""One curve that takes in the doubt about the shape."""

from fatigue_core.models.auto.model import Automatic

__all__ = ["Automatic"]

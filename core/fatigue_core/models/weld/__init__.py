"""The fatigue class of a welded detail, after the IIW recommendations and EN 1993-1-9."""

from fatigue_core.models.weld.model import Weld

__all__ = ["Weld"]

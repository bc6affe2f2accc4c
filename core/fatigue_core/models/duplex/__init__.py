"""Surface and internal failures with a transition stress between them (Paolino et al.)."""

from fatigue_core.models.duplex.model import Duplex

__all__ = ["Duplex"]

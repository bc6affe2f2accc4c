"""Independent failure modes that compete for each specimen (Bomas, Burkart and Zoch)."""

from fatigue_core.models.competing.model import Competing

__all__ = ["Competing"]

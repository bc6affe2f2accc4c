"""The random fatigue limit of Pascual and Meeker."""

from fatigue_core.models.random_limit.model import RandomLimit

__all__ = ["RandomLimit"]

"""The distance-to-default calculator."""

from creditlab.explorers.distance.explorer import (
    DistanceToDefaultExplorer as DistanceToDefaultExplorer,
)
from creditlab.explorers.distance.price_limit import PriceLimitDemo
from creditlab.explorers.distance.result import DistanceResult

__all__ = ["DistanceResult", "PriceLimitDemo"]

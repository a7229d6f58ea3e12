"""The stress explorer: a Cox model's default curves under scenario sliders."""

from creditlab.explorers.stress.explorer import StressExplorer as StressExplorer
from creditlab.explorers.stress.fitted import StressResult

__all__ = ["StressResult"]

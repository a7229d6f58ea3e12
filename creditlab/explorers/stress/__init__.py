"""The stress explorer: a Cox model's default curves under scenario sliders."""

from creditlab.explorers.stress.explorer import StressExplorer

__all__ = ["StressExplorer"]

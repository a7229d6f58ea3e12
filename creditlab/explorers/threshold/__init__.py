"""The threshold explorer: trade missed defaults against false alarms."""

from creditlab.explorers.threshold.explorer import ThresholdExplorer as ThresholdExplorer
from creditlab.explorers.threshold.result import ThresholdResult

__all__ = ["ThresholdResult"]

"""The logit explorer: choose predictors, and see the model that they make."""

from creditlab.explorers.logit.explorer import LogitExplorer

__all__ = ["LogitExplorer"]

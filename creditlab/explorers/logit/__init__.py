"""The logit explorer: choose predictors, and see the model that they make."""

from creditlab.explorers.logit.explorer import LogitExplorer as LogitExplorer

"""A Jupyter kit for teaching and exploring credit-risk models."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from creditlab.errors import CreditlabWarning, InputError

if TYPE_CHECKING:
    from creditlab.explorers.distance import DistanceToDefaultExplorer
    from creditlab.explorers.logit import LogitExplorer
    from creditlab.explorers.stress import StressExplorer
    from creditlab.explorers.threshold import ThresholdExplorer
    from creditlab.models.cox import fit_cox
    from creditlab.models.garch import fit_garch
    from creditlab.models.logit import fit_logit
    from creditlab.models.merton import default_point, solve_merton
    from creditlab.models.roc import compare_auc, roc
    from creditlab.readers.prices import read_prices
    from creditlab.readers.table import read_table

__version__ = "0.1.0"

__all__ = [
    "CreditlabWarning",
    "DistanceToDefaultExplorer",
    "InputError",
    "LogitExplorer",
    "StressExplorer",
    "ThresholdExplorer",
    "compare_auc",
    "default_point",
    "fit_cox",
    "fit_garch",
    "fit_logit",
    "read_prices",
    "read_table",
    "roc",
    "solve_merton",
]

# The scientific libraries take seconds to import, so each name loads on first use.
_HOMES = {
    "DistanceToDefaultExplorer": "explorers.distance",
    "LogitExplorer": "explorers.logit",
    "StressExplorer": "explorers.stress",
    "ThresholdExplorer": "explorers.threshold",
    "compare_auc": "models.roc",
    "default_point": "models.merton",
    "fit_cox": "models.cox",
    "fit_garch": "models.garch",
    "fit_logit": "models.logit",
    "read_prices": "readers.prices",
    "read_table": "readers.table",
    "roc": "models.roc",
    "solve_merton": "models.merton",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'creditlab' has no attribute {name!r}")
    return getattr(import_module(f"creditlab.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)

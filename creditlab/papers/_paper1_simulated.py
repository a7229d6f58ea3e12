"""How near the simulated shipping panel comes to paper 1's tables, seed by seed."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from creditlab.datasets import shipping
from creditlab.papers import published
from creditlab.papers.claims import Claim, numeric_claim, qualitative_claim
from creditlab.scoring import compare_logits, lag, summarise_groups

COEFFICIENT_TOLERANCE = 2.0  # published standard errors
AUC_TOLERANCE = 0.03
MEAN_TOLERANCE = 0.15  # published standard deviations
SCORECARD_SEEDS = range(9)


@dataclass(frozen=True, eq=False)
class Resemblance:
    """Each frame has a row for a published figure and a column for a seed."""

    coefficients: pd.DataFrame
    aucs: pd.DataFrame
    means: pd.DataFrame
    rows: pd.DataFrame

    @property
    def same_sign(self) -> pd.DataFrame:
        return self.coefficients.mul(_table7()["coef"], axis=0) > 0

    @property
    def coefficient_gaps(self) -> pd.DataFrame:
        """In published standard errors."""
        return _gaps(self.coefficients, _table7()["coef"], _table7()["se"])

    @property
    def auc_gaps(self) -> pd.DataFrame:
        return _gaps(self.aucs, published.table(1, "table9", index="model")["auc"] / 100, 1)

    @property
    def mean_gaps(self) -> pd.DataFrame:
        """In published standard deviations."""
        tables = [published.table(1, name, index="ratio") for name in ("table4", "table5")]
        printed = pd.concat(tables, keys=[0, 1]).loc[self.means.index]
        return _gaps(self.means, printed["mean"], printed["sd"])


def resemblance(seeds: Iterable[int]) -> Resemblance:
    """Refit the paper's four models to the panel of each seed."""
    runs = {seed: _run(seed) for seed in seeds}
    return Resemblance(
        *(pd.DataFrame({seed: run[part] for seed, run in runs.items()}) for part in range(4))
    )


@cache
def claims() -> tuple[Claim, ...]:
    """The scorecard's simulated rows. Each is a median over seeds, so no lucky seed decides."""
    found = resemblance(SCORECARD_SEEDS)
    over = (
        f"The median of {len(SCORECARD_SEEDS)} seeds. The simulator was tuned to these printed "
        "figures, so this row checks the simulator and not the paper."
    )

    def row(
        claim: str,
        printed: float,
        ours: pd.Series,
        tolerance: float = 0,
        spec: str | None = None,
        note: str = over,
    ) -> Claim:
        return numeric_claim(
            1,
            claim,
            published=printed,
            ours=ours.median(),
            basis="simulated",
            tolerance=tolerance,
            spec=spec,
            note=note,
        )

    def largest_gap(claim: str, gaps: pd.DataFrame, tolerance: float, unit: str) -> Claim:
        gap = gaps.max().median()
        return qualitative_claim(
            1,
            claim,
            published=f"{len(gaps)} values",
            ours=f"largest gap {gap:.2f} {unit}",
            basis="simulated",
            criterion=f"each within {tolerance:g} printed {unit}",
            holds=gap <= tolerance,
            note=over,
        )

    aucs = published.table(1, "table9", index="model")["auc"] / 100
    return (
        largest_gap(
            "Tables 4, 5: group means of the seven ratios", found.mean_gaps, MEAN_TOLERANCE, "s.d."
        ),
        row("Table 7: coefficients with the printed sign", len(_table7()), found.same_sign.sum()),
        largest_gap(
            "Table 7: sizes of the coefficients",
            found.coefficient_gaps,
            COEFFICIENT_TOLERANCE,
            "s.e.",
        ),
        *(
            row(f"Table 9: AUC of {model}", auc, found.aucs.loc[model], AUC_TOLERANCE, ".2%")
            for model, auc in aucs.items()
        ),
    )


@cache
def _table7() -> pd.DataFrame:
    return published.table(1, "table7").set_index(["model", "ratio"])


def _run(seed: int) -> tuple[pd.Series, pd.Series, pd.Series, pd.Series]:
    same_year = shipping.panel(seed=seed, lag=0)
    groups = summarise_groups(same_year, "default", shipping.PREDICTORS)
    models = compare_logits(lag(same_year, shipping.PREDICTORS), "default", shipping.MODELS, "year")
    coefficients = [models.fits[model].table["coef"][ratio] for model, ratio in _table7().index]
    return (
        pd.Series(coefficients, _table7().index),
        models.statistics["auc"],
        pd.concat([groups.solvent["mean"], groups.defaulted["mean"]], keys=[0, 1]),
        models.statistics[["n_obs", "n_defaults"]].iloc[0],
    )


def _gaps(ours: pd.DataFrame, printed: pd.Series, unit: pd.Series | float) -> pd.DataFrame:
    return np.abs(ours.sub(printed, axis=0)).div(unit, axis=0)

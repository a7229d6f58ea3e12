"""The result of running a portfolio through one scenario."""

from dataclasses import dataclass

import pandas as pd

from creditlab._shared import display
from creditlab._shared.basis import Basis
from creditlab._shared.wording import counted
from creditlab.stress._scenarios import Scenario

BAND_CAVEAT = (
    "The 95% band shows sampling error in the coefficients and the baseline hazard. It leaves out "
    "a wrong model, a wrong scenario, and the luck of which loans default."
)


@dataclass(frozen=True, eq=False, repr=False)
class PortfolioCurve:
    """A portfolio's defaults and losses, month by month, in one scenario.

    Attributes
    ----------
    portfolio : str
        The portfolio's name.
    scenario : Scenario
    table : DataFrame
        By month from 0: survival; default_rate, the expected share of loans in default by then;
        its 95% band ci_low to ci_high; and expected_loss, in the units of the exposure.
    n_loans : int
    exposure : float
        The portfolio's total exposure.
    lgd : float
        The loss given default, as a share of the exposure.
    flags : tuple of str
        Where the curve goes beyond the fitted data.
    notes : tuple of str
        What was left out or assumed.
    basis : str
        What the numbers rest on.

    Examples
    --------
    >>> from creditlab import stress
    >>> from creditlab.datasets import guarantees
    >>> book = guarantees.simulate(n_loans=500)
    >>> curve = stress.Portfolio(book.fit()).curve(book.baseline, horizon=30)
    >>> curve.by_year().index.tolist()
    [12, 24, 30]
    """

    portfolio: str
    scenario: Scenario
    table: pd.DataFrame
    n_loans: int
    exposure: float
    lgd: float
    flags: tuple[str, ...]
    notes: tuple[str, ...]
    basis: Basis

    @property
    def horizon(self) -> int:
        """The last month."""
        return len(self.table) - 1

    @property
    def default_rate(self) -> float:
        """The expected share of loans that default by the horizon."""
        return self._at_horizon("default_rate")

    @property
    def expected_loss(self) -> float:
        """The sum over loans of default probability × exposure × loss given default."""
        return self._at_horizon("expected_loss")

    @property
    def loss_rate(self) -> float:
        """The expected loss as a share of the exposure."""
        return self.expected_loss / self.exposure

    def _at_horizon(self, column: str) -> float:
        # A slider asks for these at every move, and pandas' own lookup is ten times slower.
        return float(self.table.to_numpy()[-1, self.table.columns.get_loc(column)])

    def by_year(self) -> pd.DataFrame:
        """The rows of `table` for every twelfth month and the horizon.

        Returns
        -------
        DataFrame
        """
        return self.table.loc[[*range(12, self.horizon, 12), self.horizon]]

    def __repr__(self) -> str:
        return (
            f"<PortfolioCurve ({self.basis}): {self.portfolio} in {self.scenario.name!r}, "
            f"{self.default_rate:.1%} default in {counted(self.horizon, 'month')}, "
            f"{counted(len(self.flags), 'flag')}>"
        )

    def _repr_html_(self) -> str:
        rates = ["Default rate", "95% from", "95% to"]
        shown = self.by_year().drop(columns="survival").set_axis([*rates, "Expected loss"], axis=1)
        size = (
            f"{counted(self.n_loans, 'loan')}, exposure {display.number(self.exposure)}, "
            f"loss given default {self.lgd:.0%}."
        )
        return display.result_html(
            f"{self.portfolio}: {self.scenario.name}",
            self.basis,
            display.table_html(shown.rename_axis("Month"), dict.fromkeys(rates, ".1%")),
            [size, BAND_CAVEAT, *self.notes, *self.flags],
        )

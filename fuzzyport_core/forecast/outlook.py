"""What a portfolio is expected to earn, beside what it did."""

from dataclasses import asdict, dataclass

import numpy as np

from fuzzyport_core._types import Floats
from fuzzyport_core.errors import InputError
from fuzzyport_core.forecast import estimates, past, risk
from fuzzyport_core.market.asset_table import numeric_column
from fuzzyport_core.market.today import risky
from fuzzyport_core.market.universe import Universe


@dataclass(frozen=True)
class Outlook:
    #: None where the figures are nothing but the history's.
    expected: float | None = None
    #: Where two years in three fall, if the risk is known.
    ordinary_year: tuple[float, float] | None = None
    past_average: float | None = None

    def to_dict(self) -> dict[str, object]:
        return asdict(self) | {"ordinary_year": self.ordinary_year and list(self.ordinary_year)}


def outlook(universe: Universe, x: Floats) -> Outlook:
    average = None
    if (returns := universe.returns) is not None and len(returns) > 1:
        average = float(past.averages(universe) @ x)
    try:
        centre = float(estimates.expected_returns(universe) @ x) + estimates.idle_gain(universe, x)
    except InputError:
        return Outlook(past_average=average)
    year = None
    if average is not None or universe.covariance is not None:
        variance = risk.variance_ahead(universe, x, "Risk")
        spread = estimates.spread_over(universe, 1) * variance**0.5
        year = max(centre - spread, -1.0), centre + spread
    return Outlook(centre if _looks_ahead(universe) else None, year, average)


def _looks_ahead(universe: Universe) -> bool:
    def has_typed_returns() -> bool:
        typed = numeric_column(universe.assets, "expected_return").notna().to_numpy()
        return bool(np.any(typed & risky(universe)))

    return universe.forecast is not None or universe.memo.get("typed returns", has_typed_returns)

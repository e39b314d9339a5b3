"""The latest price that is known of each asset."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fuzzyport_core.market.asset_table import numeric_column

if TYPE_CHECKING:
    from fuzzyport_core.market.universe import Universe


def last_prices(universe: "Universe") -> pd.DataFrame:
    """Each asset's `price`, its `date`, and its `source`: typed, close, history or none."""
    found = pd.DataFrame({"price": np.nan, "date": pd.NaT, "source": "none"}, index=universe.names)
    for source, prices in (("history", universe.prices), ("close", universe.closes)):
        if prices is not None:
            known = prices.loc[:, prices.columns.isin(universe.names) & prices.notna().any()]
            found.loc[known.columns, "price"] = known.ffill().iloc[-1].map(_as_quoted)
            found.loc[known.columns, "source"] = source
            if isinstance(known.index, pd.DatetimeIndex):
                found.loc[known.columns, "date"] = known.notna()[::-1].idxmax()
    typed = numeric_column(universe.assets, "last_price").dropna()
    found.loc[typed.index, "date"] = pd.NaT
    found.loc[typed.index, "source"] = "typed"
    found.loc[typed.index, "price"] = typed
    return found


def _as_quoted(price: float) -> float:
    """Without the stray digits of a single-precision download, as in 79.010002."""
    return round(price, 2) if price >= 1e5 else float(f"{price:.7g}")

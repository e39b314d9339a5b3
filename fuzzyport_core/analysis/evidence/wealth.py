"""What following a list of target weights would have returned."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fuzzyport_core._types import Floats, Mask


@dataclass(frozen=True, eq=False)
class Track:
    #: After costs.
    returns: pd.Series
    #: At each rebalance after the first purchase, half of the weight that was traded.
    turnover: Floats


def drifted(weights: Floats, returns: Floats) -> tuple[Floats, Floats]:
    """Buy and hold: the portfolio's return in each period, and its weights at the end.

    What the weights lack of 1 is cash that earns nothing.
    """
    holdings = weights * np.cumprod(1 + returns, axis=0)
    wealth = np.append(1.0, holdings.sum(axis=1) + round(1 - weights.sum(), 9))
    # After a total loss there is nothing left to have a return, or weights.
    growth = np.divide(wealth[1:], wealth[:-1], out=np.ones(len(returns)), where=wealth[:-1] > 0)
    return growth - 1, holdings[-1] / wealth[-1] if wealth[-1] > 0 else weights


def track(
    returns: pd.DataFrame, targets: Sequence[Floats], every: int, cost: float, costly: Mask
) -> Track:
    """Rebalance every so many rows, starting from cash, and pay `cost` on every trade."""
    values, held = returns.to_numpy(), np.zeros(returns.shape[1])
    earned, traded = [], []
    for k, target in enumerate(targets):
        trades = np.abs(target - held)
        period, held = drifted(target, values[k * every : (k + 1) * every])
        period[0] = (1 + period[0]) * (1 - cost * trades[costly].sum()) - 1
        earned.append(period)
        traded.append(trades.sum() / 2)
    return Track(pd.Series(np.concatenate(earned), returns.index), np.array(traded[1:]))

"""Risk as the worst that happened."""

import cvxpy as cp
import numpy as np

from fuzzyport_core._record import Number
from fuzzyport_core._text import percent
from fuzzyport_core._types import Floats, Indices
from fuzzyport_core.criteria.base import PERCENT, PERCENT_A_PERIOD, Criterion, probability_option
from fuzzyport_core.criteria.formula import Formula, product
from fuzzyport_core.criteria.series import OfSeries, StandIn
from fuzzyport_core.forecast import estimates
from fuzzyport_core.market.universe import Universe


class ConditionalValueAtRisk(Criterion):
    name = "cvar"
    label = "Tail loss (CVaR)"
    description = "The average loss in the worst periods."
    unit = PERCENT_A_PERIOD
    sense = "min"
    of_returns_alone = True
    tense = "past"

    level: Number = probability_option(0.95, "Level", "At 95%, the worst 5% of periods count.")

    @property
    def title(self) -> str:
        return f"Tail loss (CVaR {percent(self.level)})"

    def build(self, universe: Universe) -> Formula:
        returns = estimates.history(universe, self.title)
        tail = (1 - self.level) * len(returns)
        formula = _TailLoss(returns, max(tail, 1.0))
        if tail < 2:
            formula.notes = (
                f"There is too little history for '{self.title}': of {len(returns)} periods, "
                "the worst one or two decide it.",
            )
        if self.level < 0.5:
            formula.notes += (
                f"'{self.title}' averages the worst {percent(1 - self.level)} of periods. "
                f"For the worst {percent(self.level)}, set its level to {percent(1 - self.level)}.",
            )
        return formula


class _TailLoss(OfSeries):
    """The mean of the `tail` largest losses, where the last may count in part."""

    def __init__(self, returns: Floats, tail: float) -> None:
        self.tail, self.kinks = tail, len(returns)
        whole = min(int(tail), len(returns) - 1)
        shares = np.append(np.ones(whole), tail - whole) / tail

        def slopes(series: Floats) -> Floats:
            result = np.zeros(len(series))
            result[np.argpartition(series, whole)[: whole + 1]] = -shares
            return result

        def form(series: cp.Expression) -> cp.Expression:
            # Rockafellar and Uryasev: at the optimum the threshold is the value at risk.
            threshold = cp.Variable()
            excess = cp.pos(-series / self.usual_move - threshold)
            return self.usual_move * (threshold + cp.sum(excess) / tail)

        super().__init__(
            returns,
            "convex",
            value=lambda series: -float(shares @ np.partition(series, whole)[: whole + 1]),
            slopes=slopes,
            form=form,
        )

    def pinned(self, x: Floats, assets: Indices) -> Floats | None:
        series = product(self.matrix, x)
        edge = np.sort(series)[min(int(self.tail), len(series) - 1)]
        tied = self.matrix[np.ix_(np.abs(series - edge) < self.on_kink, assets)]
        return np.asarray(tied[1:] - tied[0])

    def near(self, x: Floats, kinks: int) -> Formula:
        worst_first = np.argsort(product(self.matrix, x))
        certain = max(int(self.tail) - kinks // 2, 0)
        doubtful = _TailLoss(
            self.matrix[worst_first[certain : certain + kinks]], self.tail - certain
        )
        losses = -self.matrix[worst_first[:certain]].sum(axis=0) / self.tail
        return StandIn(self, doubtful, losses, doubtful.tail / self.tail)


class MaxDrawdown(Criterion):
    name = "max_drawdown"
    label = "Worst drawdown"
    description = "The largest fall from a peak, with returns added up and not compounded."
    unit = PERCENT
    tense = "past"
    sense = "min"
    of_returns_alone = True

    def build(self, universe: Universe) -> Formula:
        returns = estimates.history(universe, self.label)
        path = np.vstack([np.zeros(returns.shape[1]), np.cumsum(returns, axis=0)])
        return _Drawdown(np.asfortranarray(path))


class _Drawdown(OfSeries):
    def __init__(self, path: Floats) -> None:
        self.kinks = len(path)

        def slopes(series: Floats) -> Floats:
            trough = np.argmax(_falls(series))
            result = np.zeros(len(series))
            result[np.argmax(series[: trough + 1])] += 1
            result[trough] -= 1
            return result

        super().__init__(
            path,
            "convex",
            value=lambda series: float(_falls(series).max()),
            slopes=slopes,
            form=lambda series: cp.max(cp.cummax(series) - series),
        )

    def near(self, x: Floats, kinks: int) -> Formula:
        series = product(self.matrix, x)
        # The deepest fall that each period ends, or begins.
        depth = np.maximum(_falls(series), _falls(-series[::-1])[::-1])
        kept = np.sort(np.argpartition(-depth, kinks)[:kinks])
        return StandIn(self, _Drawdown(self.matrix[kept]), np.zeros(self.size))


def _falls(series: Floats) -> Floats:
    return np.maximum.accumulate(series) - series

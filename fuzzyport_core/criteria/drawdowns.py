"""Falls from a peak, with returns added up and not compounded.

A sum keeps them convex, but it can pass 100%. So each has the fall of the money in its details.
"""

from collections.abc import Callable, Mapping

import cvxpy as cp
import numpy as np
import pandas as pd

from fuzzyport_core._record import Number
from fuzzyport_core._text import percent
from fuzzyport_core._types import Floats, Indices
from fuzzyport_core.criteria import notation
from fuzzyport_core.criteria.base import PERCENT, Criterion, Question, probability_option
from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.criteria.losses import TailLoss, tail_mean, tail_notes
from fuzzyport_core.criteria.notation import Statement, Symbol
from fuzzyport_core.criteria.series import Homogeneous
from fuzzyport_core.forecast import estimates
from fuzzyport_core.market.statistics import drawdowns
from fuzzyport_core.market.universe import Universe

MONEY_FELL = "Worst fall of the money"


def drawdowns_of(series: Floats) -> Floats:
    """Each period's distance below the last peak."""
    return np.maximum.accumulate(series) - series


def peaks_of(series: Floats) -> Indices:
    """For each period, where the highest value so far was."""
    return np.maximum.accumulate(np.where(drawdowns_of(series) == 0, np.arange(len(series)), 0))


def falls_of_the_money(returns: Floats) -> Floats:
    """Each period's compounded distance below the last peak."""
    return drawdowns(pd.DataFrame(np.maximum(returns, -1.0))).to_numpy()[:, 0]


def with_fall(shown: str, details: Mapping[str, float]) -> str:
    """A figure and, if it is a summed drawdown, how far the money fell."""
    if MONEY_FELL not in details:
        return shown
    return f"{shown} (the money fell {PERCENT.show(details[MONEY_FELL])} at worst)"


class OfDrawdowns(Criterion):
    unit = PERCENT
    tense = "past"
    sense = "min"
    of_returns_alone = True
    question = Question.LOSS

    def path(self, universe: Universe) -> Floats:
        """Each asset's running sum of returns, from 0."""
        returns = estimates.history(universe, self.title)

        def summed() -> Floats:
            start = np.zeros(returns.shape[1])
            return np.asfortranarray(np.vstack([start, np.cumsum(returns, axis=0)]))

        return universe.memo.get("summed returns", summed)

    def drawdown_symbols(self, universe: Universe) -> list[Symbol]:
        return [
            *notation.history(universe),
            Symbol(r"Q_t = \sum_{u=1}^{t} \sum_i R_{ui} x_i", "the running sum of returns, from 0"),
            Symbol(r"D_t = \max_{0 \le u \le t} Q_u - Q_t", "its distance below the last peak"),
        ]

    def details(self, universe: Universe, x: Floats) -> dict[str, float]:
        falls = falls_of_the_money(estimates.history(universe, self.title) @ x)
        return {MONEY_FELL: float(falls.max()), **self.of_the_money(falls)}

    def of_the_money(self, falls: Floats) -> dict[str, float]:
        """The same measure of the compounded falls, where that is not simply the worst."""
        return {}


class MaxDrawdown(OfDrawdowns):
    name = "max_drawdown"
    label = "Worst summed drawdown"
    description = "The largest fall from a peak in the sum of the returns. It can pass 100%."
    everyday = True

    def build(self, universe: Universe) -> Formula:
        return WorstDrawdown(self.path(universe))

    def statement(self, universe: Universe) -> Statement:
        return Statement(r"\max_{1 \le t \le T} D_t", self.drawdown_symbols(universe))


class ConditionalDrawdownAtRisk(OfDrawdowns):
    name = "cdar"
    label = "Summed tail drawdown (CDaR)"
    description = "How far the sum of the returns lay below its peak, in the worst periods."

    level: Number = probability_option(0.95, "Level", "At 95%, the worst 5% of periods count.")

    @property
    def title(self) -> str:
        return f"Summed tail drawdown (CDaR {percent(self.level)})"

    def build(self, universe: Universe) -> Formula:
        path = self.path(universe)
        formula = TailDrawdown(path, max((1 - self.level) * (len(path) - 1), 1.0))
        formula.facts = tail_notes(self.title, self.level, len(path) - 1)
        return formula

    def statement(self, universe: Universe) -> Statement:
        return tail_mean("D_t", self.level, self.drawdown_symbols(universe))

    def of_the_money(self, falls: Floats) -> dict[str, float]:
        tail = max((1 - self.level) * len(falls), 1.0)
        return {"Tail drawdown of the money": TailLoss(falls[:, None], tail).of_series(-falls)}


class UlcerIndex(OfDrawdowns):
    name = "ulcer_index"
    label = "Depth of summed falls (ulcer index)"
    description = "How far the sum of the returns typically lay below its peak. Long falls count."

    def build(self, universe: Universe) -> Formula:
        return Ulcer(self.path(universe))

    def statement(self, universe: Universe) -> Statement:
        return Statement(
            r"\sqrt{\frac{1}{T} \sum_{t=1}^{T} D_t^2}", self.drawdown_symbols(universe)
        )

    def of_the_money(self, falls: Floats) -> dict[str, float]:
        return {"Ulcer index of the money": float(np.sqrt(np.mean(falls**2)))}


class DrawdownMeasure(Homogeneous):
    """A convex function that rises with each period's distance below the last peak."""

    def __init__(
        self,
        path: Floats,
        value: Callable[[Floats], float],
        slopes: Callable[[Floats], Floats],
        form: Callable[[cp.Expression], cp.Expression],
    ) -> None:
        def by_period(series: Floats) -> Floats:
            rates = np.append(0.0, slopes(drawdowns_of(series)[1:]))
            return np.asarray(np.bincount(peaks_of(series), rates, len(series)) - rates)

        super().__init__(
            path,
            "convex",
            value=lambda series: value(drawdowns_of(series)[1:]),
            slopes=by_period,
            form=lambda series: form((cp.cummax(series) - series)[1:]),
        )


class Ulcer(DrawdownMeasure):
    def __init__(self, path: Floats) -> None:
        root = np.sqrt(len(path) - 1)
        super().__init__(
            path,
            value=lambda falls: float(np.linalg.norm(falls) / root),
            slopes=lambda falls: falls / (root * np.linalg.norm(falls) or 1),
            form=lambda falls: cp.norm(cp.pos(falls)) / root,
        )


class TailDrawdown(DrawdownMeasure):
    def __init__(self, path: Floats, tail: float) -> None:
        self.tail, worst = tail, TailLoss(path[1:], tail)
        super().__init__(
            path,
            value=lambda falls: worst.of_series(-falls),
            slopes=lambda falls: -worst.slopes_of(-falls),
            form=lambda falls: worst.form_of(-falls),
        )


class WorstDrawdown(DrawdownMeasure):
    def __init__(self, path: Floats) -> None:
        super().__init__(
            path,
            value=lambda falls: float(falls.max()),
            slopes=lambda falls: np.eye(1, len(falls), int(falls.argmax()))[0],
            form=cp.max,
        )

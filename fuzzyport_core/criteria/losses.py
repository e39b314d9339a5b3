"""Risk as the worst that happened."""

import cvxpy as cp
import numpy as np

from fuzzyport_core._record import Number
from fuzzyport_core._text import percent
from fuzzyport_core._types import Floats
from fuzzyport_core.criteria import notation
from fuzzyport_core.criteria.base import (
    PERCENT,
    PERCENT_A_PERIOD,
    Criterion,
    Question,
    probability_option,
)
from fuzzyport_core.criteria.formula import Formula
from fuzzyport_core.criteria.notation import Statement, Symbol, constant, figure
from fuzzyport_core.criteria.series import Homogeneous
from fuzzyport_core.forecast import estimates
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.notes import Note, measures

#: In logarithms, short of where squaring a year's growth would overflow.
MOST_GROWTH = 300


class ConditionalValueAtRisk(Criterion):
    name = "cvar"
    label = "Tail loss (CVaR)"
    question = Question.LOSS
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
        formula = TailLoss(returns, max((1 - self.level) * len(returns), 1.0))
        formula.facts = tail_notes(self.title, self.level, len(returns))
        return formula

    def statement(self, universe: Universe) -> Statement:
        return tail_mean(r"-\sum_i R_{ti} x_i", self.level, notation.history(universe))


class WorstYear(Criterion):
    name = "worst_year"
    label = "Worst year"
    description = "The largest loss over any year of the history, bought at its start and held."
    unit = PERCENT
    sense = "min"
    of_returns_alone = True
    spans_a_year = True
    tense = "past"
    question = Question.LOSS
    everyday = True

    def phrase(self, figure: str, expected: bool) -> str:
        change = f"a gain of {figure[1:]} even" if figure[0] == "-" else f"a loss of {figure}"
        return f"{change} in the past's worst year"

    def build(self, universe: Universe) -> Formula:
        year = max(round(universe.periods_per_year), 1)
        returns = estimates.history(universe, self.label, fewest=year)
        logs = np.cumsum(np.log(np.maximum(1 + returns, 1e-300)), axis=0)
        logs = np.vstack([np.zeros(returns.shape[1]), logs])
        growth = np.minimum(logs[year:] - logs[:-year], MOST_GROWTH)
        return TailLoss(np.asfortranarray(np.expm1(growth)), 1.0)

    def statement(self, universe: Universe) -> Statement:
        year = constant(
            "Y", max(round(universe.periods_per_year), 1), "the whole periods in a year"
        )
        return Statement(
            r"\max_{Y \le t \le T} \sum_i x_i \left(1 - \prod_{u=t-Y+1}^{t} (1 + R_{ui})\right)",
            [*notation.history(universe), year],
        )


def tail_mean(loss: str, level: float, symbols: list[Symbol]) -> Statement:
    """The mean of the worst of a `loss` in `t`, in Rockafellar and Uryasev's form."""
    excess = rf"\frac{{1}}{{N}} \sum_{{t=1}}^{{T}} \max\left({loss} - \eta, 0\right)"
    tail = Symbol(rf"N = \max((1 - {figure(level, 15)})\,T, 1)", "the periods in the tail")
    return Statement(rf"\min_{{\eta}} \left(\eta + {excess}\right)", [*symbols, tail])


def tail_notes(title: str, level: float, periods: int) -> tuple[Note, ...]:
    notes: list[Note] = []
    if (1 - level) * periods < 2:
        notes.append(measures.thin_tail(title, periods))
    if level < 0.5:
        notes.append(measures.wide_tail(title, level))
    return tuple(notes)


class TailLoss(Homogeneous):
    """The mean of the `tail` largest losses, where the last may count in part."""

    def __init__(self, returns: Floats, tail: float) -> None:
        self.tail = tail
        whole = min(int(tail), len(returns) - 1)
        shares = np.append(np.ones(whole), tail - whole) / tail

        def slopes(series: Floats) -> Floats:
            result = np.zeros(len(series))
            result[np.argpartition(series, whole)[: whole + 1]] = -shares
            return result

        def form(series: cp.Expression) -> cp.Expression:
            # Rockafellar and Uryasev: at the optimum the threshold is the value at risk.
            threshold = cp.Variable()
            return threshold + cp.sum(cp.pos(-series - threshold)) / tail

        super().__init__(
            returns,
            "convex",
            value=lambda series: -float(shares @ np.partition(series, whole)[: whole + 1]),
            slopes=slopes,
            form=form,
        )

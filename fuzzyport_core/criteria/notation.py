"""How a criterion or a constraint writes its mathematics, and the symbols that they share.

LaTeX here holds symbols and figures alone. A name from the user's data belongs in a symbol's
meaning, which is plain text, so that each output can escape it in its own way.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtri

from fuzzyport_core._text import listed
from fuzzyport_core._types import Floats
from fuzzyport_core.forecast import estimates, past
from fuzzyport_core.forecast.choice import HISTORY
from fuzzyport_core.forecast.rates import rates_of
from fuzzyport_core.market.asset_table import numeric_column
from fuzzyport_core.market.today import risky
from fuzzyport_core.market.universe import Universe

DIGITS = 7


@dataclass(frozen=True)
class Symbol:
    #: The symbol, or 'symbol = its definition'.
    latex: str
    meaning: str
    #: For a figure per asset: a heading in words, and the figures.
    column: tuple[str, Floats] | None = field(default=None, compare=False)
    #: It belongs to one goal or constraint, so it is said again for the next.
    local: bool = False


@dataclass(frozen=True)
class Statement:
    """An expression or a condition on the weights `x_i`, and what its other symbols mean."""

    latex: str
    symbols: Sequence[Symbol] = ()


MARKET = Symbol("M_t", "the market's return less its mean")


def figure(value: float, digits: int = DIGITS) -> str:
    mantissa, _, exponent = f"{value:z.{digits}g}".partition("e")
    return rf"{mantissa} \cdot 10^{{{int(exponent)}}}" if exponent else mantissa


def constant(name: str, value: float, meaning: str, local: bool = True) -> Symbol:
    return Symbol(f"{name} = {figure(value)}", meaning, local=local)


def normal_quantile(probability: float, of: str = "the probability") -> Symbol:
    definition = rf"z = \Phi^{{-1}}({figure(probability, 15)}) = {figure(ndtri(probability))}"
    return Symbol(definition, f"the standard normal quantile of {of}", local=True)


def history(universe: Universe) -> list[Symbol]:
    rows = len(estimates.history(universe, "A formula", fewest=1))
    return [
        Symbol("R_{ti}", f"the return of asset i in {universe.period} t, oldest first"),
        constant("T", rows, "the periods of history", local=False),
    ]


def per_year(universe: Universe) -> Symbol:
    return constant("P", universe.periods_per_year, "the periods in a year", local=False)


def means(universe: Universe) -> list[Symbol]:
    mean = Symbol(r"\bar{R}_i = \frac{1}{T} \sum_{t=1}^{T} R_{ti}", "the asset's mean return")
    return [*history(universe), mean]


def deviations(universe: Universe) -> list[Symbol]:
    definition = r"d_t = \sum_i (R_{ti} - \bar{R}_i) x_i"
    return [*means(universe), Symbol(definition, "the portfolio's return less its mean")]


def expected_returns(universe: Universe) -> list[Symbol]:
    column = ("Expected return", estimates.expected_returns(universe))
    known = universe.returns is not None and len(universe.returns) > 1
    if known and np.allclose(column[1], past.averages(universe), rtol=1e-12, atol=0):
        average = Symbol(r"r_i = P \bar{R}_i", "the asset's past average return, a year", column)
        return [*means(universe), per_year(universe), average]
    forecast = universe.forecast or HISTORY
    source = {
        "history": "its past average",
        "tempered": "its past average, drawn toward what its market risk should earn",
        "rates": "the rate on cash, plus its exposures to stocks and to bonds times what those "
        f"earn above cash on average, less its cost, where {rates_of(universe)}",
        "equilibrium": f"what market weights imply at risk aversion {forecast.risk_aversion:g}",
    }[forecast.name]
    meaning = f"the asset's expected return, a year: {origin(universe, 'expected_return', source)}"
    if forecast.views:
        views = listed((f"{v} ({v.confidence:.0%} sure)" for v in forecast.views), most=99)
        meaning += f". Black and Litterman's update then adds the views that {views}"
    return [Symbol("r_i", meaning, column)]


def origin(universe: Universe, column: str, estimate: str) -> str:
    """Where figures come from that the asset table may give."""
    typed = numeric_column(universe.assets, column).notna().to_numpy()[risky(universe)]
    if typed.all():
        return "from the asset table"
    return f"the asset table's figure, or else {estimate}" if typed.any() else estimate


def spread(universe: Universe, years: float) -> list[Symbol]:
    """`s` is `estimates.spread_over`."""
    widening, error = estimates.doubts(universe)
    terms, meaning = "h", "the standard deviation over that time, per unit of yearly volatility"
    if widening != 1:
        terms = rf"{figure(widening**2)}\,h" + (rf" + {figure(error**2)}\,h^2" if error else "")
        meaning += ", widened because the estimates may be wrong"
    return [constant("h", years, "the horizon in years"), Symbol(rf"s = \sqrt{{{terms}}}", meaning)]


def triangles(universe: Universe, subject: str) -> list[Symbol]:
    """The low end, the peak's mean and variance, and the high end. A dividend's have a prime."""
    found = estimates.triangles(universe, subject)
    parts = {
        "low": ("a", f"the low end of the asset's {subject} triangle"),
        "mean": ("m", f"the mean of the {subject} triangle's peak, which is normal"),
        "variance": ("v", f"the variance of the {subject} triangle's peak"),
        "high": ("b", f"the high end of the asset's {subject} triangle"),
    }
    mark = "" if subject == "return" else "'"
    return [
        Symbol(
            f"{name}{mark}_i", meaning, (f"{subject.capitalize()}, {part}", getattr(found, part))
        )
        for part, (name, meaning) in parts.items()
    ]


def held_today(weights: Floats) -> Symbol:
    return Symbol("o_i", "the asset's weight today", ("Weight today", weights))

"""From target weights to the buys and sells that an account can really make."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Real

import numpy as np
import pandas as pd

from fuzzyport_core._text import listed, unknown
from fuzzyport_core.analysis.holdout import equal_weights
from fuzzyport_core.analysis.lots import CLOSE_ENOUGH, Account, closest_trades
from fuzzyport_core.errors import InputError
from fuzzyport_core.forecast import estimates
from fuzzyport_core.market.asset_table import numeric_column
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import GoalResult, Solution
from fuzzyport_core.solving.region import broken_rules

STALE_DAYS = 7
Figures = Mapping[str, float] | pd.Series | None


@dataclass(frozen=True, eq=False)
class Orders:
    #: Per asset held or wanted: `shares` to buy (negative to sell), `price`, `amount`, `fee`,
    #: `shares_after`, and its `weight` afterwards beside its `target`.
    table: pd.DataFrame
    cash_left: float
    #: The score and the goals of the portfolio after rounding, at the solution's levels.
    score: float
    goals: tuple[GoalResult, ...]
    notes: tuple[str, ...]


def price_sheet(
    universe: Universe, prices: Figures = None, holdings: Figures = None, lots: Figures = None
) -> pd.DataFrame:
    """Each asset's `last_price`, `shares`, `lot_size` and a `warning` about its price."""
    known, table = estimates.last_prices(universe), universe.assets
    sheet = pd.DataFrame(
        {
            "last_price": known["price"],
            "shares": numeric_column(table, "shares").fillna(0.0),
            "lot_size": numeric_column(table, "lot_size").fillna(1.0),
        }
    )
    for column, given in zip(sheet.columns, (prices, holdings, lots), strict=True):
        for name, value in dict({} if given is None else given).items():
            if name not in sheet.index:
                raise InputError(unknown("asset", name, sheet.index))
            if not isinstance(value, Real):
                raise InputError(
                    f"The {column.replace('_', ' ')} of {name} is not a number. Correct it."
                )
            sheet.loc[name, column] = float(value)
            if column == "last_price":
                known.loc[name, "source"] = "typed"
    return sheet.assign(warning=[_warning(*row) for row in known[["source", "date"]].to_numpy()])[
        equal_weights(universe) > 0
    ]


def _warning(source: str, date: pd.Timestamp) -> str:
    if source in ("typed", "none"):
        return "no price" * (source == "none")
    doubts = ["perhaps adjusted for dividends"] * (source == "history")
    if pd.isna(date):
        doubts.append("undated")
    elif (datetime.date.today() - date.date()).days > STALE_DAYS:
        doubts.append(f"stale, from {date.date()}")
    return "; ".join(doubts)


def orders(
    universe: Universe,
    problem: Problem,
    solution: Solution,
    cash: float,
    *,
    prices: Figures = None,
    holdings: Figures = None,
    lots: Figures = None,
    fee_rate: float = 0.0,
    fixed_fee: float = 0.0,
) -> Orders:
    """The whole-lot trades closest to the solution's weights, never overspending or going short.

    `prices`, `holdings` (in shares) and `lots` go by asset name, and override the asset table's
    `last_price`, `shares` and `lot_size`. Fees are a share of each order, plus a sum for each.
    """
    sheet = price_sheet(universe, prices, holdings, lots)
    sheet = sheet[(solution.weights[sheet.index] > 0) | (sheet["shares"] != 0)]
    _check(sheet, cash, fee_rate, fixed_fee)
    price, shares, lot = (sheet[name].to_numpy() for name in ("last_price", "shares", "lot_size"))
    account, target = (
        Account(cash, price, shares, lot, fee_rate, fixed_fee),
        solution.weights[sheet.index],
    )
    wealth = cash + float(price @ shares)
    traded, gap = (
        closest_trades(account, wealth * target.to_numpy()) if len(sheet) else (np.zeros(0), 0.0)
    )
    cash_left, worth = float(account.cash_after(traded)), (shares + traded) * price
    weights = pd.Series(worth, sheet.index).reindex(universe.names, fill_value=0.0)
    weights[equal_weights(universe) == 0] = cash_left
    if not weights.any():
        raise InputError(
            "The cash buys no whole lot worth having. Give more cash, or smaller lots."
        )
    ordered = universe.by_name
    x = np.asarray(weights[ordered.names] / weights.sum())
    goals = tuple(
        replace(g, value=g.goal.criterion.formula(ordered).value(x), details={})
        for g in solution.goals
    )
    table = pd.DataFrame(
        {
            "shares": traded,
            "price": price,
            "amount": traded * price,
            "fee": account.fees(traded),
            "shares_after": shares + traded,
            "weight": worth / weights.sum(),
            "target": target,
        }
    )
    # Sales come first, since they pay for the purchases.
    table = table.iloc[np.lexsort((-np.abs(traded * price), traded >= 0))]
    notes = [
        f"The price of {listed(group.index)} is {warning}. Type today's before you trade."
        for warning, group in sheet[sheet["warning"] != ""].groupby("warning")
    ]
    if broken := broken_rules(ordered, problem.constraints, x):
        notes.append(f"After rounding, the portfolio no longer keeps exactly to {listed(broken)}.")
    if gap > CLOSE_ENOUGH:
        notes.append(f"These are the closest orders found. Others may be up to {gap:,.2f} nearer.")
    score = problem.method.score([g.satisfaction for g in goals], [g.weight for g in problem.goals])
    return Orders(table, cash_left, score, goals, tuple(notes))


def _check(sheet: pd.DataFrame, cash: float, fee_rate: float, fixed_fee: float) -> None:
    for name, value, most in (
        ("cash", cash, 1e13),
        ("fee rate", fee_rate, 0.5),
        ("fee per order", fixed_fee, 1e13),
    ):
        if not isinstance(value, Real) or not 0 <= value < most:
            raise InputError(f"The {name} is {value}. Give a number from 0 and below {most:,g}.")
    for column, allowed, rule in (
        ("last_price", sheet["last_price"] > 0, "a price above zero"),
        ("shares", sheet["shares"] >= 0, "zero or more shares held"),
        ("lot_size", sheet["lot_size"] > 0, "a lot size above zero"),
    ):
        if len(wrong := sheet.index[~(allowed & (sheet[column] < math.inf))]):
            raise InputError(f"Orders need {rule} for {listed(wrong)}. Type it in.")
    if cash + sheet["shares"].sum() == 0:
        raise InputError(
            "There is nothing to invest. Give an amount of cash, or the shares you hold."
        )

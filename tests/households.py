"""Seeded households, and their tax restated lot by lot with no code from the product."""

import datetime

import cvxpy as cp
import numpy as np
import pandas as pd

from fuzzyport_core import Universe, load_universe
from fuzzyport_core.account.account import Account
from fuzzyport_core.account.choices import Choices
from fuzzyport_core.account.household import Household
from fuzzyport_core.account.position import Lot, Position
from fuzzyport_core.session.edits.data import selecting
from fuzzyport_core.session.edits.problems import stating
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.sources.read import File, read_file
from tests.setups import uploading, with_rules
from tests.support import ROOT, SHARED_DATA, market_data, meeting_files

DAY = datetime.date(2026, 5, 29)
LISTS = [ROOT / "tests" / "cases" / "household" / n for n in ("joint_lots.csv", "retirement.csv")]


def account(kind, cash, prices, **lots):
    """Each symbol's lots are (shares, cost, date) in turn."""
    positions = []
    for symbol, own in lots.items():
        own = [Lot(shares=n, cost=cost, acquired=day) for n, cost, day in own]
        shares = round(sum(lot.shares for lot in own), 9)
        price = float(prices[symbol])
        value = round(shares * price, 6)
        positions.append(Position(symbol=symbol, shares=shares, price=price, value=value, lots=own))
    return Account(positions=positions, cash=cash, kind=kind, date=DAY, name=kind.title())


def priced_universe(seed=0, assets=10, periods=90, **options):
    returns, table, market = market_data(seed, assets, periods)
    table = table.drop(columns="current_weight")
    table["last_price"] = np.random.default_rng(seed).uniform(8, 400, assets).round(2)
    return Universe.from_returns(returns, assets=table, market=market, **options)


def random_household(seed, assets=10, held=4, lots=3, kinds=None, periods=90):
    """Odd seeds have a risk-free asset, and every third keeps a reserve."""
    rng = np.random.default_rng(seed)
    universe = priced_universe(seed, assets, periods, risk_free_rate=0.02 if seed % 2 else None)
    prices = universe.assets["last_price"].iloc[:assets]
    others = rng.choice(["taxable", "sheltered", "sheltered", "locked"], rng.integers(0, 3))
    accounts = []
    for kind in kinds or ["taxable", *map(str, others)]:
        own = {
            name: [
                (
                    shares := float(np.ceil(rng.uniform(3e4, 9e4) / lots / prices[name])),
                    None
                    if rng.random() < 0.05
                    else round(shares * prices[name] * rng.uniform(0.1, 1.3), 2),
                    DAY - datetime.timedelta(int(rng.integers(1, 1500))),
                )
                for _ in range(lots)
            ]
            for name in map(str, rng.choice(prices.index, held, replace=False))
        }
        accounts.append(account(kind, round(rng.uniform(0, 9000), 2), prices, **own))
    choices = Choices(reserve=0.0 if seed % 3 else round(accounts[0].cash / 2, 2))
    return universe.with_account(Household.of(*accounts), choices), accounts, choices.reserve


def the_household():
    """A couple's three accounts. Without the public data, their assets get seeded histories."""
    if SHARED_DATA.is_dir():
        prices, assets = meeting_files(None)
        return load_universe(prices=prices, assets=assets, holdings=LISTS, reserve=25_000)
    stocks = ["AAPL", "MSFT", "NVDA", "KO", "UNH", "PFE", "AMZN", "SPY", "EFA", "IWM"]
    returns = market_data(assets=12, periods=240)[0].set_axis([*stocks, "AGG", "TLT"], axis=1)
    returns = (returns - returns.mean()) * ([0.8] * 10 + [0.2, 0.4]) + ([0.009] * 10 + [0.004] * 2)
    table = pd.DataFrame(
        {"sector": ["Information Technology"] * 3 + ["Other"] * 9}, returns.columns
    )
    lists = Household.together(read_file(File.at(path)).account for path in LISTS)
    return Universe.from_returns(returns, assets=table).with_account(lists, Choices(reserve=25_000))


def household_prices():
    """From the public data."""
    tables = (pd.read_csv(each, index_col=0, parse_dates=True) for each in meeting_files(None)[0])
    return pd.concat(tables, axis=1, sort=True).dropna()


def is_short(lot, on=DAY):
    return lot.acquired is not None and lot.acquired >= on.replace(year=on.year - 1)


def selling_order(position, tax):
    """The lots in turn, each with its cost per share and its tax per unit of money."""
    lots = sorted(position.lots, key=lambda lot: lot.acquired or datetime.date.min)
    average = sum(lot.cost or 0 for lot in lots) / position.shares
    rows = []
    for lot in lots:
        cost = average if tax.get("lots") == "average" else (lot.cost or 0) / lot.shares
        rate = tax.get("short_rate", tax["rate"]) if is_short(lot) else tax["rate"]
        rows.append((lot, cost, rate * (1 - cost / position.price)))
    by_tax = tax.get("lots", "least_tax") == "least_tax"
    return sorted(rows, key=lambda row: row[2]) if by_tax else rows


class LotModel:
    """A variable for the money sold from each lot, and one for the money put into each asset."""

    def __init__(self, universe, accounts, reserve, tax):
        names, rows = list(universe.names), []
        for each in accounts:
            for position in each.positions:
                lots = selling_order(position, tax)
                rates = np.maximum.accumulate([max(rate, 0) for *_, rate in lots])
                rows += [
                    (names.index(position.symbol), lot.shares * position.price, each.kind, rate)
                    for (lot, *_), rate in zip(lots, rates, strict=True)
                ]
        table = pd.DataFrame(rows, columns=["asset", "money", "kind", "rate"])
        locked_cash = sum(each.cash for each in accounts if each.kind == "locked")
        has_cash = "Cash" in names
        cash = sum(each.cash for each in accounts) - reserve - (0 if has_cash else locked_cash)
        self.wealth = table["money"].sum() + cash
        size, owner = table["money"].to_numpy() / self.wealth, np.eye(len(names))[table["asset"]].T
        sold, bought = cp.Variable(len(table), nonneg=True), cp.Variable(len(names), nonneg=True)
        self.x = owner @ (size - sold) + bought
        self.tax = (table["rate"] * (table["kind"] == "taxable")).to_numpy() @ sold
        self.traded = cp.sum(sold) + cp.sum(bought[: len(names) - has_cash])
        self.rules = [sold <= size * (table["kind"] != "locked").to_numpy(), cp.sum(self.x) == 1]
        if has_cash:
            self.rules.append(bought[-1] >= locked_cash / self.wealth)

    def least(self, objective, *rules):
        problem = cp.Problem(cp.Minimize(objective), [*self.rules, *rules])
        # Fixed weights leave no interior, in which case Clarabel may fail.
        problem.solve(cp.HIGHS if problem.is_lp() else cp.CLARABEL)
        return problem.value


def new_household():
    """A new session with the household's lists, on the sample's monthly prices."""
    return uploading(on_the_sample(), *LISTS)


def on_the_sample():
    """What the sample lacks stays outside."""
    return selecting(Setup.starting(), resample="monthly").saying(estimate_missing=False)


def asking(setup, *goals, **constraints):
    """These goals in place of the model's, with the usual caps and margin as they are."""
    if goals:
        own = stating(setup, setup.problem.changed(goals=goals)).answers
        own = own.in_model(own.model, method={})
        setup = setup.saying(model=own.model, models=own.models, goals=own.goals)
    return with_rules(setup, **constraints)

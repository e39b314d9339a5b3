from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fuzzyport_core import InputError, Universe, orders, preset, solve
from fuzzyport_core.analysis.lots import Account, closest_trades
from tests.support import problem, random_universe, sample_prices


def account(seed, assets, wealth):
    rng = np.random.default_rng(seed)
    lots = rng.choice([1.0, 1.0, 5.0], assets)
    prices = np.round(rng.uniform(40, 160, assets) / lots, 2)
    shares = rng.choice([0, 0, 1, 2, 2.5], assets) * lots
    fees = rng.choice([0, 0.01]), rng.choice([0, 7.5])
    owned = Account(round(rng.uniform(0, wealth), 2), prices, shares, lots, *fees)
    weights = rng.dirichlet(np.ones(assets)) * (np.arange(assets) >= seed % 2)
    return owned, (owned.cash + prices @ shares) * weights / weights.sum()


def spent(owned, traded):
    amounts = traded * owned.prices
    fees = owned.fee_rate * np.abs(amounts).sum(axis=-1) + owned.fixed_fee * (traded != 0).sum(
        axis=-1
    )
    return amounts.sum(axis=-1) + fees, fees


@pytest.mark.parametrize("seed", range(30))
def test_orders_match_brute_force(seed):
    owned, targets = account(seed, assets=3, wealth=500)

    def distance(traded):
        return (
            np.abs((owned.shares + traded) * owned.prices - targets).sum(axis=-1)
            + spent(owned, traded)[1]
        )

    every = np.array(list(product(range(-3, 45), repeat=3))) * owned.lots
    allowed = every[
        (every + owned.shares >= 0).all(axis=1) & (spent(owned, every)[0] <= owned.cash + 1e-9)
    ]
    traded, gap = closest_trades(owned, targets)
    assert distance(traded) == pytest.approx(distance(allowed).min(), abs=2e-3) and gap < 5e-3


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.integers(2, 9), st.sampled_from([0, 50, 5e3, 5e7]))
def test_no_overspend_and_no_short_position(seed, assets, wealth):
    owned, targets = account(seed, assets, wealth)
    traded, _ = closest_trades(owned, targets)
    assert spent(owned, traded)[0] <= owned.cash * (1 + 1e-14) + 1e-10
    assert (owned.shares + traded >= 0).all() and (traded % owned.lots == 0).all()


def test_cash_can_be_spent_to_the_last_cent_and_no_further():
    def bought(cash):
        return closest_trades(
            Account(cash, np.array([0.1]), np.zeros(1), np.ones(1), 0, 0), np.array([cash])
        )[0]

    assert (bought(0.3), bought(0.3 - 1e-9)) == (3, 2)


def test_the_sample_flags_its_prices_and_scores_the_rounded_portfolio(sample):
    asked = preset("starter", sample)
    solution = solve(sample, asked)
    placed = orders(
        sample, asked, solution, 25_000, prices={"LLY": 400}, holdings={"GE": 10}, fixed_fee=2
    )
    table, last = placed.table, sample_prices().iloc[-1]
    assert (table.index[0], table.at["GE", "shares"], table.at["LLY", "price"]) == ("GE", -10, 400)
    assert table.at["UNH", "price"] == last["UNH"]
    assert placed.cash_left == pytest.approx(
        25_000 - table["amount"].sum() - 2 * (table["shares"] != 0).sum()
    )
    assert placed.goals[0].value == pytest.approx(
        252 * sample.returns.mean()[table.index] @ table["weight"]
    )
    assert solution.score - 0.03 < placed.score != solution.score
    assert (
        "adjusted for dividends; stale, from 2022-12-28" in placed.notes[0]
        and "LLY" not in placed.notes[0]
    )


def test_a_fresh_unadjusted_close_is_not_flagged_and_cash_stays_cash():
    prices = pd.DataFrame(
        {"A": [10.0, 11, 12, 13]}, pd.date_range(end=pd.Timestamp.today(), periods=4)
    )
    universe = Universe.from_prices(prices, closes=prices + 7, risk_free_rate=0.01)
    asked = problem("return", max_weight=0.6)
    placed = orders(universe, asked, solve(universe, asked), 1000)
    assert (placed.table["shares"].to_dict(), placed.cash_left, placed.notes) == (
        {"A": 30},
        400,
        (),
    )


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"cash": 100}, "a price above zero for A0"),
        ({"cash": -1}, "The cash is -1"),
        ({"cash": 100, "prices": {"A0001": 5}}, "Did you mean"),
        ({"cash": 1, "prices": {"A000": 50, "A001": 50}}, "buys no whole lot"),
    ],
)
def test_bad_orders_are_refused(given, message):
    universe, asked = random_universe(assets=2), problem("variance")
    with pytest.raises(InputError, match=message):
        orders(universe, asked, solve(universe, asked), **given)

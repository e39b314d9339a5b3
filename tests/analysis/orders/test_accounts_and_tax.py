import datetime
from decimal import ROUND_HALF_UP, Decimal

import numpy as np
import pandas as pd
import pytest

from fuzzyport_core import InputError, Universe, orders, solve
from fuzzyport_core.account.choices import Choices
from fuzzyport_core.account.household import Household
from fuzzyport_core.session.reporting.order_tables import orders_csv
from tests.households import account, is_short, random_household, selling_order
from tests.support import problem

RATES = {"rate": 0.15, "short_rate": 0.3}
OLD, NEW = datetime.date(2015, 1, 5), datetime.date(2026, 1, 5)
PRICES = {"A": 100, "B": 100, "C": 100, "D-B": 100, "D.B": 100}


def cents(amount):
    return Decimal(f"{amount:.8f}").quantize(Decimal("0.01"), ROUND_HALF_UP)


def check_the_ledger(seed):
    rng = np.random.default_rng(seed)
    universe, accounts, reserve = random_household(seed)
    tax = RATES | {"lots": ("least_tax", "fifo", "average")[seed % 3]}
    method = {"good_enough": (0.02, 0.3, None)[seed // 3 % 3]}
    asked = problem("return", "volatility", method=method, max_weight=0.3).changed(tax=tax)
    rate, fixed, least = rng.choice([0, 0.002]), rng.choice([0, 5.0]), rng.choice([0, 500.0])
    solution = solve(universe, asked)
    placed = orders(universe, asked, solution, fee_rate=rate, fixed_fee=fixed, min_order=least)
    result, gains, totals = placed.to_dict(), {True: 0.0, False: 0.0}, {}
    for own, reported in zip(accounts, result["accounts"], strict=True):
        cash, held = cents(own.cash), {each.symbol: each for each in own.positions}
        assert not (own.kind == "locked" and reported["orders"])
        for symbol, shares in reported["orders"].items():
            amount, had = (
                shares * result["prices"][symbol],
                held[symbol].shares if shares < 0 else 0,
            )
            cash -= cents(amount) + cents(rate * abs(amount) + fixed)
            assert -shares <= had and (abs(amount) >= least or -shares == had)
            assert totals.get(symbol, 0) * shares >= 0
            totals[symbol], left = totals.get(symbol, 0) + shares, -shares
            lots = [each for each in reported["sold_lots"] if each["symbol"] == symbol]
            assert sum(each["shares"] for each in lots) == max(left, 0)
            if shares < 0 and own.kind == "taxable":
                for lot, cost, _ in selling_order(held[symbol], tax):
                    left -= (taken := min(left, lot.shares))
                    gains[is_short(lot)] += taken * (held[symbol].price - cost)
        assert cash == cents(reported["cash_left"]) >= cents(reserve if own is accounts[0] else 0)
    short, long = gains[True], gains[False]
    bill = 0.3 * max(short + min(long, 0), 0) + 0.15 * max(long + min(short, 0), 0)
    assert result["orders"] == totals
    assert result["cash_left"] == pytest.approx(sum(e["cash_left"] for e in result["accounts"]))
    assert result["gains"] == pytest.approx({"short": short, "long": long}, abs=0.011)
    assert result["tax"] == pytest.approx(bill, abs=0.011)
    rounding = sum(max(result["prices"][s], least) for s, n in totals.items() if n < 0)
    assert bill <= solution.change.tax + 0.3 * rounding
    table = placed.table
    assert (table["weight"] - table["target"]).abs().max() < 0.01


@pytest.mark.parametrize("seed", range(9))
def test_an_exact_ledger_agrees(seed):
    check_the_ledger(seed)


@pytest.mark.slow
def test_an_exact_ledger_agrees_on_more():
    for seed in range(9, 30):
        check_the_ledger(seed)


def holding(*accounts, **choices):
    """A earns least, and D-B most."""
    table = pd.DataFrame(
        {"expected_return": [0.01, 0.02, 0.03, 0.09], "last_price": 100.0, "kind": list("xyyz")},
        ["A", "B", "C", "D-B"],
    )
    return Universe.from_assets(table).with_account(Household.of(*accounts), Choices(**choices))


def capping_a(most, **constraints):
    goal = {"criterion": "return", "aspiration": 0.001, "limit": 0}
    groups = [{"column": "kind", "value": "x", "max": most}]
    asked = problem(goal, method={"good_enough": 0}, groups=groups, **constraints)
    return asked.changed(tax=RATES)


def placed_for(universe, asked, **options):
    return orders(universe, asked, solve(universe, asked), **options)


def by_account(placed):
    return [each.to_dict()["orders"] for each in placed.accounts]


@pytest.mark.parametrize(
    ("lots", "date", "sold", "price", "gains", "tolerance"),
    [
        # 26 CFR 1.1012-1(e)(7)(vi)
        (
            [(n, 200, datetime.date(2010, m, 8)) for m, n in enumerate([25, 24, 20, 20], 1)],
            datetime.date(2011, 1, 15),
            40,
            10,
            (15.15, 25.25),
            0.05,
        ),
        # HMRC's helpsheet HS284, example 3, before its selling costs
        (
            [(1000, 4150, datetime.date(2010, 1, 4)), (500, 2130, datetime.date(2012, 1, 4))],
            datetime.date(2020, 1, 15),
            700,
            4.8,
            (0, 429.33),
            0.5,
        ),
    ],
)
def test_published_examples_of_the_average_cost(lots, date, sold, price, gains, tolerance):
    held = account("taxable", 0, {"A": price}, A=lots).changed(date=date)
    asked = capping_a(1 - sold / held.positions[0].shares).changed(tax=RATES | {"lots": "average"})
    placed = placed_for(holding(held), asked)
    assert placed.table.at["A", "shares"] == -sold
    assert placed.gains == pytest.approx(gains, abs=tolerance)


def test_losses_go_first_then_the_sheltered_shares_and_each_account_buys_with_its_own():
    taxable = account("taxable", 0, PRICES, A=[(40, 1e3, OLD), (10, 2e3, OLD)])
    universe = holding(taxable, account("sheltered", 0, PRICES, A=[(50, None, None)]))
    placed = placed_for(universe, capping_a(0.7))
    assert by_account(placed) == [{"A": -10, "D-B": 10}, {"A": -20, "D-B": 20}]
    assert (placed.gains, placed.tax) == ((0, -1_000), 0)


def test_orders_use_the_brokers_symbol_and_one_account_can_be_written_alone():
    first = account("taxable", 0, PRICES, **{"D.B": [(1, 50, OLD)]})
    placed = placed_for(holding(first, account("sheltered", 500, PRICES)), capping_a(1))
    assert by_account(placed) == [{}, {"D.B": 5}] and placed.to_dict()["prices"]["D.B"] == 100
    assert orders_csv(placed).splitlines()[1] == "D.B,buy,5,100.00,500.00,0.00,,Sheltered"
    assert orders_csv(placed, placed.accounts[1]).splitlines()[1] == "D.B,buy,5,100.00,500.00,0.00,"


def test_an_account_raises_its_own_reserve_and_a_bound_that_this_passes_is_named():
    taxable = account("taxable", 0, PRICES, B=[(50, 1e3, OLD)])
    universe = holding(taxable, account("sheltered", 5_000, PRICES), reserve=1_000)
    placed = placed_for(universe, capping_a(1, bounds=[{"criterion": "tax", "max": 0}]))
    assert by_account(placed) == [{"B": -10}, {"D-B": 40}]
    assert [each.cash_left for each in placed.accounts] == [1_000, 1_000]
    assert "The tax on these orders is 120.00, above your bound of 0.00" in " ".join(placed.notes)
    with pytest.raises(InputError, match="What may be sold in Taxable does not cover"):
        placed_for(universe, capping_a(1, no_selling=True))


def test_whole_shares_are_rounded_to_keep_a_bound_on_the_tax():
    universe = holding(account("taxable", 0, PRICES, A=[(100, 0, OLD)]))
    asked = problem("return", bounds=[{"criterion": "tax", "max": 163}]).changed(tax=RATES)
    placed = placed_for(universe, asked)
    assert (by_account(placed), placed.tax) == ([{"A": -10, "D-B": 10}], 150)
    assert placed.limits[0].value == 150 and not placed.notes[1:]


def test_a_newer_price_trades_nothing_that_is_left_alone():
    universe = holding(account("taxable", 0, PRICES, A=[(50, 1e3, OLD)], B=[(50, 1e3, OLD)]))
    assert placed_for(universe, capping_a(1), prices={"A": 120}).count == 0


def test_selling_at_a_loss_is_offered_and_saves_what_was_said():
    lots = {"A": [(100, 0, OLD)], "B": [(10, 3e3, NEW), (10, 0, OLD)], "C": [(10, 1_020, OLD)]}
    universe = holding(account("taxable", 0, PRICES, **lots))
    before = placed_for(universe, capping_a(50 / 130))
    assert (before.tax, before.harvest.assets, before.harvest.saving) == (750, ("B",), 300)
    assert "would cut the tax by 300.00" in " ".join(before.notes)
    after = placed_for(universe, capping_a(50 / 130, sell_losses=["B"]))
    assert (after.tax, after.harvest) == (450, None)
    assert by_account(after) == [{"A": -50, "B": -10, "D-B": 60}]
    with pytest.raises(InputError, match="No taxable account can sell A at a loss"):
        solve(universe, capping_a(1, sell_losses=["A"]))


def test_a_least_order_spares_only_what_closes_a_position():
    universe = holding(account("taxable", 0, PRICES, A=[(2, 0, OLD)], B=[(98, 0, OLD)]))
    assert by_account(placed_for(universe, capping_a(0), min_order=500)) == [{"A": -2}]
    with pytest.raises(InputError, match="The least order is -1"):
        placed_for(universe, capping_a(0), min_order=-1)


def test_rounding_buys_nothing_above_buy_up_to():
    universe = holding(account("sheltered", 1_000, PRICES))
    asked = problem("return", groups=[{"column": "kind", "value": "z", "buy_up_to": 0.38}])
    assert placed_for(universe, asked).table.at["D-B", "shares"] == 3


def test_given_cash_and_shares_still_override_several_accounts():
    first, second = (
        account(kind, 100, PRICES, A=[(5, 9, OLD)]) for kind in ("taxable", "sheltered")
    )
    placed = placed_for(holding(first, second), problem("return"), cash=1_000, holdings={"A": 3})
    assert (placed.to_dict()["orders"], placed.cash_left) == ({"A": -3, "D-B": 13}, 0)

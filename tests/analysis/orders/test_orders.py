import io
import json
from decimal import Decimal
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fuzzyport_core import (
    InfeasibleError,
    InputError,
    Universe,
    load_universe,
    orders,
    preset,
    solve,
)
from fuzzyport_core.account.choices import Choices, Decision
from fuzzyport_core.account.household import Household
from fuzzyport_core.account.position import Position
from fuzzyport_core.analysis.orders.rounding import Book, Ceilings, closest_trades
from tests.support import FAULTS, POSITIONS, meeting_files, problem, random_universe, sample_prices

SILENT = FAULTS.parent / "silent"


def plain_book(cash, prices, shares, lots, *fees):
    every = np.ones(len(prices), dtype=bool)
    return Book(
        np.array([cash]),
        np.zeros(len(prices), int),
        prices,
        shares,
        lots,
        np.eye(len(prices)),
        every,
        every,
        ~every,
        *fees,
    )


@pytest.mark.parametrize("seed", range(40))
def test_orders_match_brute_force(seed):
    rng = np.random.default_rng(seed)
    lots = rng.choice([1.0, 1.0, 5.0], 3)
    prices, shares = (
        np.round(rng.uniform(40, 160, 3) / lots, 2),
        np.floor(rng.choice([0, 0, 1, 2, 2.5], 3) * lots),
    )
    rate, fixed = rng.choice([0, 0.01]), rng.choice([0, 7.5])
    book = plain_book(round(rng.uniform(0, 500), 2), prices, shares, lots, rate, fixed)
    weights = rng.dirichlet(np.ones(3))
    cap = weights.max() if seed % 2 else 1.0

    def judged(traded, cap, idle):
        fees = rate * np.abs(traded) @ prices + fixed * (traded != 0).sum(axis=-1)
        worth, left = (shares + traded) * prices, book.cash[0] - traded @ prices - fees
        allowed = (left >= -1e-9) & (worth >= 0).all(axis=-1)
        allowed &= worth.max(axis=-1) <= cap * (book.wealth - fees) + 1e-9
        allowed &= (traded <= lots * np.ceil(np.maximum(wanted, 0) / lots)).all(axis=-1)
        distance = np.abs(worth - book.wealth * weights).sum(axis=-1) + fees + idle * left
        return np.where(allowed, distance, np.inf)

    wanted = book.wealth * weights / prices - shares
    every = np.array(
        list(
            product(
                *([*np.arange(-3, 45) * lot, -held] for lot, held in zip(lots, shares, strict=True))
            )
        )
    )
    ceilings = Ceilings(np.eye(3, 4), np.full(3, cap), np.zeros(3))
    traded, gap = closest_trades(book, book.wealth * weights, ceilings)
    closest = every[judged(every, 1.0, idle=False).argmin()]
    idle = np.isinf(judged(closest, cap, idle=False))
    assert judged(traded, cap, idle) == pytest.approx(judged(every, cap, idle).min(), abs=2e-3)
    assert gap < 5e-3


def test_cash_can_be_spent_to_the_last_cent_and_no_further():
    def bought(cash):
        book = plain_book(cash, np.array([0.1]), np.zeros(1), np.ones(1))
        return closest_trades(book, np.array([cash]), Ceilings.none(1))[0]

    assert (bought(0.3), bought(0.3 - 1e-9)) == (3, 2)


@st.composite
def meetings(draw):
    """An account with proxy assets, sales and strangers, its rules, and how it is traded."""
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    universe = random_universe(
        int(rng.integers(5)), risk_free_rate=draw(st.sampled_from([None, 0.02]))
    )
    prices = {
        name: round(rng.uniform(5, 700), int(rng.choice([2, 4]))) for name in universe.names[:8]
    }
    size = draw(st.sampled_from([4, 60, 20_000]))
    held = [*rng.choice(universe.names[:8], 3, replace=False), "STAND", "SELL", "LEAVE"]
    positions = [
        Position(
            symbol=str(name),
            shares=round(rng.uniform(1, size), int(rng.choice([0, 3]))),
            price=prices.get(name, 41.37),
        )
        for name in held
    ]
    decisions = [
        Decision(symbol="STAND", treatment="stand_in", asset=str(rng.choice(universe.names[:8]))),
        Decision(symbol="SELL", treatment="sell"),
    ]
    account = Household(
        positions=tuple(positions), cash=round(rng.uniform(0, 400 * size), 2), currency="EUR"
    )
    rules = {
        "max_weight": draw(st.sampled_from([0.2, 0.35])),
        "groups": [{"column": "sector", "value": "Tech", "max": 0.3}] * draw(st.booleans()),
        "keep": [str(name) for name in held[: draw(st.integers(0, 1))]],
        "no_selling": draw(st.booleans()),
    }
    trading = {
        "prices": prices,
        "fee_rate": draw(st.sampled_from([0, 0.002])),
        "fixed_fee": draw(st.sampled_from([0, 4.95])),
        "fractional": draw(st.booleans()),
    }
    return (
        universe.with_account(account, Choices(decisions=tuple(decisions))),
        account,
        rules,
        trading,
    )


@pytest.mark.slow
@settings(max_examples=120)
@given(meetings())
def test_orders_keep_every_promise(meeting):
    universe, account, rules, trading = meeting
    asked = problem("return", "variance", **rules)
    try:
        solution = solve(universe, asked)
    except InfeasibleError:
        assert rules["keep"] or rules["no_selling"]
        return
    placed = orders(universe, asked, solution, **trading)
    table, held = placed.table, {each.symbol: each.shares for each in account.positions}
    traded, before = table["shares"], pd.Series(held).reindex(table.index, fill_value=0)
    assert (traded + before >= 0).all() and "LEAVE" not in table.index
    assert (traded[rules["keep"]] == 0).all() and traded["SELL"] == -held["SELL"]
    assert traded["STAND"] <= 0 and not (rules["no_selling"] and (traded.drop("SELL") < 0).any())
    closed = traded == -before
    in_fractions = (before % 1 != 0) & (traded < 0)
    assert trading["fractional"] or (traded[~closed & ~in_fractions] % 1 == 0).all()
    assert (table["amount"][traded != 0].abs() >= 1).all()
    assert closed[table["target"] == 0].all()

    fees = trading["fee_rate"] * (traded * table["price"]).abs() + trading["fixed_fee"] * (
        traded != 0
    )
    assert account.cash - traded @ table["price"] - fees.sum() >= -1e-7
    paid = sum(Decimal(f"{each:.2f}") for each in (*table["amount"], *table["fee"]))
    assert Decimal(str(placed.cash_left)) == Decimal(str(account.cash)) - paid >= 0

    assets = {each.symbol: each.asset for each in universe.ledger.allocated}
    worth = ((traded + before) * table["price"]).groupby(lambda name: assets.get(name, name)).sum()
    weights = worth / (worth.sum() + placed.cash_left)
    bought = traded.index[traded > 0]
    free = weights.index.difference(rules["keep"]) if not rules["no_selling"] else bought
    assert (weights[free] <= rules["max_weight"] + 1e-9).all()
    tech = weights[universe.assets["sector"][weights.index] == "Tech"].sum()
    if rules["groups"] and tech > 0.3 + 1e-9:
        assert (rules["keep"] or rules["no_selling"]) and "over the ceiling" in " ".join(
            placed.notes
        )


def test_a_small_account_keeps_its_cap_by_leaving_cash():
    table = pd.DataFrame(
        {"expected_return": [0.2, 0.1, 0.05], "last_price": [700, 90, 30]}, list("ABC")
    )
    universe, asked = Universe.from_assets(table), problem("return", max_weight=0.4)
    placed = orders(universe, asked, solve(universe, asked), 1000)
    assert placed.table["shares"].to_dict() == {"B": 4, "C": 7, "A": 0}
    assert (placed.cash_left, placed.table.at["B", "weight"]) == (430, 0.36)
    assert "leave 430.00, or 43% of the money, idle" in placed.notes[-1]


def test_fees_that_take_much_of_a_small_account_are_named():
    table = pd.DataFrame({"expected_return": [0.2, 0.1, 0.05], "last_price": 1}, list("ABC"))
    universe, asked = Universe.from_assets(table), problem("return", max_weight=0.4)
    placed = orders(universe, asked, solve(universe, asked), 300, fixed_fee=20)
    assert "Fees take 60.00, or 20% of the money" in " ".join(placed.notes)


def test_a_fraction_of_a_coin_is_sold_in_part():
    coins = {name: SILENT / f"{name}.csv" for name in ("prices_coin", "coin")}
    universe = load_universe(prices=coins["prices_coin"], holdings=coins["coin"])
    asked = problem("variance")
    traded = orders(universe, asked, solve(universe, asked)).table["shares"]
    assert traded["COIN"] == pytest.approx(-0.0302, abs=3e-4)
    assert (traded.drop("COIN") % 1 == 0).all()


@pytest.mark.parametrize("fractional", [False, True])
def test_no_order_is_for_a_few_cents(fractional):
    table = pd.DataFrame({"expected_return": [0.2, 0.1, 0.0], "last_price": 100}, list("ABC"))
    held = [
        Position(symbol=s, shares=n, price=100) for s, n in [("A", 5.002), ("B", 5), ("C", 3e-4)]
    ]
    universe = Universe.from_assets(table).with_account(Household(positions=held), Choices())
    asked = problem("return", max_weight=0.5002)
    placed = orders(universe, asked, solve(universe, asked), fractional=fractional)
    assert not placed.to_dict()["orders"] and "C: not sold" in " ".join(placed.notes)


def test_a_ceiling_that_no_orders_can_keep_is_named_with_its_figure():
    table = pd.DataFrame(
        {
            "expected_return": [0.2, 0.1],
            "last_price": 100,
            "shares": [5, 0],
            "sector": ["Tech", "Oil"],
        },
        list("AB"),
    )
    universe = Universe.from_assets(table)
    universe = universe.with_account(
        Household(positions=(Position(symbol="A", shares=5, price=100),), cash=500), Choices()
    )
    asked = problem(
        "return", keep=["A"], groups=[{"column": "sector", "value": "Tech", "max": 0.5}]
    )
    placed = orders(universe, asked, solve(universe, asked), prices={"A": 150})
    assert placed.table["shares"].to_dict() == {"B": 5, "A": 0}
    assert "over the ceiling on weight in Tech (60.0% against 50.0%)" in placed.notes[0]


def test_a_margin_loan_is_paid_off():
    universe = random_universe(assets=2).with_account(
        Household(positions=(Position(symbol="A000", shares=100, price=10),), cash=-250), Choices()
    )
    asked = problem("variance")
    solution = solve(universe, asked)
    assert solution.today.weights["Cash"] == pytest.approx(-1 / 3)
    assert 0 <= orders(universe, asked, solution, prices={"A001": 1}).cash_left < 10
    with pytest.raises(InfeasibleError, match="below zero"):
        solve(universe, problem("variance", no_selling=True))


@pytest.mark.parametrize(
    ("price", "currency", "why"), [(1.26, "USD", "another unit"), (120, "EUR", "in USD, not EUR")]
)
def test_a_history_in_another_unit_prices_no_order(sample, price, currency, why):
    universe = sample.with_account(
        Household(positions=(Position(symbol="AAPL", shares=100, price=price),), currency=currency),
        Choices(),
    )
    asked = preset("starter", universe)
    with pytest.raises(InputError, match=why):
        orders(universe, asked, solve(universe, asked))


def test_large_orders_with_both_fees():
    universe, asked = load_universe(assets=FAULTS / "orders_assets.csv"), problem("return")
    placed = orders(universe, asked, solve(universe, asked), 5e6, fee_rate=0.001, fixed_fee=20)
    assert (
        0 <= placed.cash_left < 2500
        and (placed.table["weight"] - placed.table["target"]).abs().max() < 5e-4
    )


def test_the_command_gives_the_meetings_orders(command, tmp_path):
    prices, assets = meeting_files(tmp_path)
    (path := tmp_path / "problem.json").write_text(
        problem("return", "volatility", max_weight=0.2, keep=["AAPL"]).to_json()
    )
    data = ["orders", path, "--prices", *prices, "--assets", assets]
    assert command(*data)[0] == 2
    data += ["--holdings", POSITIONS, "--fixed-fee", 2]
    result = json.loads(command(*data, "--format", "json")[1])
    traded, prices = result["orders"], result["prices"]
    assert result["outside"] == {"VTI": 14_000} and "AAPL" not in traded
    assert (prices["AAPL"], prices["BRK-B"]) == (312.06, 474.48)
    spent = sum(round(count * prices[name], 2) + 2 for name, count in traded.items())
    assert result["cash_left"] == pytest.approx(15_000 - spent, abs=0.011)
    written = pd.read_csv(io.StringIO(command(*data, "--format", "csv")[1]), dtype=str, index_col=0)
    assert (
        set(written["currency"]) == {"USD"} and written["amount"].str.fullmatch(r"\d+\.\d\d").all()
    )
    assert written.index.tolist() == list(result["accounts"][0]["orders"])
    assert written.index.str.replace(".", "-").tolist() == list(traded)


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


def test_orders_warn_of_an_unknown_currency_an_alias_and_a_written_call():
    held = (
        Position(symbol="US0000000011", shares=100, price=15_000),
        Position(symbol="KO", shares=100, price=9_000),
        Position(symbol="KO 260116C70", shares=-1, value=-250, derivative=True),
    )
    decisions = (Decision(symbol="US0000000011", treatment="same", asset="AAPL"),)
    universe = Universe.from_prices(sample_prices()[["AAPL", "KO", "AMD"]] * 100).with_account(
        Household(positions=held, currency="JPY"), Choices(decisions=decisions)
    )
    notes = " ".join(orders(universe, problem("return"), solve(universe, problem("return"))).notes)
    assert "AMD is taken to be in JPY" in notes and "AAPL as US0000000011" in notes
    assert "An option is written on KO" in notes


def test_orders_give_the_brokers_spelling_and_doubt_its_prices_with_the_historys():
    prices = sample_prices()[["AMD", "GE"]].rename(columns={"GE": "BRK-B"})
    held = Household(positions=(Position(symbol="BRK.B", shares=100, price=80),))
    universe, asked = Universe.from_prices(prices).with_account(held, Choices()), problem("return")
    notes = " ".join(orders(universe, asked, solve(universe, asked)).notes)
    assert "BRK-B as BRK.B" in notes and "list of positions, which may be as old" in notes

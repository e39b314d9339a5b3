"""What kind of thing each asset is: typed, or guessed from the best clue."""

import datetime
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fuzzyport_core import InputError, Universe, load_universe, solve
from fuzzyport_core.market.holdings import FundHoldings
from tests.households import household_prices
from tests.support import market_data, problem

FUNDS = {
    "stock_fund": ["SPY", "IWM", "EFA", "EEM", "VNQ"],
    "bond": ["AGG", "SHY", "IEF", "TLT", "LQD", "TIP"],
    "commodity": ["GLD", "DBC"],
}


def with_table(**columns):
    table = pd.DataFrame(columns)
    returns = market_data(assets=len(table))[0] * 0.7
    return Universe.from_returns(returns, assets=table.set_axis(returns.columns))


@pytest.mark.shared_data
@pytest.mark.parametrize("first", ["2011", "2016", "2021"])
@pytest.mark.parametrize("resample", [None, "monthly"])
def test_the_households_assets_by_their_tickers_and_its_bonds_without_them(first, resample):
    prices = household_prices()[first:]
    right = dict.fromkeys(prices, "stock") | {n: kind for kind, own in FUNDS.items() for n in own}
    assert Universe.from_prices(prices, resample=resample).asset_classes.to_dict() == right
    nameless = prices.set_axis([f"X{k}" for k in range(43)], axis=1)
    bonds = Universe.from_prices(nameless, resample=resample).asset_classes == "bond"
    assert set(prices.columns[bonds]) == set(FUNDS["bond"])


@pytest.mark.parametrize(
    ("asset", "name", "kind", "breadth"),
    [
        ("VWCE.DE", None, "stock_fund", "broad"),
        ("XLK", None, "stock_fund", "narrow"),
        ("BTC-USD", None, "crypto", "narrow"),
        ("LongGovt", None, "bond", "broad"),
        ("A", "iShares Core MSCI World UCITS ETF", "stock_fund", "broad"),
        ("A", "VanEck Gold Miners ETF", "stock_fund", "narrow"),
        ("A", "Invesco Physical Gold ETC", "commodity", "narrow"),
        ("A", "Barrick Gold Corp", "stock", "narrow"),
        ("A", "Treasury Wine Estates Ltd", "stock", "narrow"),
        ("A", "Apple Inc 3.25% 2029", "bond", "broad"),
        ("A", "Vanguard LifeStrategy 60% Equity Fund", "mixed_fund", "broad"),
        ("A", "Fidelity Government Money Market Fund", "cash", "broad"),
        ("A", "Xtrackers Eurozone Government Bond", "bond", "broad"),
    ],
)
def test_tickers_and_names(asset, name, kind, breadth):
    found = Universe.from_assets(pd.DataFrame({"name": [name]}, [asset])).classes.table
    assert found.loc[asset, ["class", "breadth"]].tolist() == [kind, breadth]


def by_name_alone(asset, name, **columns):
    table = pd.DataFrame({"name": name} | columns, [asset])
    return Universe.from_assets(table).classes


YEAR = datetime.date.today().year // 5 * 5


@pytest.mark.parametrize(
    ("name", "kind", "stocks"),
    [
        ("VANGUARD TOTAL INTL STOCK ETF", "stock_fund", 1),
        ("INVESCO QQQ TR UNIT SER 1", "stock_fund", 1),
        ("CATERPILLAR INC COM", "stock", 1),
        ("FIDELITY 500 INDEX FUND", "stock_fund", 1),
        (f"FIDELITY FREEDOM INDEX {YEAR + 30} INVESTOR", "mixed_fund", 0.9),
        (f"Vanguard Target Retirement {YEAR - 10} Fund", "mixed_fund", 0.3),
        ("HELD IN MONEY MARKET", "cash", 0),
        ("VANGUARD FTSE ALL-WORLD UCITS ETF", "stock_fund", 1),
        ("ISHARES CORE GLOBAL AGGREGATE BOND UCITS ETF EUR HEDGED", "bond", 0),
        ("SHELL PLC", "stock", 1),
        ("Vanguard Intermediate-Term Tax-Exempt Fund Admiral Shares", "bond", 0),
        ("Vanguard GNMA Fund Admiral Shares", "bond", 0),
        ("Vanguard Wellington Fund Admiral Shares", "mixed_fund", 0.65),
        ("Vanguard LifeStrategy 20% Equity UCITS ETF", "mixed_fund", 0.2),
        ("Vanguard LifeStrategy 100% Equity Fund A Inc", "stock_fund", 1),
        ("Classic 70/30", "mixed_fund", 0.7),
        ("DWS Mischfonds Defensiv", "mixed_fund", 0.3),
        ("iShares iBonds Dec 2030 Term Corporate ETF", "bond", 0),
        ("iShares Russell 2000 ETF", "stock_fund", 1),
        ("iShares Short Treasury Bond ETF", "bond", 0),
        ("ProShares UltraPro Short QQQ", "stock_fund", -3),
        ("Amundi MSCI USA Daily (2x) Leveraged", "stock_fund", 2),
        ("10x Genomics", "stock", 1),
        ("X2", "stock", 1),
    ],
)
def test_the_mix_by_name_alone(name, kind, stocks):
    classes = by_name_alone("A", name)
    assert (classes.table.at["A", "class"], classes.mix.at["A", "stocks"]) == (kind, stocks)
    assert classes.mix.sum(axis=None) == pytest.approx(1)


@pytest.mark.parametrize(
    ("asset", "name", "source"),
    [
        ("TIP", None, "its ticker"),
        ("TIP.US", None, "its ticker"),
        ("AGGH.MI", None, "its ticker"),
        ("TIP.AX", None, "no clue"),
        ("AGG.L", None, "no clue"),
        ("TIP", "Teaminvest Private Group Ltd", "its name"),
    ],
)
def test_a_ticker_counts_only_on_its_own_exchange(asset, name, source):
    row = by_name_alone(asset, name).table.loc[asset]
    assert (row["source"], row["class"] == "bond") == (source, source == "its ticker")


def test_the_best_evidence_gives_the_mix_and_is_named():
    stocks, bonds = (np.random.default_rng(0).normal(size=(2, 120)).T * [0.045, 0.015]).T
    fund = 0.3 * stocks + 0.7 * bonds
    names = ["Typed", "Held", "AOR", "S&P 500 ETF", "Total Bond Fund"]
    returns = pd.DataFrame({"SPY": stocks, "AGG": bonds} | dict.fromkeys(names, fund))
    table = pd.DataFrame({"stock_share": {"Typed": 0.9}})
    held = (FundHoldings(source="Yahoo", mix={"stocks": 0.5, "bonds": 0.4, "cash": 0.1}),)
    universe = Universe.from_returns(returns, 12, assets=table)
    classes = replace(universe, funds={"Typed": held, "Held": held}).classes
    assert classes.mix.loc[names, "stocks"].tolist() == pytest.approx([0.9, 0.5, 0.6, 0.3, 0.3])
    sources = ["the asset table", "Yahoo", "its ticker", "its returns", "its returns"]
    assert classes.mix_source[names].tolist() == sources
    assert set(classes.table.loc[names, "class"]) == {"mixed_fund"}


def test_a_name_gives_way_to_returns_that_belie_it():
    returns = market_data(assets=2)[0].set_axis(["First Savings Bank", "Corporate Travel"], axis=1)
    assert Universe.from_returns(2 * returns).asset_classes.tolist() == ["stock", "stock"]


def test_the_bundled_classes_and_cash():
    universe = load_universe(example="asset_classes", risk_free_rate=0.02)
    assert universe.asset_classes.tolist() == ["stock_fund", "bond", "bond", "cash", "cash"]


def test_a_typed_class_stands_and_groups_take_typed_and_guessed_alike():
    universe = with_table(asset_class=["bond", None, None], name=["Gold", "Some Bond ETF", "X Inc"])
    assert universe.asset_classes.tolist() == ["bond", "bond", "stock"]
    assert universe.classes.table["source"].tolist() == ["the asset table", "its name", "its name"]
    groups = [{"column": "asset_class", "value": v, "max": 0.3} for v in ("bond", "crypto")]
    solution = solve(universe, problem("volatility", groups=groups))
    assert solution.weights.iloc[:2].sum() == pytest.approx(0.3)
    assert [each.label for each in solution.limits] == ["Bonds", "Crypto"]


def test_a_column_of_the_users_own_words_stays_an_ordinary_one():
    universe = with_table(asset_class=["Core", "Core", "Fixed income"])
    core = [{"column": "asset_class", "value": "Core", "max": 0.4}]
    asked = problem("volatility", groups=core).changed(forecast={"name": "rates"})
    assert solve(universe, asked).weights.iloc[:2].sum() == pytest.approx(0.4)
    assert universe.asset_classes.iloc[2] == "bond"
    assert universe.assets["asset_class"].tolist() == ["Core", "Core", "Fixed income"]


@pytest.mark.parametrize(
    ("words", "message"),
    [(["stock", "bond", "spaceship"], "A002 .* 'spaceship'"), ([None, "bnd", None], "mean 'bond'")],
)
def test_an_unknown_class_is_named_where_classes_count(words, message):
    universe = with_table(asset_class=words)
    assert solve(universe, problem("return")).status == "optimal"
    with pytest.raises(InputError, match=message):
        solve(universe, problem("return").changed(forecast={"name": "rates"}))


def test_an_unknown_class_in_a_group_is_refused():
    groups = [{"column": "asset_class", "value": "bnods", "max": 0.3}]
    with pytest.raises(InputError, match="Did you mean 'bond'"):
        solve(with_table(name=["a", "b"]), problem("return", groups=groups))


@pytest.mark.parametrize(
    ("asset", "name", "kind", "length"),
    [
        ("TLT", None, "bond", 1.9),
        ("SHY", None, "bond", 0.25),
        ("TMF", None, "bond", 1.9),
        ("BIL", None, "cash", 0),
        ("A", "Acme Long-Term Treasury ETF", "bond", 1.9),
        ("A", "Acme 20+ Year Treasury Bond ETF", "bond", 1.9),
        ("A", "Acme Euro Govt Bond 1-3yr UCITS ETF", "bond", 0.25),
        ("A", "Acme Short-Term Bond Fund", "bond", 0.25),
        ("A", "Acme Bond Fund", "bond", 1),
        ("A", "Janus Henderson AAA CLO ETF", "bond", 0.1),
        ("A", "Acme Senior Loan ETF", "bond", 0.1),
        ("A", "Acme Floating-Rate Income Fund", "bond", 0.1),
        ("A", "Acme CMBS ETF", "bond", 1),
        ("A", "Acme Securitized Income ETF", "bond", 1),
        ("A", "Acme Mortgage REIT Income ETF", "stock_fund", 1),
        ("A", "Acme Long-Term Equity Fund", "stock_fund", 1),
        ("A", "MBS Holdings Inc", "stock", 1),
    ],
)
def test_a_ticker_or_a_name_tells_bonds_and_their_length(asset, name, kind, length):
    found = Universe.from_assets(pd.DataFrame({"name": [name]}, [asset])).classes.table
    assert found.loc[asset, ["class", "length"]].tolist() == [kind, length]

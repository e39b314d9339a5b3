"""Histories in the investor's currency, checked against the rates package's own converter."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from currency_converter import CurrencyConverter

from fuzzyport_core import InputError, Session, load_universe
from fuzzyport_core.market.currencies.codes import currency_pair
from fuzzyport_core.market.currencies.rates import ecb_rates
from fuzzyport_core.market.dataset import Edit
from fuzzyport_core.notes import currencies
from fuzzyport_core.session.edits import data
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.session.storage.autosave import Autosave
from fuzzyport_core.sources.read import File, read_file
from fuzzyport_core.sources.reading.options import Doubt, ReadOptions
from tests.setups import uploading
from tests.support import SHARED_DATA

DAYS = pd.bdate_range("2025-03-03", "2025-09-30", name="Date")
STEPS = np.random.default_rng(0).normal(0, 0.01, (len(DAYS), 3))
PRICES = pd.DataFrame(100 * np.exp(STEPS.cumsum(0)), DAYS, ["ALFA", "BETA", "GAMA"]).round(2)
LAST = PRICES.iloc[-1]
IN_DOLLARS = "asset,currency\nALFA,USD\nBETA,usd\nGAMA,$\n"


@cache
def converter():
    return CurrencyConverter(fallback_on_missing_rate=False)


def rate(day, source="USD", target="EUR"):
    day = pd.Timestamp(day)
    while day not in ecb_rates().index:
        day -= pd.Timedelta(days=1)
    return converter().convert(1, source, target, day.date())


def rates(days, source="USD", target="EUR"):
    return np.array([rate(day, source, target) for day in days])


def listing(currency, **prices):
    rows = "".join(f"{name},10,{p:.2f},{10 * round(p, 2):.2f}\n" for name, p in prices.items())
    return f"Symbol,Quantity,Price ({currency}),Market Value ({currency})\n{rows}"


def said(universe, kind):
    return any(note.is_a(kind) for note in universe.facts)


@pytest.fixture
def load(tmp_path):
    """Takes tables and texts in place of paths."""

    def written(name, content):
        if isinstance(content, list):
            return [written(f"{name}{i}", each) for i, each in enumerate(content)]
        text = content.to_csv() if isinstance(content, pd.DataFrame) else content
        if not (isinstance(text, str) and "\n" in text):
            return content
        (path := tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        return path

    return lambda **given: load_universe(**{k: written(k, v) for k, v in given.items()})


def test_prices_dividends_and_the_market_are_converted_at_each_days_rate(load):
    universe = load(
        prices=PRICES,
        assets="asset,currency,last_price\nALFA,USD,\nBETA,GBp,200\nGAMA,EUR,\n",
        dividends="date,ticker,dividend\n2025-04-01,ALFA,2\n2025-04-01,BETA,3\n",
        market=PRICES[["ALFA"]].set_axis(["Close (JPY)"], axis=1),
        currency="eur",
    )
    factors = np.c_[rates(DAYS), rates(DAYS, "GBP") / 100, np.ones(len(DAYS))]
    assert np.allclose(universe.prices, PRICES * factors) and universe.currency == "EUR"
    assert np.allclose(universe.market, (PRICES["ALFA"] * rates(DAYS, "JPY")).pct_change()[1:])
    paid = [2 * rate("2025-04-01"), 0.03 * rate("2025-04-01", "GBP"), 0]
    assert np.allclose(universe.dividends.loc["2025-04-01"], paid)
    latest = rate(ecb_rates().index[-1], "GBP")
    assert universe.assets.at["BETA", "last_price"] == pytest.approx(2 * latest)


@pytest.mark.parametrize("rows", ["B", "W-FRI", "BME", "months"])
def test_returns_convert_as_their_prices_do(load, rows):
    prices = PRICES.resample("ME" if rows == "months" else rows).last().loc[: DAYS[-1]]
    expected = prices.mul(rates(prices.index), axis=0).pct_change()[1:]
    returns = prices.pct_change()[1:].to_csv(date_format="%Y-%m" if rows == "months" else None)
    found = load(returns=returns, assets=IN_DOLLARS, currency="EUR").returns
    assert np.allclose(found, expected)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Date,Close,Currency\n2025-01-02,5,GBp\n2025-01-03,6,GBp\n", {"X": "GBX"}),
        ("Datum;Schlusskurs (EUR)\n2025-01-02;5,5\n2025-01-03;6,5\n", {"X": "EUR"}),
        ("Currency in CHF\nDate,Close\n2025-01-02,5\n2025-01-03,6\n", {"X": "CHF"}),
        ("Date,A,B\nCurrency,USD,SEK\n2025-01-02,5,7\n2025-01-03,6,8\n", {"A": "USD", "B": "SEK"}),
        ("Date,A,B\n2025-01-02,€5,£7\n2025-01-03,€6,£8\n", {"A": "EUR", "B": "GBP"}),
        (
            "Date,Symbol,Close,Ccy\n2025-01-02,A,5,USD\n2025-01-02,B,7,NOK\n"
            "2025-01-03,A,6,USD\n2025-01-03,B,8,NOK\n",
            {"A": "USD", "B": "NOK"},
        ),
        ("Date,USD Treasury,World (EUR Hedged),AMD\n2025-01-02,5,7,9\n2025-01-03,6,8,9\n", {}),
    ],
)
def test_what_a_file_says_of_its_currency(content, expected):
    assert read_file(File("X.csv", content.encode())).currencies == expected


def test_the_names_of_exchange_rates():
    for name in ("EURUSD", "eurusd=x", "EUR/USD", "EUR_USD", "USD per EUR", "DEXUSEU"):
        assert currency_pair(name) == ("EUR", "USD")
    assert currency_pair("EUR=X") == ("USD", "EUR")
    assert not any(map(currency_pair, ("BTC-USD", "XAUUSD", "USD", "GOOGLE", "GC=F", "EUREUR")))


@pytest.mark.parametrize("keyword", ["prices", "currency_rates"])
def test_a_file_of_rates_outranks_the_ecb_on_its_days_and_is_never_bought(load, keyword):
    own = pd.DataFrame({"EURUSD=X": 1.25}, DAYS[-20:])
    given = {"prices": [PRICES]}
    given[keyword] = [*given.get(keyword, []), own]
    universe = load(**given, assets=IN_DOLLARS, holdings=listing("EUR", ALFA=LAST["ALFA"] / 1.25))
    assert list(universe.names) == list(PRICES)
    assert np.allclose(universe.prices, PRICES.mul([*rates(DAYS[:-20]), *[0.8] * 20], axis=0))


def test_a_pair_is_an_asset_only_without_an_account(load):
    prices = PRICES.assign(EURUSD=1 / rates(DAYS))
    assert "EURUSD" in load(prices=prices).names
    assert "EURUSD" not in load(prices=prices, cash=1000).names


def test_a_rate_that_is_named_the_other_way_round(load):
    own = pd.DataFrame({"USD/EUR": 1.002 / rates(DAYS)}, DAYS)
    universe = load(prices=PRICES, assets=IN_DOLLARS, currency="EUR", currency_rates=own)
    assert np.allclose(universe.prices, PRICES.mul(rates(DAYS) / 1.002, axis=0))


def test_beyond_the_rates(load):
    def around(day):
        days = pd.bdate_range(day - pd.Timedelta(days=30), periods=50, name="Date")
        prices = PRICES[:50].set_axis(days)
        return prices, load(prices=prices, assets=IN_DOLLARS, currency="EUR")

    first, last = ecb_rates().index[[0, -1]]
    _, early = around(first)
    assert early.prices.index[0] == first and said(early, currencies.days_without_rate)
    prices, late = around(last)
    assert np.allclose(late.prices.iloc[-1], prices.iloc[-1] * rate(last))
    assert said(late, currencies.last_rate_kept)


def test_a_list_that_quotes_a_holding_abroad_tells_the_files_currency(load):
    value = 10 * LAST["ALFA"] * rate(DAYS[-1])
    held = f"Symbol,Currency,Qty,Price,Value in EUR\nALFA,USD,10,{LAST['ALFA']},{value:.2f}\n"
    universe = load(prices=PRICES, holdings=held)
    assert np.allclose(universe.prices, PRICES.mul(rates(DAYS), axis=0))
    assert said(universe, currencies.currency_presumed)
    assert not said(
        load(prices=PRICES, holdings=held, prices_in="USD"), currencies.currency_presumed
    )
    with pytest.raises(Doubt, match="--prices-in"):
        load(prices=PRICES.mul(rates(DAYS), axis=0), holdings=held)


def test_a_price_that_fits_only_after_conversion_is_a_question(load):
    held = listing("EUR", ALFA=LAST["ALFA"] * rate(DAYS[-1]), BETA=LAST["BETA"])
    with pytest.raises(Doubt, match="--prices-in") as asked:
        load(prices=PRICES, holdings=held)
    assert asked.value.choices == ("USD, BETA=EUR", "EUR")
    found = load(prices=PRICES, holdings=held, prices_in=asked.value.choices[0]).prices
    assert np.allclose(found.iloc[-1] / LAST, [rate(DAYS[-1]), 1, rate(DAYS[-1])])
    assert np.allclose(load(prices=PRICES, holdings=held, prices_in="EUR").prices, PRICES)


@pytest.mark.parametrize(("currency", "moves"), [("EUR", [1, 1.01]), ("USD", [1.17, 0.8])])
def test_nothing_is_asked_where_nothing_suggests_another_currency(load, currency, moves):
    universe = load(prices=PRICES, holdings=listing(currency, **(LAST[:2] * moves)))
    assert np.allclose(universe.prices, PRICES)
    assert not said(universe, currencies.currency_unknown)


def test_an_answer_for_one_series_is_checked_and_outlasts_a_new_name(load):
    with pytest.raises(InputError, match="BETTA, which is not in the history"):
        load(prices=PRICES, prices_in="USD, BETTA=EUR")
    setup = uploading(Setup.starting(), File("prices.csv", PRICES.to_csv().encode()))
    answer = ReadOptions(prices_in="USD, BETA=EUR")
    setup = data.on(setup, setup.sources.rereading("prices.csv", options=answer))
    prices = data.renaming(setup, "BETA", "Berlin").universe.prices
    assert np.allclose(prices["Berlin"], PRICES["BETA"] / rates(DAYS))


def test_the_sample_is_converted_and_the_asset_classes_are_not():
    dollars, euros = (load_universe(sample=True, currency=code) for code in ("USD", "EUR"))
    assert np.allclose(
        euros.prices.iloc[-1], dollars.prices.iloc[-1] * rate(euros.prices.index[-1])
    )
    classes = [load_universe(example="asset_classes", currency=code) for code in (None, "EUR")]
    assert classes[0].returns.equals(classes[1].returns)


def test_a_currency_with_no_rates_waits_for_its_file_and_outlasts_a_reload():
    files = {
        "prices.csv": PRICES.to_csv(),
        "assets.csv": "asset,currency\nALFA,TWD\nBETA,EUR\nGAMA,EUR\n",
        "USDTWD.csv": pd.DataFrame({"Rate": 32.0}, DAYS).to_csv(),
    }
    *first, last = (File(name, text.encode()) for name, text in files.items())
    setup = uploading(Setup.starting(), *first)
    (trouble,) = setup.sources.assembly.troubles.values()
    assert "no rates for TWD" in str(trouble)
    saver = Autosave()
    saver.save(Session(uploading(setup, last)))
    setup = data.renaming(Autosave().resume(saver.id).setup, "ALFA", "Taipei")
    assert np.allclose(setup.universe.prices["Taipei"], PRICES["ALFA"] / 32 * rates(DAYS))
    with pytest.raises(InputError, match="no rates for AED"):
        data.editing(setup, [Edit(asset="Taipei", column="currency", value="AED")])


def test_the_asset_tables_shares_and_currency_are_checked(load):
    table = "asset,Expense ratio,Stock share\nALFA,0.2%,60%\nBETA,0.001,0.3\n"
    assert np.allclose(load(assets=table).assets, [[0.002, 0.6], [0.001, 0.3]])
    for column, cell, error in (
        ("expense_ratio", "0.03", "--units"),
        ("expense_ratio", "-1%", "from 0% to 20%"),
        ("stock_share", "160%", "from 0% to 100%"),
        ("currency", "Local", "not a currency"),
    ):
        with pytest.raises(InputError, match=error):
            load(assets=f"asset,{column}\nALFA,{cell}\nBETA,\n")


@pytest.mark.shared_data
def test_apple_in_2025_for_the_european():
    depot = SHARED_DATA.parent / "cases" / "european" / "depot.csv"
    universe = load_universe(prices=SHARED_DATA / "us30" / "prices.csv", holdings=depot)
    assert (1 + universe.returns.loc["2025", "AAPL"]).prod() - 1 == pytest.approx(-0.036, abs=5e-4)
    assert universe.prices["AAPL"].iloc[-1] == pytest.approx(16_080.04 / 60, abs=0.01)

import os
import time

import numpy as np
import pandas as pd
import pytest

from fuzzyport_core import DataSourceError, load_universe, solve
from fuzzyport_core._storage import cache_folder
from fuzzyport_core.forecast import estimates
from fuzzyport_core.market.prices import last_prices
from tests.canned_yahoo import EX_DATE, LISTED, PAYOUT, adjusted, rows_of
from tests.support import SHARED_DATA, problem

pytestmark = pytest.mark.usefixtures("yahoo")
PAGE = '<!DOCTYPE html><html lang="en"><body>Sign in to this network</body></html>'


def fetch(tickers, **options):
    return load_universe(tickers=tickers, start="2023-01-02", end="2024-03-28", **options)


def test_adjusted_prices_dividends_and_the_market():
    universe = fetch("aaa, BBB\nAAA", market="^GSPC")
    closes = LISTED["AAA"][2]
    assert list(universe.names) == ["AAA", "BBB"] and universe.notes == ()
    np.testing.assert_allclose(universe.returns["AAA"], adjusted(closes).pct_change()[1:])
    assert estimates.dividend_yields(universe)[0] == pytest.approx(
        PAYOUT * closes.iloc[0] / closes.iloc[-1]
    )
    assert solve(universe, problem("return", "beta")).status == "optimal"


def test_pence_become_the_base_currency():
    universe = fetch(["AAA", "VOD.L"])
    pence, rate = LISTED["VOD.L"][2], LISTED["GBPUSD=X"][2]
    np.testing.assert_allclose(universe.returns["VOD.L"], (adjusted(pence) * rate).pct_change()[1:])
    assert last_prices(universe).at["VOD.L", "price"] == pytest.approx(
        pence.iloc[-1] / 100 * rate.iloc[-1]
    )
    assert last_prices(fetch("VOD.L"))["price"].item() == pytest.approx(pence.iloc[-1] / 100)


def test_dates_stay_local():
    assert fetch("7203.T").returns.index.tolist() == LISTED["7203.T"][2].index[1:].tolist()


def test_a_bad_symbol_does_not_lose_the_others(yahoo):
    universe = fetch("NOPE AAA ../x?y 7203.T BBB")
    notes = " ".join(universe.notes)
    assert list(universe.names) == ["AAA", "BBB"]
    assert (
        "no prices for NOPE" in notes and "is not a ticker" in notes and "no rate from JPY" in notes
    )
    assert not any("?" in symbol for symbol in yahoo.asked)


@pytest.mark.parametrize(
    ("trouble", "message"),
    [
        (429, "limiting the rate"),
        ("offline", "cannot be reached"),
        (PAGE, "not answering .a web page"),
        *((status, f"not answering .status {status}") for status in (401, 403, 500, 503)),
    ],
)
def test_an_outage_has_its_own_message_and_bounded_retries(yahoo, trouble, message):
    yahoo.troubles["AAA"] = [trouble] * 99
    with pytest.raises(DataSourceError, match=message):
        fetch("AAA BBB VOD.L 7203.T")
    assert set(yahoo.asked) == {"AAA"} and 3 <= len(yahoo.asked) <= 6 and yahoo.requests < 25
    assert list(fetch("BBB AAA").names) == ["BBB"]


@pytest.mark.parametrize("trouble", [429, 500, "offline", PAGE])
def test_a_retry_really_asks_again(yahoo, trouble):
    yahoo.troubles["AAA"] = [trouble] * 2
    assert list(fetch("AAA").names) == ["AAA"]


def test_the_cache_answers_until_it_expires_or_is_damaged(yahoo):
    first = fetch("AAA")
    (stored,) = (cache_folder() / "quotes").iterdir()
    for spoil, asks in (
        (lambda: None, False),
        (lambda: os.utime(stored, (0, 0)), True),
        (lambda: stored.write_text("{"), True),
    ):
        yahoo.asked.clear()
        spoil()
        assert fetch("AAA").returns.equals(first.returns)
        assert bool(yahoo.asked) == asks


@pytest.mark.parametrize(
    "trouble", [503, PAGE, "<html>Will be right back</html>", '{"chart": {"resu', " ", "{}"]
)
def test_cached_tickers_are_used_during_an_outage(yahoo, trouble):
    before = fetch("BBB BRK-B").returns
    os.utime(next((cache_folder() / "quotes").iterdir()), (time.time() - 86_400,) * 2)
    yahoo.troubles = {symbol: [trouble] * 99 for symbol in LISTED}
    during = fetch("AAA BBB BRK-B")
    assert during.returns.equals(before) and "from an earlier fetch" in " ".join(during.notes)


def test_an_unfinished_bar_is_no_close_and_its_cache_ends_with_the_session(yahoo, monkeypatch):
    closes, closing = LISTED["AAA"][2], time.time() + 600
    yahoo.serve("AAA", rows_of(closes), open_until=int(closing))
    assert last_prices(fetch("AAA"))["price"].item() == pytest.approx(closes.iloc[-2])
    monkeypatch.setattr("time.time", lambda: closing + 1)
    assert last_prices(fetch("AAA"))["price"].item() == pytest.approx(closes.iloc[-1])


def test_sectors_names_and_share_classes(yahoo):
    universe = fetch("AAA brk.b APPLE")
    assert universe.assets["sector"].to_dict() == {
        "AAA": "Technology",
        "BRK-B": "Financial Services",
    }
    assert "Did you mean AAA (Apple Orchards)?" in universe.notes[0]


@pytest.mark.parametrize("trouble", [500, "offline", PAGE])
def test_prices_load_when_the_search_fails(yahoo, trouble):
    yahoo.troubles["search"] = [trouble] * 99
    assert list(fetch("AAA NOPE BBB").names) == ["AAA", "BBB"]


def test_fils_are_thousandths(yahoo):
    yahoo.serve("NBK.KW", rows_of(closes := LISTED["VOD.L"][2]), "KWF", "Asia/Kuwait")
    universe = fetch("NBK.KW")
    assert (universe.currency, last_prices(universe)["price"].item()) == (
        "KWD",
        pytest.approx(closes.iloc[-1] / 1000),
    )


def test_a_dividend_in_another_currency(yahoo):
    pence, rate = LISTED["VOD.L"][2], LISTED["GBPUSD=X"][2]
    rows = rows_of(pence).assign(**{"Adj Close": pence})
    yahoo.serve(
        "VOD.L",
        rows.assign(Dividends=rows["Dividends"] / 100 * rate),
        "GBp",
        "Europe/London",
        paid_in="USD",
    )
    universe = fetch("VOD.L")
    assert estimates.dividend_yields(universe)[0] == pytest.approx(
        PAYOUT * pence.iloc[0] / pence.iloc[-1]
    )
    np.testing.assert_allclose(
        universe.returns["VOD.L"], adjusted(pence).pct_change()[1:], atol=1e-12
    )


def spoilt(fault):
    """A fund that pays 2% and, in some of these, a gain of 10%, with its right returns."""
    gain = 0.1 * ("gain" in fault)
    closes = LISTED["AAA"][2] * np.where(LISTED["AAA"][2].index < EX_DATE, 1, 0.98 - gain)
    before, on = closes.shift()[EX_DATE], closes.index == EX_DATE
    stated, booked = {
        "no adjustment": (0.02, 0),
        "adjustment 100 times too small": (0.02, 0.0002),
        "dividend 100 times too large": (2.0, 2.0),
        "dividend 100 times too small": (0.0002, 0.02),
        "gain counted twice": (0.12, 0.22),
        "gain counted once": (0.02, 0.12),
    }[fault]

    def adjusted_by(share):
        return closes * np.where(closes.index < EX_DATE, 1 - share, 1)

    rows = {
        "Close": closes,
        "Adj Close": adjusted_by(booked),
        "Dividends": on * stated * before,
        "Capital Gains": on * gain * before,
    }
    return (
        pd.DataFrame(rows),
        adjusted_by(0.02 + gain).pct_change()[1:],
        0.02 * before / closes.iloc[-1],
    )


@pytest.mark.parametrize(
    "fault",
    [
        "no adjustment",
        "adjustment 100 times too small",
        "dividend 100 times too large",
        "dividend 100 times too small",
        "gain counted twice",
        "gain counted once",
    ],
)
def test_repairs(yahoo, fault):
    rows, returns, income = spoilt(fault)
    yahoo.serve("FUND", rows)
    universe = fetch("FUND")
    np.testing.assert_allclose(universe.returns["FUND"], returns, atol=1e-12)
    assert estimates.dividend_yields(universe)[0] == pytest.approx(income)
    assert any("repaired" in note for note in universe.notes) == (fault != "gain counted once")


@pytest.mark.shared_data
@pytest.mark.parametrize(
    ("file", "currency", "zone"),
    [
        ("JENYX-1d-cg-double-count", "USD", "America/New_York"),
        ("SERE-L-1d-bad-div", "GBp", "Europe/London"),
        ("1398-HK-1d-bad-div", "HKD", "Asia/Hong_Kong"),
        ("AET-L-1d-100x-error", "GBp", "Europe/London"),
        ("CALM-1d-no-bad-divs", "USD", "America/New_York"),
    ],
)
def test_yahoos_real_faults(yahoo, file, currency, zone):
    def rows(name):
        table = pd.read_csv(SHARED_DATA / "yahoo" / f"{name}.csv", index_col=0)
        return table.set_axis(pd.to_datetime(table.index.str[:10])).sort_index()

    sound = file.startswith("CALM")
    yahoo.serve("X", rows(file), currency, zone)
    universe = load_universe(tickers="X", start="2021-01-01", end="2026-02-01")
    right = rows(file if sound else f"{file}-fixed")["Adj Close"].dropna().pct_change()[1:]
    assert 252 * universe.returns["X"].mean() == pytest.approx(
        252 * right.mean(), abs=1e-12 if sound else 0.01
    )
    assert any("repaired" in note for note in universe.notes) != sound
    assert not file.startswith("JENYX") or estimates.dividend_yields(universe)[0] < 0.01

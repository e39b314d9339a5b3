import os

import numpy as np
import pytest

from fuzzyport_core import DataSourceError, load_universe, solve
from fuzzyport_core._storage import cache_folder
from fuzzyport_core.forecast import estimates
from fuzzyport_core.market.prices import last_prices
from tests.canned_yahoo import LISTED, PAYOUT, adjusted
from tests.support import problem

pytestmark = pytest.mark.usefixtures("yahoo")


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
    ("trouble", "message"), [(429, "limiting the rate"), ("offline", "cannot be reached")]
)
def test_an_outage_has_its_own_message_and_bounded_retries(yahoo, trouble, message):
    yahoo.troubles["AAA"] = [trouble] * 99
    with pytest.raises(DataSourceError, match=message):
        fetch("AAA BBB")
    assert set(yahoo.asked) == {"AAA"} and 3 <= len(yahoo.asked) <= 6
    assert list(fetch("BBB AAA").names) == ["BBB"]


@pytest.mark.parametrize("trouble", [429, 500, "offline"])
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

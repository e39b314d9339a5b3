"""A zero may be a day without trading, a total loss, padding, or a true return."""

import numpy as np
import pandas as pd
import pytest

from fuzzyport_core import InputError, Universe, load_universe
from fuzzyport_core.market.prices import last_prices
from tests.sources.reading.support import read
from tests.support import FAULTS

DAYS = pd.bdate_range("2024-01-01", periods=6)


def frame(a, b=(20, 21, 22, 21, 23, 24)):
    return pd.DataFrame({"A": a, "B": b}, DAYS, dtype=float)


def test_a_download_with_days_of_suspension():
    path = FAULTS.parent / "silent" / "600998.csv"
    universe = load_universe(prices=path)
    prices = universe.prices.iloc[:, 0]
    assert (prices.count(), prices.iloc[0], prices.iloc[-1]) == (27, 40.99, 40.85)
    assert universe.returns.at["2025-03-18", prices.name] == pytest.approx(39.4 / 37.92 - 1)
    assert sum("days without trading" in note for note in universe.notes) == 1
    assert len(read(path.read_bytes()).values) == 27


@pytest.mark.parametrize(
    "prices",
    [
        frame([10, 11, 0, 0, 12, 13]),
        frame([0, 0, 10, 11, 12, 13]),
        frame([10, 11, 12, 13, 12, 0], [20, 21, 22, 21, 23, 0]),
    ],
)
def test_days_without_trading_are_as_empty_cells(prices):
    empty = Universe.from_prices(prices.replace(0, np.nan))
    universe = Universe.from_prices(prices, closes=prices)
    assert universe.returns.equals(empty.returns) and "Prices of zero in A" in universe.notes[0]
    assert last_prices(universe)["price"].equals(last_prices(empty)["price"])


def test_a_zero_in_the_market():
    both = frame([10, 11, 0, 12, 12.5, 13])
    universe = Universe.from_prices(both[["B"]], market=both["A"])
    assert universe.market.iloc[1] == pytest.approx(12 / 11 - 1)


def test_a_zero_is_not_a_days_last_price():
    rows = (f"{day.date()} 10:00,10\n{day.date()} 11:00,11\n{day.date()} 12:00,0\n" for day in DAYS)
    assert read("Date,Close\n" + "".join(rows)).values.iloc[:-1, 0].tolist() == [11] * 5


@pytest.mark.parametrize("names", [["A"], ["A", "B"]])
def test_zeros_at_the_end_could_be_a_total_loss(tmp_path, names):
    frame([10, 0, 11, 12, 0, 0])[names].to_csv(path := tmp_path / "prices.csv", index_label="Date")
    with pytest.raises(InputError, match=r"A is 0 from 2024-01-05 .* total loss"):
        load_universe(prices=path)
    assert load_universe(prices=path, end="2024-01-04").prices["A"].count() == 3


@pytest.mark.parametrize("figures", [[0] * 6, [0, 0, 0.5, 0, 0, 0.5], [0.1, 0, -0.1, 0.1, 0, 0.1]])
def test_figures_that_are_no_prices_are_still_refused(figures):
    with pytest.raises(InputError, match="must be above zero"):
        Universe.from_prices(frame(figures))


def test_zero_returns_are_kept_and_only_padding_is_named():
    months = pd.date_range("2015-01-31", periods=60, freq="ME")
    moves = np.random.default_rng(0).normal(0.005, 0.04, (60, 2))
    returns = pd.DataFrame(moves, months, ["Young", "Rounded"]).round({"Rounded": 2})
    returns["Bills"] = [0.0] * 30 + [0.001] * 29 + [-0.0001]
    returns.iloc[:12, 0] = 0
    universe = Universe.from_returns(returns)
    np.testing.assert_array_equal(universe.returns, returns)
    (note,) = (note for note in universe.notes if "exactly zero" in note)
    assert "of Young (12 rows from 2015-01-31) are" in note

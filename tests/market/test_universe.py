"""Making one universe of many series, and what is reported on the way."""

import numpy as np
import pandas as pd
import pytest

from fuzzyport_core import InputError, Universe, load_universe, solve
from fuzzyport_core.session.reporting.templates import TEMPLATES
from tests.support import problem, sample_prices

PRICES = sample_prices().loc["2018":"2021", ["AAPL", "KO", "XOM"]]


def noted(universe, *pieces):
    return any(all(piece in note for piece in pieces) for note in universe.notes)


def test_clean_data_has_nothing_to_report_in_either_order():
    universe = Universe.from_prices(PRICES[::-1])
    assert (universe.notes, universe.periods_per_year) == ((), 252)
    np.testing.assert_allclose(universe.returns, PRICES.pct_change()[1:])


@pytest.mark.parametrize(
    ("rule", "periods"), [("D", 365), ("B", 252), ("W", 52), ("ME", 12), ("QE", 4), ("YE", 1)]
)
def test_the_frequency_is_inferred(rule, periods):
    assert Universe.from_prices(PRICES.resample(rule).last().ffill()).periods_per_year == periods


@pytest.mark.parametrize(("resample", "rule"), [("weekly", "W"), ("monthly", "ME")])
def test_prices_and_returns_resample_alike(resample, rule):
    expected = PRICES.resample(rule).last().pct_change()[1:]
    np.testing.assert_allclose(Universe.from_prices(PRICES, resample=resample).returns, expected)
    compounded = Universe.from_returns(PRICES.pct_change()[1:], resample=resample).returns
    np.testing.assert_allclose(compounded[-len(expected) :], expected, atol=1e-14)


def test_an_incomplete_month_is_left_out():
    universe = Universe.from_prices(PRICES[:"2021-12-08"], resample="monthly")
    assert str(universe.returns.index[-1].date()) == "2021-11-30"
    assert noted(universe, "incomplete month")


def test_daily_and_monthly_series_meet_at_monthly():
    monthly = PRICES["KO"].resample("MS").last()
    universe = Universe.from_prices(pd.concat([PRICES["AAPL"], monthly], axis=1, sort=True))
    np.testing.assert_allclose(
        universe.returns, PRICES[["AAPL", "KO"]].resample("ME").last().pct_change()[1:]
    )
    assert universe.periods_per_year == 12 and noted(universe, "KO is monthly")


def test_different_calendars_invent_no_return_and_lose_none():
    holidays = PRICES.copy()
    holidays.iloc[5:-1:9, 1] = np.nan
    universe = Universe.from_prices(holidays)
    np.testing.assert_allclose((1 + universe.returns).prod(), PRICES.iloc[-1] / PRICES.iloc[0])
    assert noted(universe, "Gaps in KO (112)")
    yearly = universe.periods_per_year * universe.returns["AAPL"].mean()
    assert yearly == pytest.approx(252 * PRICES["AAPL"].pct_change().mean(), rel=0.01)


def test_a_late_listing_is_named_with_its_cost():
    late = PRICES.assign(KO=PRICES["KO"][900:])
    assert noted(Universe.from_prices(late), "KO starts late", "900 of 1,008 rows", "Leave it out")


def test_oddities_are_named():
    split = PRICES.assign(KO=PRICES["KO"] / np.where(PRICES.index >= "2019-06-03", 2, 1), Flat=5.0)
    assert noted(Universe.from_prices(split), "unadjusted split", "KO", "2019-06-03")
    assert noted(Universe.from_prices(split), "Flat is constant")
    assert noted(Universe.from_returns(PRICES), "AAPL", "like prices or a yield series")
    assert noted(Universe.from_prices(pd.concat([PRICES, PRICES[:2]])), "duplicate dates")
    assert noted(
        Universe.from_prices(PRICES.drop(PRICES.loc["2019-02":"2019-04"].index)),
        "gap",
        "2019-01-31",
    )


def test_too_little_history_for_a_goal_reaches_the_result():
    solution = solve(
        Universe.from_prices(PRICES[-300:]), problem({"criterion": "return", "months": 36}, "mad")
    )
    assert any(
        "too little history for 'Return (last 36 months)'" in note for note in solution.notes
    )


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Universe.from_prices(PRICES.pct_change()), "a price must be above zero"),
        (lambda: Universe.from_returns(100 * PRICES.pct_change()), "divide by 100"),
        (lambda: Universe.from_prices(PRICES.reset_index()), "dates belong in the index"),
        (
            lambda: Universe.from_prices(
                PRICES.assign(KO=PRICES["KO"][:9], XOM=PRICES["XOM"][-9:])
            ),
            "do not overlap",
        ),
        (
            lambda: Universe.from_prices(PRICES, assets=pd.DataFrame({"beta": 1}, ["APPL", "KO"])),
            "Did you mean 'AAPL'",
        ),
        (
            lambda: Universe.from_prices(PRICES.resample("ME").last(), resample="weekly"),
            "cannot be made weekly",
        ),
        (lambda: Universe.from_prices(PRICES, periods_per_year=0), "positive number"),
    ],
)
def test_bad_data_is_refused(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_files_by_asset_with_a_market_and_a_selection(tmp_path):
    for name in PRICES:
        PRICES[name].rename("Adj Close").to_csv(tmp_path / f"{name}.csv")
    universe = load_universe(
        prices=sorted(tmp_path.glob("*.csv")), market="XOM", start="2020-01-01", leave_out="KO"
    )
    expected = PRICES["2020":].pct_change()[1:]
    assert list(universe.names) == ["AAPL"]
    np.testing.assert_allclose(universe.returns["AAPL"], expected["AAPL"])
    np.testing.assert_allclose(universe.market, expected["XOM"])


def test_two_files_that_disagree_about_an_asset_are_refused(tmp_path):
    PRICES["KO"].rename("Close").to_csv(tmp_path / "prices.csv")
    PRICES["XOM"].rename("Close").to_csv(tmp_path / "prices (1).csv")
    with pytest.raises(InputError, match="name each file after its asset"):
        load_universe(prices=sorted(tmp_path.glob("*.csv")))


def test_the_templates_work_together(tmp_path):
    files = {name.removesuffix(".csv"): tmp_path / name for name in TEMPLATES}
    for path in files.values():
        path.write_text(TEMPLATES[path.name])
    given = {key: files[key] for key in ("prices", "dividends", "market")}
    universe = load_universe(**given, assets=[files["assets"], files["holdings"]])
    weights = solve(universe, problem("turnover")).weights
    assert weights["Fund A"] == pytest.approx(120 * 105.4 / (120 * 105.4 + 300 * 50.95), abs=1e-6)
    assert solve(universe, problem("return", "beta", "dividend_yield")).status == "optimal"
    np.testing.assert_allclose(
        load_universe(returns=files["returns"]).returns, universe.returns, atol=5e-4
    )


def test_holdings_by_long_name_with_an_asset_that_is_not_on_offer(tmp_path):
    PRICES.to_csv(tmp_path / "prices.csv")
    (tmp_path / "held.csv").write_text("Name,Ticker,Shares\nApple,AAPL,3\nTesla,TSLA,9\n")
    universe = load_universe(prices=tmp_path / "prices.csv", assets=tmp_path / "held.csv")
    assert universe.assets.loc["AAPL", ["name", "shares"]].tolist() == ["Apple", 3]
    assert noted(universe, "TSLA", "not used")


@pytest.mark.parametrize(
    ("given", "asked", "note"),
    [
        (
            {"covariance": PRICES.pct_change().corr()},
            problem("variance"),
            "not a correlation table",
        ),
        ({"covariance": PRICES.pct_change().cov()}, problem("variance"), "must be yearly"),
        (
            {"assets": pd.DataFrame({"Max Wieght": 0.5}, ["KO"])},
            problem("return"),
            "meant 'max_weight'",
        ),
        (
            {"assets": pd.DataFrame({"current_weight": 0.5}, ["KO"])},
            problem("turnover"),
            "add up to 50%",
        ),
        ({}, problem({"criterion": "cvar", "level": 0.05}), "set its level to 95%"),
        ({}, problem("return", bounds=[{"criterion": "volatility", "max": 18}]), "write 0.18"),
    ],
)
def test_likely_slips_are_pointed_out(given, asked, note):
    assert note in " ".join(solve(Universe.from_prices(PRICES, **given), asked).notes)

import sys

import numpy as np
import pandas as pd
import pytest

from fuzzyport_core import Universe, solve
from fuzzyport_core._text import satisfied
from tests.browser.dashboard import HOPED_RETURN, Dashboard, serving
from tests.support import first_problem, sample_prices

pytestmark = [pytest.mark.browser, pytest.mark.slow]
OUR_LINKS = "[data-testid=stPageLink-NavLink]"
PRICES = sample_prices().loc["2020":, ["AAPL", "KO", "XOM", "PG"]]


def test_per_ticker_files_give_a_portfolio_and_a_broken_one_loses_nothing(dashboard, tmp_path):
    for name in PRICES:
        bars = PRICES[name][::-1].to_frame("Schlusskurs").rename_axis("Datum")
        bars.to_csv(tmp_path / f"{name}_history.csv", sep=";", decimal=",", date_format="%d.%m.%Y")
    dashboard.go("Data")
    dashboard.upload(*tmp_path.glob("*.csv"))
    assert "4 assets over 753 days" in dashboard.text
    dashboard.go("Portfolio")
    universe = Universe.from_prices(PRICES)
    hoped = dashboard.nudge(HOPED_RETURN, -10)
    expected = solve(universe, first_problem(universe).with_goal(0, aspiration=hoped / 100))
    assert dashboard.score == satisfied(expected.score)

    (broken := tmp_path / "broken.csv").write_text("Date,Close\n2020-01-13,5\n2020-01-14,oops\n")
    dashboard.go("Data")
    dashboard.upload(broken)
    assert "'oops' in line 3" in dashboard.text and "Not in use" in dashboard.text
    dashboard.go("Portfolio")
    assert dashboard.score == satisfied(expected.score)


def test_a_doubt_is_settled_on_the_page_and_a_late_listing_left_out(dashboard, tmp_path):
    monthly = PRICES.resample("MS").last()[:12].assign(KO=lambda table: table["KO"][6:])
    monthly.to_csv(tmp_path / "prices.csv", date_format="%d/%m/%Y")
    dashboard.go("Data")
    dashboard.upload(tmp_path / "prices.csv")
    assert "The order of day and month" in dashboard.text
    dashboard.choose("Order of dates", "Day, month")
    assert "4 assets over 5 months" in dashboard.text
    dashboard.click("Leave out KO")
    assert "3 assets over 11 months" in dashboard.text


def test_names_stay_text(dashboard, tmp_path):
    names = ["=1+1", "![x](/x.png)", "A$/US$ :red[b] www.a.bc", "<a href='/y'>z</a>"]
    hostile = PRICES.set_axis(names, axis=1)
    hostile.iloc[[20, 30, 40, 50], :] = hostile.iloc[[20, 30, 40, 50], :].mask(np.eye(4) > 0)
    hostile.to_csv(tmp_path / "prices.csv")
    dashboard.go("Data")
    dashboard.upload(tmp_path / "prices.csv")
    main = dashboard.page.get_by_test_id("stMain")
    # Portfolio names assets only in its chart, which cuts them short.
    for page, length in (("Trade-offs", None), ("Data", None), ("Portfolio", 10)):
        dashboard.go(page)
        assert [name for name in names if name[:length] not in dashboard.text] == []
        assert (
            main.locator(
                f"img:not(.membership img), a[href]:not({OUR_LINKS}), svg a, .katex"
            ).count()
            == 0
        )
    assert "\n'=1+1," in dashboard.download("Allocation (CSV)").read_text()


def test_editing_a_triangle_changes_the_plot(dashboard):
    dashboard.choose("Model", "Fuzzy random")
    dashboard.go("Data")
    dashboard.click("Fuzzy triangles", role="tab")
    dashboard.edit_cell(row=0, right=1, value="-20")
    assert dashboard.traces("triangles")[0]["x"][0] == pytest.approx(-20)
    dashboard.edit_cell(row=0, right=1, value="90")
    assert "must run from low through mean to high" in dashboard.text
    assert dashboard.traces("triangles")[0]["x"][0] == pytest.approx(-20)


def test_a_view_typed_into_the_asset_table_and_a_price_typed_for_orders(dashboard):
    dashboard.click("Typical rates")
    dashboard.choose("Expected returns come from", "History")
    dashboard.go("Data")
    dashboard.click("Asset table", role="tab")
    dashboard.edit_cell(row=4, right=9, value="90")
    dashboard.go("Export")
    dashboard.type("Cash to invest (USD)", 10_000)
    dashboard.unfold("Fees, cash and prices")
    dashboard.edit_cell(row=0, right=1, value="50")
    placed = pd.read_csv(dashboard.download("Download orders"), index_col=0)
    assert placed.loc["GE", ["shares", "price"]].tolist() == [40, 50]


def test_tickers_are_found_by_name_and_fetched_with_their_sectors(browser, tmp_path):
    with serving(tmp_path, command=(sys.executable, "-m", "tests.canned_yahoo")) as address:
        dashboard = Dashboard(browser, f"{address}/data")
        dashboard.click("Tickers", role="tab")
        for name, found in (("Apple", "Apple Orchards"), ("BRK.B", "BRK-B")):
            dashboard.type("Find a symbol by name", name)
            dashboard.click(found)
        assert dashboard.page.get_by_label("Yahoo symbols").input_value() == "AAA BRK-B"
        dashboard.page.get_by_label("Yahoo symbols").fill("AAA BRK-B BBB")
        dashboard.click("Fetch prices")
        dashboard.page.get_by_text("3 assets over").wait_for()
        dashboard.page.reload()
        dashboard.settle()
        assert "dividends of 3 tickers" in dashboard.text
        dashboard.go("Portfolio")
        dashboard.unfold("Constraints")
        dashboard.choose("Add a group limit", "Sector: Technology")
        assert "the ceiling on weight in Technology" in dashboard.text
        dashboard.page.context.close()


def test_undated_rows_are_asked_about_and_an_index_is_offered_as_the_market(dashboard, tmp_path):
    weekly = PRICES[::5].rename(columns={"PG": "Index"})
    weekly.set_axis([f"T{k + 1}" for k in range(len(weekly))]).to_csv(tmp_path / "prices.csv")
    dashboard.go("Data")
    dashboard.upload(tmp_path / "prices.csv")
    dashboard.click("Use Index as the market")
    dashboard.go("Evidence")
    assert "Run the backtest" not in dashboard.text
    dashboard.click("A week")
    assert dashboard.page.get_by_label("Fit on (weeks)").input_value() == "75"

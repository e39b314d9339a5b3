import pandas as pd
import pytest

from fuzzyport_core import backtest
from tests.support import first_problem, sample_prices

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def test_a_backtest_and_orders_for_25000(dashboard, sample):
    dashboard.go("Evidence")
    dashboard.click("Run the backtest")
    expected = backtest(sample, first_problem(sample), 756, 63)
    own, *benchmarks = dashboard.traces("wealth")
    assert own["y"][-1] == pytest.approx(100 * (1 + expected.returns["portfolio"]).prod())
    assert [trace["name"] for trace in benchmarks] == ["Equal weight", "Least variance", "Market"]
    assert "flatters" in dashboard.text

    dashboard.go("Export")
    dashboard.type("Cash to invest (USD)", 25_000)
    placed = pd.read_csv(dashboard.download("Download orders"), index_col=0)
    cost = placed["shares"] * sample_prices().iloc[-1][placed.index]
    assert (cost - placed["amount"]).abs().max() < 0.0051
    left = 25_000 - placed["amount"].sum()
    assert placed["shares"].dtype == int and set(placed["action"]) == {"buy"}
    assert 0 <= left < 600 and f"{left:,.2f}" in dashboard.text


def test_long_work_can_be_stopped(dashboard):
    dashboard.go("Evidence")
    dashboard.click("Stability", role="tab")
    dashboard.type("Resampled histories", 2000)
    dashboard.page.get_by_role("button", name="Test the stability").click()
    dashboard.page.get_by_text("of 2000").wait_for()
    dashboard.page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
    dashboard.page.get_by_role("button", name="Test the stability").wait_for()
    dashboard.settle()
    assert "typical resampled history" not in dashboard.text

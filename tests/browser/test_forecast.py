import numpy as np
import pytest

from fuzzyport_core import Problem, expected_returns, solve
from fuzzyport_core._text import satisfied
from tests.support import sample_prices

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def test_a_view_moves_the_forecast_and_outlasts_a_reload(dashboard, sample):
    assert "Expected a year" in dashboard.figures and "Typical rates" in dashboard.text
    dashboard.unfold("Your views")
    for label, option in (("Your view", "Health Care"), ("Claim", "will beat Energy by")):
        dashboard.offered(label, option).click()
    dashboard.page.get_by_label("% a year", exact=True).fill("6")
    dashboard.click("Add the view")
    assert dashboard.nudge("Health Care will beat Energy by 6 points", 20) == 70
    moved = dashboard.traces("forecast-chart")[-1]
    dashboard.reload()
    score = dashboard.score
    dashboard.go("Export")
    dashboard.click("Other files", role="tab")
    asked = Problem.from_json(dashboard.download("Problem file").read_bytes())
    assert (asked.forecast.name, asked.forecast.views[0].confidence) == ("rates", 0.7)
    assert score == satisfied(solve(sample, asked).score)
    assert moved["x"] == pytest.approx(expected_returns(sample, asked)[moved["y"]].tolist())
    dashboard.go("Evidence")
    dashboard.click("Did the promises hold?", role="tab")
    assert "rates with views promised" in dashboard.text and "history promised" in dashboard.text


def test_a_young_fund_borrows_its_early_returns(dashboard, tmp_path):
    prices = sample_prices()[["KO", "PEP", "MSFT", "XOM"]].copy()
    prices.loc[:"2020-12-31", "PEP"] = np.nan
    prices.to_csv(tmp_path / "prices.csv")
    dashboard.go("Data")
    dashboard.upload(tmp_path / "prices.csv")
    dashboard.choose("Early returns of PEP", "KO")
    assert f"4 assets over {len(prices) - 1:,} days" in dashboard.text
    dashboard.go("Portfolio")
    assert "the history of PEP is borrowed from KO" in dashboard.text

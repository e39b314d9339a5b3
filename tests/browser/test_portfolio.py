import json
import math
import os
import subprocess
import sys
import sysconfig
import zipfile

import pandas as pd
import pytest

from fuzzyport_core import expected_returns, solve
from fuzzyport_core.model.presets import PRESETS
from tests.browser.dashboard import Dashboard, serving
from tests.support import ROOT, first_problem

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def test_a_newcomer_moves_the_hoped_for_return_and_downloads_the_allocation(dashboard, sample):
    assert "demonstration data that ends in 2022" in dashboard.text
    before = dashboard.traces("pie")[0]["values"]
    hoped = dashboard.nudge("Hoped for", -40)
    expected = solve(sample, first_problem(sample).with_goal(0, aspiration=hoped / 100))
    assert dashboard.score == f"{expected.score:.1%}"

    weights = pd.read_csv(dashboard.download("Download allocation"), index_col=0)["weight"]
    assert weights.sum() == pytest.approx(1, abs=1e-12)
    assert weights.to_dict() == pytest.approx(expected.weights[lambda w: w > 0].to_dict(), abs=1e-6)
    pie = dashboard.traces("pie")[0]
    assert pie["values"] != before
    assert pie["values"] == pytest.approx(weights[pie["labels"]].tolist(), abs=1e-6)
    labels, markers = dashboard.traces("memberships")[-2:]
    yearly = expected_returns(sample, first_problem(sample))[weights.index] @ weights
    assert f"{hoped}%<br>hoped for" in labels["text"]
    assert markers["hovertext"][0] == f"Your portfolio: {yearly:.1%} a year"

    dashboard.go("Data")
    dashboard.go("Portfolio")
    assert dashboard.position("Hoped for") == hoped


def test_quick_moves_of_one_slider_leave_the_others_automatic(dashboard):
    dashboard.choose("Model", "Fuzzy random")
    dashboard.slider("Possibility δ").focus()
    for pause in (230, 260, 300) * 6:
        dashboard.page.keyboard.press("ArrowLeft")
        dashboard.page.wait_for_timeout(pause)
    dashboard.settle()
    dashboard.go("Export")
    goals = json.loads(dashboard.download("Problem file").read_bytes())["goals"]
    assert goals[0]["delta"] < 0.7
    assert [goal.keys() & {"aspiration", "limit"} for goal in goals] == [set(), set()]


def test_bad_input_is_explained_and_loses_nothing(dashboard):
    hoped, score = dashboard.nudge("Hoped for", -5), dashboard.score
    dashboard.unfold("Constraints")
    dashboard.type("Most per asset (%)", 2)
    assert "18 assets capped at 2% add up to only 36%" in dashboard.text
    assert (dashboard.position("Hoped for"), dashboard.score) == (hoped, score)


def test_every_model_solves_and_fits_the_screen(dashboard):
    for model in reversed(PRESETS.values()):
        dashboard.choose("Model", model.label)
        assert model.description in dashboard.text
        assert len(dashboard.traces("memberships")[-1]["x"]) == len(model.goals)
        box = dashboard.page.get_by_role("button", name="Download allocation").bounding_box()
        assert box["y"] + box["height"] < 900


def test_the_wheel_runs_from_any_directory(browser, tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
    )
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    # Without the site module, the checkout's editable install cannot stand in for the wheel.
    path = os.pathsep.join([str(tmp_path / "site"), sysconfig.get_path("purelib")])
    command = (sys.executable, "-S", "-m", "fuzzyport_core")
    with serving(tmp_path, command=command, PYTHONPATH=path) as address:
        dashboard = Dashboard(browser, f"{address}/data", scheme="dark")
        assert len(dashboard.traces("growth")) == 18
        colour = dashboard.page.get_by_test_id("stApp").evaluate(
            "e => getComputedStyle(e).backgroundColor"
        )
        assert colour == "rgb(17, 24, 29)"
        dashboard.page.context.close()


def test_bending_a_curve_moves_the_plot_and_the_portfolio(dashboard, sample):
    before = dashboard.traces("pie")[0]["values"]
    dashboard.click("Options Return")
    dashboard.choose("How satisfaction grows", "The first gains")
    with dashboard.rerunning():
        dashboard.page.keyboard.press("Escape")
        dashboard.page.get_by_role("heading", name="Your goals").click()
    assert dashboard.nudge("Bend of the curve", 4) == 4
    curve = {"name": "exponential", "bend": 4}
    expected = solve(sample, first_problem(sample).with_goal(0, curve=curve))
    assert dashboard.score == f"{expected.score:.1%}"
    pie = dashboard.traces("pie")[0]
    assert pie["values"] != before
    assert pie["values"][0] == pytest.approx(expected.weights[pie["labels"][0]], abs=1e-6)
    ramp = dashboard.traces("memberships")[2]["y"]
    heights = ramp[: ramp.index(None)]
    halfway = (heights[len(heights) // 2] - heights[0]) / (heights[-1] - heights[0])
    assert halfway == pytest.approx(math.expm1(-2) / math.expm1(-4), abs=0.01)


def test_with_rules_on_holdings_the_page_stays_live_and_the_proof_follows(dashboard):
    dashboard.unfold("Constraints")
    dashboard.type("Most holdings", 6)
    dashboard.nudge("Weight", -2)
    offer = dashboard.page.get_by_role("button", name="Use it")
    offer.or_(dashboard.page.get_by_text("Proven best")).first.wait_for()
    if offer.count():
        dashboard.click("Use it")
    dashboard.reload()
    assert "Proven best" in dashboard.text and len(dashboard.traces("pie")[0]["values"]) <= 6

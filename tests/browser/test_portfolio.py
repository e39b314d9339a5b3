import json
import math
import os
import subprocess
import sys
import sysconfig
import zipfile

import pandas as pd
import pytest
from playwright.sync_api import expect

from fuzzyport_core import expected_returns, solve
from fuzzyport_core._text import satisfied
from fuzzyport_core.model.presets import PRESETS
from tests.browser.dashboard import HOPED_RETURN, Dashboard, serving
from tests.support import ROOT, first_problem

pytestmark = [pytest.mark.browser, pytest.mark.slow]
PLACE_ON_PAGE = """slider => slider.closest('[data-testid=stSlider]').getBoundingClientRect().top
    + document.querySelector('[data-testid=stMain]').scrollTop"""


def middle(element):
    box = element.bounding_box()
    return box["x"] + box["width"] / 2


def test_a_newcomer_moves_the_hoped_for_return_and_downloads_the_allocation(dashboard, sample):
    assert "demonstration data that ends in 2022" in dashboard.text
    before = dashboard.traces("pie")[0]["values"]
    hoped = dashboard.nudge(HOPED_RETURN, -40)
    expected = solve(sample, first_problem(sample).with_goal(0, aspiration=hoped / 100))
    assert dashboard.score == satisfied(expected.score)

    weights = pd.read_csv(dashboard.download("Allocation (CSV)"), index_col=0)["weight"]
    assert weights.sum() == pytest.approx(1, abs=1e-12)
    assert weights.to_dict() == pytest.approx(expected.weights[lambda w: w > 0].to_dict(), abs=1e-6)
    pie = dashboard.traces("pie")[0]
    assert pie["values"] != before
    named = [name for name in pie["labels"] if name in weights]
    assert pie["values"][: len(named)] == pytest.approx(weights[named].tolist(), abs=1e-6)
    yearly = expected_returns(sample, first_problem(sample))[weights.index] @ weights
    assert f"{yearly:.1%} a year · {satisfied(expected.goals[0].satisfaction)}" in dashboard.text
    # The plot and the slider share one axis, and the mark lies on the ramp.
    card = dashboard.page.locator(".st-key-card-0")
    low, high = (middle(each) for each in card.get_by_test_id("stSliderThumbValue").all()[:2])
    along = (middle(card.locator(".scatterlayer .point").last) - low) / (high - low)
    assert along == pytest.approx(expected.goals[0].satisfaction, abs=0.03)

    dashboard.go("Data")
    dashboard.go("Portfolio")
    assert dashboard.position(HOPED_RETURN) == hoped


def test_quick_moves_of_one_slider_leave_the_others_automatic(dashboard):
    dashboard.choose("Model", "Fuzzy random")
    dashboard.slider("Possibility δ").focus()
    for pause in (230, 260, 300) * 6:
        dashboard.page.keyboard.press("ArrowLeft")
        dashboard.page.wait_for_timeout(pause)
    dashboard.settle()
    dashboard.go("Export")
    dashboard.click("Other files", role="tab")
    goals = json.loads(dashboard.download("Problem file").read_bytes())["goals"]
    assert goals[0]["delta"] < 0.7
    assert [goal.keys() & {"aspiration", "limit"} for goal in goals] == [set(), set()]


def test_bad_input_is_explained_and_loses_nothing(dashboard):
    hoped, score = dashboard.nudge(HOPED_RETURN, -5), dashboard.score
    dashboard.unfold("Constraints")
    dashboard.type("Most per asset (%)", 2)
    assert "18 assets capped at 2% add up to only 36%" in dashboard.text
    assert (dashboard.position(HOPED_RETURN), dashboard.score) == (hoped, score)


def test_every_model_solves_and_fits_the_screen(dashboard):
    page = dashboard.page
    dashboard.click("Keep this round")
    for model in reversed(PRESETS.values()):
        dashboard.choose("Model", model.label)
        plots = page.get_by_role("figure", name="membership function").locator(".js-line")
        expect(plots).to_have_count(len(model.goals))
        loop = page.locator("[data-testid=stSlider], .st-key-pie, .st-key-last-move")
        chips = page.get_by_role("button", name="Not satisfied?").or_(page.get_by_text("Round 1"))
        assert (
            max(
                each.bounding_box()["y"] + each.bounding_box()["height"]
                for each in loop.or_(chips).all()
            )
            < 900
        )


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
    dashboard.click("Type levels Return")
    dashboard.choose("How satisfaction grows", "The first gains")
    with dashboard.rerunning():
        dashboard.page.keyboard.press("Escape")
        dashboard.page.get_by_role("heading", name="best compromise").click()
    assert dashboard.nudge("Bend of the curve", 4) == 4
    curve = {"name": "exponential", "bend": 4}
    expected = solve(sample, first_problem(sample).with_goal(0, curve=curve))
    assert dashboard.score == satisfied(expected.score)
    pie = dashboard.traces("pie")[0]
    assert pie["values"] != before
    assert pie["values"][0] == pytest.approx(expected.weights[pie["labels"][0]], abs=1e-6)
    heights = dashboard.traces("membership-0")[0]["y"]
    halfway = (heights[len(heights) // 2] - heights[0]) / (heights[-1] - heights[0])
    assert halfway == pytest.approx(math.expm1(-2) / math.expm1(-4), abs=0.01)


def test_with_rules_on_holdings_the_page_stays_live_and_the_proof_follows(dashboard):
    dashboard.unfold("Constraints")
    place = dashboard.slider("Weight").evaluate(PLACE_ON_PAGE)
    dashboard.type("Most holdings", 6)
    dashboard.slider("Weight").focus()
    # The frame in which the proof is said to run may be short, so the page itself looks.
    dashboard.slider("Weight").evaluate(
        f"""slider => new MutationObserver(() => {{
            if (/Not yet proven/.test(document.body.innerText))
                window.unproven = ({PLACE_ON_PAGE})(slider);
        }}).observe(document.body, {{subtree: true, childList: true, characterData: true}})"""
    )
    dashboard.nudge("Weight", -2)
    offer = dashboard.page.get_by_role("button", name="Use it")
    offer.or_(dashboard.page.get_by_text("Proven best")).first.wait_for()
    assert dashboard.page.evaluate("window.unproven") == pytest.approx(place, abs=1)
    if offer.count():
        dashboard.click("Use it")
    dashboard.reload()
    assert "Proven best" in dashboard.text and len(dashboard.traces("pie")[0]["values"]) <= 6

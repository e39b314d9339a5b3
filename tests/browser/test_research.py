"""A researcher's work, without leaving the dashboard."""

from xml.etree import ElementTree

import pandas as pd
import pytest

from fuzzyport_core import grid, load_universe, solve
from fuzzyport_core._text import satisfied
from fuzzyport_core.model.examples import example_for
from tests.browser.dashboard import Dashboard

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def markers(dashboard, key, trace):
    return (
        dashboard.page.locator(f".st-key-{key} .scatterlayer .trace").nth(trace).locator(".point")
    )


def focused(dashboard):
    return dashboard.page.evaluate("(e => e.ariaLabel || e.innerText)(document.activeElement)")


def test_aryanezhads_algorithm_from_the_first_screen_to_the_csv(dashboard):
    universe, asked = load_universe(example="aryanezhad"), example_for("aryanezhad").problem
    # Steps 1 to 6: the triangles, δ and ρ, the levels, the membership functions and the answer
    dashboard.choose("Model", "Fuzzy random")
    dashboard.click("Load the paper's example")
    rounds = [solve(universe, asked)]
    assert dashboard.score == satisfied(rounds[0].score)
    for k, result in enumerate(rounds[0].goals):
        line, mark = dashboard.traces(f"membership-{k}")
        ramp = [x for x, y in zip(line["x"], line["y"], strict=True) if 1e-6 < y < 1 - 1e-6]
        assert 100 * result.limit < min(ramp) < max(ramp) < 100 * result.aspiration
        assert (*mark["x"], *mark["y"]) == pytest.approx(
            (100 * result.value, result.satisfaction), abs=1e-3
        )
    dashboard.click("Keep this round")

    # Step 7: not satisfied, so δ, ρ and τ move, and the levels are worked out again.
    dashboard.nudge("Possibility δ", 10)
    dashboard.nudge("Confidence ρ", 5, nth=1)
    dashboard.nudge("Balance τ", 20)
    dashboard.click("Keep this round")
    asked = asked.with_goal(0, delta=0.9).with_goal(1, rho=0.9)
    asked = asked.changed(method=asked.method.changed(tau=0.6))
    rounds.append(solve(universe, asked))

    dashboard.go("Trade-offs")
    dashboard.click("Map of two settings", role="tab")
    dashboard.choose("Going across", "Balance τ")
    dashboard.type("Its values (%)", "60 80 95")
    dashboard.type("Its values (%)", "0 50 100", nth=1)
    dashboard.toggle("Hold today's levels")
    dashboard.click("Solve the 9 cells")
    cells = pd.read_csv(dashboard.download("Every cell's figures"))
    expected = grid(universe, asked, {"delta": [0.6, 0.8, 0.95], "tau": [0, 0.5, 1]})
    pd.testing.assert_frame_equal(cells, expected, atol=1e-3, check_dtype=False)
    box = markers(dashboard, "map", 0).nth(8).bounding_box()
    with dashboard.rerunning():
        dashboard.page.mouse.click(box["x"] + 60, box["y"] + 8)
    assert len(dashboard.traces("map")[1]["x"]) == 9
    asked = asked.with_goal(0, delta=0.95).with_goal(1, delta=0.95)
    rounds.append(solve(universe, asked.changed(method=asked.method.changed(tau=1.0))))
    dashboard.click("Mathematics", role="tab")
    assert "Karimi-Nasab" in dashboard.text and not dashboard.page.locator(".katex-error").count()

    dashboard.reload()
    dashboard.go("Rounds")
    dashboard.click("Keep this round")
    table = pd.read_csv(dashboard.download("All rounds (CSV)"))
    settings = ["Possible return: delta", "Possible dividend: rho", "tau"]
    assert table[settings].to_numpy().tolist() == [
        [0.8, 0.85, 0.4],
        [0.9, 0.9, 0.6],
        [0.95, 0.9, 1],
    ]
    for row, solution in zip(table.to_dict("records"), rounds, strict=True):
        assert row["score"] == pytest.approx(solution.score, abs=2e-4)
        for result in solution.goals:
            for name in ("value", "satisfaction"):
                figure = row[f"{result.goal.title}: {name}"]
                assert figure == pytest.approx(getattr(result, name), abs=1e-3)
        weights = [row.get(name, 0) for name in solution.weights.index]
        assert weights == pytest.approx(solution.weights.tolist(), abs=2e-3)


def test_each_tap_takes_the_point_under_the_finger(browser, address):
    tablet = Dashboard(browser, f"{address}/tradeoffs", context=browser.new_context(has_touch=True))
    front = tablet.traces("front")[2]
    for place in (8, 20, 14):
        point = markers(tablet, "front", 2).nth(place)
        point.scroll_into_view_if_needed()
        box = point.bounding_box()
        with tablet.rerunning():
            tablet.page.touchscreen.tap(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        yours = tablet.traces("front")[3]
        shown = (front["x"][place], front["y"][place])
        assert (*yours["x"], *yours["y"]) == pytest.approx(shown, abs=1e-3)
    tablet.page.context.close()


def test_the_focus_enters_a_popover_and_comes_back(dashboard):
    dashboard.click("Type levels Return")
    assert focused(dashboard).startswith("Hoped for")
    with dashboard.rerunning():
        dashboard.page.keyboard.press("Escape")
    dashboard.click("Not satisfied?")
    dashboard.page.get_by_role("button", name="Take it").first.focus()
    with dashboard.rerunning():
        dashboard.page.keyboard.press("Enter")
    assert "Last move" in dashboard.text and focused(dashboard).startswith("Not satisfied?")


def test_a_chart_downloads_as_svg_and_a_table_as_csv(dashboard):
    def words_in(key):
        chart = dashboard.page.locator(f".st-key-{key}")
        chart.hover()
        with dashboard.page.expect_download() as event:
            chart.locator(".modebar-btn").click()
        assert event.value.suggested_filename.endswith(".svg")
        return " ".join(ElementTree.parse(event.value.path()).getroot().itertext())

    # The card borrows its axis from the slider, and the file must do without.
    assert all(each in words_in("membership-1") for each in ("Volatility", "Satisfaction", "100%"))
    largest = dashboard.traces("pie")[0]["labels"][0]
    assert largest in words_in("pie")
    markers(dashboard, "membership-0", 1).hover(force=True)
    dashboard.page.locator(".hovertext").filter(has_text="satisfied").wait_for()

    dashboard.unfold("Every weight")
    shown = {asset: row[-1] for asset, row in dashboard.table("Every weight").items()}
    table = pd.read_csv(dashboard.download("CSV Every weight"), index_col=0)
    assert table["Weight"].to_dict() == shown and str(len(shown)) == dashboard.figures["Holdings"]

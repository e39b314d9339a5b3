import itertools
import json

import pandas as pd
import pytest

from fuzzyport_core import Problem, Session, solve
from fuzzyport_core._text import satisfied
from tests.browser.dashboard import HOPED_RETURN, Dashboard, free_port, serving

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def keep(dashboard):
    dashboard.click("Keep this round")
    return dashboard.score


def test_one_whole_session(dashboard, browser, address, sample):
    dashboard.choose("Model", "Fuzzy random")
    dashboard.unfold("Method")
    dashboard.toggle("Pin the levels")
    scores = [keep(dashboard)]
    dashboard.nudge("Possibility δ", 10)
    assert "% → 90%. Measured anew: possible return" in dashboard.text
    scores.append(keep(dashboard))
    dashboard.nudge("Confidence ρ", 5)
    dashboard.nudge("Balance τ", -30)
    scores.append(keep(dashboard))
    assert len(set(scores)) == 3

    dashboard.go("Rounds")
    dashboard.click("Rename", nth=1)
    dashboard.page.get_by_label("Name", exact=True).fill("Careful")
    dashboard.click("Save", exact=True)
    dashboard.reload()
    assert "confidence ρ 90% → 95% · Balance τ 40% → 10%" in dashboard.text
    assert "their scores compare" in dashboard.text
    assert [trace["name"] for trace in dashboard.traces("satisfactions")] == [
        "Round 1",
        "Careful",
        "Round 3",
    ]
    dashboard.click("Restore", nth=1)

    dashboard.go("Trade-offs")
    assert dashboard.score == scores[1]
    front = dashboard.traces("front")[2]
    with dashboard.rerunning():
        dashboard.page.locator(".st-key-front .scatterlayer .trace").nth(2).locator(".point").nth(
            8
        ).click(force=True)
    told = dashboard.page.get_by_test_id("stToast").last.inner_text()
    assert "Possible return: hoped for" in told and "Undo takes it back" in told
    yours = dashboard.traces("front")[3]
    assert (*yours["x"], *yours["y"]) == pytest.approx((front["x"][8], front["y"][8]), abs=1e-3)

    dashboard.go("Export")
    dashboard.click("Other files", role="tab")
    weights = pd.read_csv(dashboard.download("Allocation"), index_col=0)["weight"]
    again = solve(
        sample, Problem.from_dict(json.loads(dashboard.download("Problem file").read_bytes()))
    )
    assert weights.to_dict() == pytest.approx(again.weights[lambda w: w > 0].to_dict(), abs=1e-6)
    printed = dashboard.page.context.new_page()
    requests = []
    printed.on("request", lambda request: requests.append(request.url))
    printed.set_content(dashboard.download("Printable report").read_text("utf-8"))
    assert printed.locator("math").first.bounding_box()["width"] > 100 and requests == []
    assert "Careful" in printed.inner_text("body")
    printed.close()

    dashboard.click("Sessions", role="link")
    saved = dashboard.download("Save as a file")
    fresh = Dashboard(browser, f"{address}/sessions")
    fresh.click("Open a file")
    fresh.upload(
        {"name": "session.json", "mimeType": "application/json", "buffer": saved.read_bytes()}
    )
    # The smallest holdings share the last slice.
    slices = fresh.traces("pie")[0]["values"]
    named = len(slices) - 1
    assert slices == pytest.approx([*weights[:named], weights[named:].sum()], abs=1e-6)
    fresh.go("Rounds")
    assert all(score in fresh.text for score in scores)
    fresh.page.context.close()


def test_a_server_restart_loses_nothing(browser, tmp_path):
    port = free_port()
    with serving(tmp_path, port) as address:
        before = Dashboard(browser, address)
        before.nudge(HOPED_RETURN, -15)
        score, url = keep(before), before.page.url
        before.page.close()
    with serving(tmp_path, port):
        after = Dashboard(browser, url, context=before.page.context)
        chip = after.page.get_by_role("radio", name="Round 1")
        assert after.score == score and chip.is_checked()
        after.page.context.close()


@pytest.mark.parametrize("pauses", [(0,), (210, 260, 330), (205, 215, 600, 90)])
def test_what_is_shown_is_kept_and_exported_after_quick_key_presses(dashboard, pauses):
    dashboard.choose("Model", "Fuzzy random")
    dashboard.slider("Possibility δ").focus()
    for pause in itertools.islice(itertools.cycle(pauses), 20):
        dashboard.page.keyboard.press("ArrowLeft")
        dashboard.page.wait_for_timeout(pause)
    # The browser holds a key press back for a moment, in case more follow.
    dashboard.page.wait_for_timeout(300)
    score = keep(dashboard)
    assert dashboard.position("Possibility δ") == 60
    dashboard.go("Export")
    dashboard.click("Other files", role="tab")
    exported = Problem.from_json(dashboard.download("Problem file").read_bytes())
    dashboard.click("Sessions", role="link")
    (kept,) = Session.from_json(dashboard.download("Save as a file").read_bytes()).rounds
    assert kept.problem == exported and exported.goals[0].criterion.delta == 0.6
    assert score == satisfied(kept.solution.score)

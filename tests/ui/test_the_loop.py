"""Portfolio: move, see what it did, keep, go back, blend, and ask for better."""

import pytest

from fuzzyport_core.session.edits.data import selecting
from fuzzyport_core.session.edits.problems import stating
from fuzzyport_core.session.state.setup import Setup
from tests.pages import figures_of, labelled, opened, press, shown, words_of
from tests.support import problem


def now(app):
    return app.session_state["session"].setup


def monthly():
    return selecting(Setup.starting(), resample="monthly")


@pytest.mark.parametrize(("goal", "end", "field"), [(0, 0, "limit"), (1, 0, "aspiration")])
def test_one_end_of_the_slider_types_one_level(goal, end, field):
    app = opened(setup=monthly())
    slider = [each for each in app.slider if "Levels" in each.label][goal]
    moved = list(slider.value)
    moved[end] = round(moved[end] + 2 * slider.step, 6)
    slider.set_value(tuple(moved))
    typed = now(shown(app)).problem.goals[goal].to_dict()
    assert {k: typed[k] for k in typed.keys() & {"limit", "aspiration"}} == {
        field: pytest.approx(moved[end] / 100)
    }
    assert [each for each in app.slider if "Levels" in each.label][goal].key == slider.key


def test_a_move_says_what_it_gained_and_lost_and_rounds_are_chips():
    app = press(opened(setup=monthly()), "Keep this round")
    first = now(app)
    labelled(app.slider, "Weight *Return").set_value(3.0)
    words, old, new = words_of(shown(app)), first.solution.goals, now(app).solution.goals
    assert f"Gained: return {old[0].value:.2%} → {new[0].value:.2%}" in words
    assert f"Lost: volatility {old[1].value:.1%} → {new[1].value:.1%}" in words
    assert "weight 1 → 3" in words and "last kept" in words
    press(app, "Keep this round")
    labelled(shown(app, blend=True).slider, "Share of the way").set_value(50.0)
    assert now(shown(app)).problem.goals[0].weight == 2
    labelled(app.get("button_group"), "Kept rounds").set_value("Round 1")
    assert now(shown(app)).problem == first.problem


def test_an_offer_is_taken():
    app = opened(setup=monthly(), **{"not satisfied": True})
    before = now(app).solution.goals[0].value
    labelled(app.button, "Take it").click()
    assert now(shown(app, **{"not satisfied": True})).solution.goals[0].value > before


def test_no_headline_claims_more_than_each_goal_shows():
    goals = [
        {"criterion": "return", "aspiration": 0.08, "limit": 0.05, "weight": 5},
        {"criterion": "volatility", "aspiration": 0.05, "limit": 0.2},
    ]
    asked = problem(*goals, method="weighted_max_min").changed(forecast={"name": "rates"})
    app = opened(setup=stating(monthly(), asked))
    weakest = now(app).solution.goals[1].satisfaction
    assert now(app).solution.score == pytest.approx(1) and weakest < 0.9
    assert figures_of(app)["Weakest goal"] == f"{weakest:.0%}"
    assert "Overall satisfaction" not in figures_of(app) and "goals are met" not in words_of(app)

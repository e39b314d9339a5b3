"""The papers, the map and the remedies, on the pages."""

import pytest

from fuzzyport_core import preset, solve
from fuzzyport_core._text import satisfied
from fuzzyport_core.analysis.tradeoffs.papers import every_paper
from fuzzyport_core.model.presets import PAPERS_MODELS
from fuzzyport_core.session.edits import goals
from fuzzyport_core.session.edits.data import selecting
from fuzzyport_core.session.state.setup import Setup
from tests import clients
from tests.pages import errors, figures_of, labelled, opened, press, shown, words_of
from tests.setups import uploading, with_model, with_rules

MAP, PAPERS = ({"trade-off view": tab} for tab in ("Map of two settings", "The five papers"))


def now(app):
    return app.session_state["session"].setup


def monthly(model="starter"):
    return with_model(selecting(Setup.starting(), resample="monthly"), model)


def test_a_paper_says_what_it_rests_on_and_the_rates_are_one_step_away():
    app = opened(setup=monthly("islam"))
    assert "rests on past averages" in words_of(app)
    assert now(press(app, "Use today's rates")).problem.forecast.name == "rates"
    assert "Until you type today's" in words_of(app)
    assert now(press(app, "Use past averages")).problem == preset("islam", now(app).universe)


@pytest.mark.parametrize("model", [each for each in PAPERS_MODELS if each != "kazemi"])
def test_a_papers_example_is_one_press_from_its_name(model):
    app = press(opened(setup=monthly(model)), "Load the paper's example")
    assert (now(app).model, now(app).dataset.example) == (model, model.partition("_")[0])
    assert "the paper's own example" in words_of(app) and figures_of(app)


def test_a_model_that_the_data_cannot_support_still_offers_its_example():
    app = opened(setup=uploading(Setup.starting(), clients.PRICES))
    labelled(app.selectbox, "Model").set_value("aryanezhad")
    assert "dividend" in errors(shown(app)) and "This removes prices.csv" in words_of(app)
    assert now(press(app, "Remove them and go on")).dataset.example == "aryanezhad"


def test_the_papers_share_the_assumptions_and_one_that_lacks_data_says_why():
    setup = with_rules(uploading(Setup.starting(), clients.PRICES), max_weight=0.3)
    found = every_paper(setup.universe, setup.problem)
    same = {"constraints": setup.problem.constraints, "forecast": {"name": "rates"}}
    for name in ("islam", "nath", "jana_4"):
        alone = solve(setup.universe, preset(name, setup.universe).changed(**same))
        assert found[name].weights.tolist() == pytest.approx(alone.weights.tolist(), abs=1e-4)
    words = words_of(opened("tradeoffs", setup, **PAPERS))
    assert f"<td class=figure>{satisfied(found['islam'].score)}</td>" in words
    for name in ("kazemi", "aryanezhad"):
        assert f"({name.capitalize()}) has no portfolio here." in words
    assert "(Nath) lacks its dividend goal" in words


def test_a_map_past_the_stated_size_or_with_a_slip_is_refused():
    app = opened("tradeoffs", monthly("aryanezhad"), **MAP)
    for box in app.text_input:
        box.set_value(" ".join(map(str, range(40, 100))))
    assert "at most 2,500 points, and this one has 60 × 60" in errors(shown(app, **MAP))
    app.text_input[1].set_value("150")
    assert "Confidence ρ for every goal" in errors(shown(app, **MAP))
    assert "fraction" not in errors(app)


def test_a_point_past_a_typed_limit_is_taken_only_after_a_question():
    setup = goals.typing(monthly("islam"), 0, limit=0.2)
    app = opened("tradeoffs", setup)
    for answer, loosened in (("Keep my limits", False), ("Take it all the same", True)):
        labelled(app.selectbox, "Click a point").set_value(0)
        assert "loosens your limit on return from 20.0%" in words_of(shown(app))
        assert now(app).answers == setup.answers
        assert (now(press(app, answer)).solution.goals[0].value < 0.2) == loosened
        assert "loosens your limit" not in words_of(app)


def test_the_remedy_for_an_impossible_goal_is_one_press_and_keeps_the_other_limit():
    setup = goals.typing(goals.typing(monthly(), 0, aspiration=0.3, limit=0.25), 1, limit=0.14)
    app = opened(setup=setup)
    assert "lower the limit on return" in words_of(app)
    after = now(press(app, "Use these levels"))
    assert after.problem.goals[1] == setup.problem.goals[1]
    assert after.solution.status == "optimal" and after.solution.score > 0.45


def test_pins_that_are_out_of_reach_go_in_one_press():
    pinned = goals.typing(goals.pinning(monthly("kazemi"), True), 0, probability=0.99)
    app = opened(setup=pinned)
    assert "pinned levels are out of reach" in words_of(app) and "your limit" not in words_of(app)
    assert now(press(app, "Let the pins go")).solution.score > 0.2


def test_a_cell_at_held_levels_keeps_them_when_delta_moves_on():
    setup = monthly("aryanezhad")
    app = opened("tradeoffs", setup, **MAP)
    assert "The frame marks" not in words_of(app)
    labelled(app.selectbox, "Click a cell").set_value(80)
    taken = now(shown(app, **MAP))
    assert [goal.criterion.rho for goal in taken.problem.goals] == [0.99, 0.99]
    assert goals.typing(taken, 0, delta=0.98).solution.levels == setup.solution.levels
    assert "The frame marks" in words_of(app) and labelled(app.toggle, "Hold today").value


def test_a_map_of_weights_leads_with_the_weakest_goal_and_guesses_at_no_comma():
    app = opened("tradeoffs", monthly(), **MAP)
    assert labelled(app.selectbox, "Colour by").options[:2] == [
        "Weakest goal's satisfaction",
        "Weighted score",
    ]
    app.text_input[0].set_value("1,2")
    assert "Put spaces between" in errors(shown(app, **MAP))

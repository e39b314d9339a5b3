"""What a change on a page does besides the obvious, and how it is taken back."""

import pytest

from fuzzyport_core.model.presets import PRESETS
from fuzzyport_core.session.edits.data import on, selecting
from fuzzyport_core.session.edits.goals import pinning
from fuzzyport_core.session.edits.problems import stating
from fuzzyport_core.session.reporting.report import report
from fuzzyport_core.session.session import Session
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.session.storage import library
from fuzzyport_core.sources import bundled
from fuzzyport_core.sources.sources import Sources
from tests.pages import errors, labelled, on_page, opened, press, shown, switch, type_in, words_of
from tests.setups import with_model


def goals(app):
    return app.session_state["session"].setup.problem.goals


def test_typed_levels_follow_their_criterion_and_come_back_with_it():
    app = type_in(opened(), "Hoped for (aspiration) *Return*", 14.0, "goal 0 more")
    type_in(app, "Or tolerance *Return*", 3.0, "goal 0 more")
    type_in(app, "Worst acceptable (limit) *Volatility*", 20.0, "goal 1 more")
    typed = goals(app)
    labelled(app.selectbox, "Model").set_value("islam")
    assert (goals(shown(app))[0].aspiration, goals(app)[0].tolerance) == (0.14, 0.03)
    assert "volatility, so its levels (worst acceptable 20.0%) are not in use" in words_of(app)
    session = Session.from_json(app.session_state["session"].to_json())
    assert with_model(with_model(session.setup, "kazemi"), "starter").problem.goals == typed
    type_in(app, "Worst acceptable (limit) *Return*", 9.0, "goal 0 more")
    assert (goals(app)[0].limit, goals(app)[0].tolerance) == (0.09, None)


def test_pinned_levels_are_not_taken_for_typed_ones():
    setup = Setup.starting()
    typed = stating(setup, setup.problem.with_goal(0, aspiration=0.14, tolerance=0.02))
    assert pinning(pinning(typed, True), False).problem == typed.problem
    assert with_model(pinning(typed, True), "islam").derived.unused == ()


def test_levels_are_held_while_the_switch_is_on_and_never_otherwise():
    app = opened(setup=with_model(Setup.starting(), "aryanezhad"))
    session = app.session_state["session"]
    kept = session.keep()
    switch(app, "Pin the levels", True, "fold Method")
    labelled(app.slider, "Confidence ρ").set_value(95.0).run()
    assert session.setup.solution.levels == kept.solution.levels
    switch(app, "Pin the levels", False, "fold Method")
    labelled(app.slider, "Confidence ρ").set_value(96.0).run()
    assert not session.setup.pinned and session.setup.solution.levels != kept.solution.levels


@pytest.mark.slow
def test_undo_and_redo_go_through_the_changes_of_every_page():
    app = opened(guided=True)
    session = app.session_state["session"]
    states = [dict(vars(session))]
    for page, change in (
        ("portfolio", lambda: type_in(app, "Hoped for", 14.0, "goal 0 more")),
        ("plan", lambda: type_in(app, "Years", 25)),
        ("start", lambda: type_in(app, "I could bear", 25.0)),
        ("export", lambda: type_in(app, "Fee per order", 2.0, "fold Fees, cash and prices")),
        ("export", lambda: press(app, "Accept as final")),
        ("rounds", lambda: press(app, "Remove")),
        (
            "data",
            lambda: type_in(
                app, "Cash, at a risk-free", 3.0, "fold Assets, dates, the market and cash"
            ),
        ),
        ("sessions", lambda: type_in(app, "Name", "Fund")),
    ):
        on_page(app, page)
        change()
        states.append(dict(vars(session)))
        assert states[-1] != states[-2]
    for button, expected in (("Undo", states[-2::-1]), ("Redo", states[1:])):
        for state in expected:
            press(app, button)
            assert vars(session) == state
        assert labelled(app.button, button).disabled
    type_in(press(app, "Undo"), "Name", "Other")
    assert labelled(app.button, "Redo").disabled


def test_answers_may_cross_while_they_are_typed_but_go_no_further():
    app = type_in(opened("start"), "I hope for", 5.0)
    press(type_in(app, "I could live with", 6.0), "Show my portfolio")
    assert "(5%) must be above" in errors(app) and "All your answers are kept" in words_of(
        on_page(app, "export")
    )
    press(type_in(on_page(app, "start"), "I hope for", 12.0), "Show my portfolio")
    assert (goals(app)[0].limit, goals(app)[1].criterion.name) == (0.06, "bad_year")


def test_new_duplicate_open_and_delete():
    def names():
        return sorted(each.name for each in library.saved_sessions())

    app = type_in(opened("sessions"), "Name", "Fund")
    type_in(on_page(press(app, "Duplicate"), "plan"), "Years", 30)
    assert names() == ["Fund", "Fund (2)"]
    press(on_page(app, "sessions"), "New")
    assert app.session_state["session"].cover.name == ""
    press(on_page(app, "sessions"), "Open *Fund*")
    assert app.session_state["session"].setup.plan.years == 10
    press(on_page(app, "sessions"), "Delete it for good *this session*")
    assert names() == ["Fund (2)"] and app.session_state["session"].cover.name == ""


@pytest.mark.slow
@pytest.mark.parametrize("model", PRESETS)
def test_no_jargon_and_one_standing(model):
    setup = with_model(selecting(Setup.starting(), resample="monthly"), model)
    app = opened(setup=setup)
    session = app.session_state["session"]
    session.keep(), session.keep()
    printed = report(session).rpartition("<body>")[2]
    words = " ".join(
        [words_of(shown(app, **{"proof badge": True})), words_of(on_page(app, "rounds")), printed]
    )
    assert not any(jargon in words for jargon in ("binds", "%³"))
    assert ("Proven best" in words) != ("not proven" in words)


def test_a_row_of_the_payoff_table_is_adopted():
    tab = {"trade-off view": "Pay-off table"}
    app = opened("tradeoffs", **tab)
    calmest = app.session_state["session"].setup.solution.payoff[1]
    labelled(app.button, "Adopt the best for volatility").click()
    solution = shown(app, **tab).session_state["session"].setup.solution
    assert [goal.value for goal in solution.goals] == pytest.approx(calmest, abs=1e-4)
    assert "Best for return" in words_of(app)


@pytest.mark.slow
def test_one_holding_per_sector_is_one_click_and_rounds_meet_scenarios_out_of_sample():
    fold = {"fold Constraints": True}
    app = opened(
        setup=with_model(selecting(Setup.starting(), resample="monthly"), "kazemi"), **fold
    )
    session = app.session_state["session"]
    for chosen in (True, False):
        labelled(app.toggle, "At most one holding per sector").set_value(chosen)
        setup = shown(app, **fold).session_state["session"].setup
        sectors = setup.universe.assets["sector"][setup.solution.weights > 0]
        assert sectors.is_unique == chosen
    session.keep("Mine")
    tab = {"evidence view": "Hold-out check"}
    on_page(app, "evidence", **tab).multiselect[0].select("Mine")
    labelled(app.toggle, "Add the probability scenarios").set_value(True)
    words = words_of(shown(app, **tab))
    assert all(row in words for row in ("Mine", "Beta 40%, return 80%", "variance and dividend"))


@pytest.mark.slow
def test_a_goal_made_of_sums_follows_the_plan_or_says_that_it_does_not():
    app = type_in(opened("start"), "Cash to invest", 100_000.0)
    labelled(app.radio, "Say your hope as").set_value(True)
    press(type_in(shown(app), "Sum hoped for", 200_000.0), "Show my portfolio")
    before = goals(app)[0].aspiration
    type_in(on_page(app, "plan"), "Years", 8, "fold Change the plan")
    assert goals(app)[0].aspiration > before
    before = goals(app)[0].aspiration
    assert (
        goals(type_in(app, "Cash to invest", 90_000.0, "fold Change the plan"))[0].aspiration
        > before
    )
    stale = "no longer matches your plan"
    assert stale in words_of(type_in(on_page(app, "portfolio"), "Hoped for", 20, "goal 0 more"))
    assert stale not in words_of(press(app, "Follow the plan"))


def test_data_without_prices_gives_amounts_and_bills_are_not_doubted():
    app = opened("export", on(Setup.starting(), Sources(bundled.asset_classes())))
    type_in(app, "Cash to invest", 1000.0)
    assert "In money" in words_of(app) and not app.error and not app.warning

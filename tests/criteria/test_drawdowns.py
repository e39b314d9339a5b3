"""A summed drawdown is never taken for the fall of the money."""

import json

import numpy as np
import pandas as pd
import pytest

from fuzzyport_core import Universe, holdout, solve
from fuzzyport_core.account.choices import Choices
from fuzzyport_core.account.household import Household
from fuzzyport_core.account.position import Position
from fuzzyport_core.session.edits.data import selecting
from fuzzyport_core.session.edits.problems import stating
from fuzzyport_core.session.falls import money_fell
from fuzzyport_core.session.reporting.report import report
from fuzzyport_core.session.reporting.tables import goal_table
from fuzzyport_core.session.state.setup import Setup
from tests.pages import labelled, on_page, opened, shown, words_of
from tests.support import FAULTS, problem, random_universe

DEEP = Universe.from_returns(pd.read_csv(FAULTS / "deep_fall.csv", index_col=0, parse_dates=True))


def falls_of_the_money(returns):
    money, peak, falls = 1.0, 1.0, []
    for earned in returns:
        money *= 1 + earned
        peak = max(peak, money)
        falls.append(1 - money / peak)
    return np.array(falls)


def test_three_losses_of_40_percent_sum_to_120_and_cost_78():
    solution = solve(DEEP, problem("max_drawdown"))
    goal = json.loads(json.dumps(solution.to_dict()))["goals"][0]
    assert (goal["label"], goal["value"]) == ("Worst summed drawdown", pytest.approx(1.2))
    assert goal["details"] == {"Worst fall of the money": pytest.approx(1 - 0.6**3)}
    assert goal_table(solution, "year")["Value"][0] == "120.0% (the money fell 78.4% at worst)"


def test_the_tail_and_the_ulcer_index_are_also_given_for_the_money():
    universe = random_universe(periods=100)
    solution = solve(universe, problem("cdar", "ulcer_index", "return"))
    falls = np.sort(falls_of_the_money(universe.returns @ solution.weights))
    tail, ulcer, _ = solution.goals
    worst = {"Worst fall of the money": falls[-1]}
    assert tail.details == pytest.approx(worst | {"Tail drawdown of the money": falls[-5:].mean()})
    typical = np.sqrt((falls**2).mean())
    assert ulcer.details == pytest.approx(worst | {"Ulcer index of the money": typical})
    assert all("summed" in each.goal.title.lower() for each in (tail, ulcer))


@pytest.mark.slow
def test_the_page_and_the_report_say_how_far_the_money_fell():
    start = selecting(Setup.starting(), resample="monthly")
    setup = stating(start, problem("return", "max_drawdown"))
    fell = falls_of_the_money(setup.universe.returns @ setup.solution.weights).max()
    app = opened(setup=setup)
    assert f"Worst fall of the money: {fell:.1%}" in words_of(app)
    assert f"the money fell {fell:.1%} at worst" in report(app.session_state["session"])


def test_a_bound_brings_the_fall_to_the_page_the_report_and_the_hold_out_check():
    start = selecting(Setup.starting(), resample="monthly")
    bounds = [{"criterion": "ulcer_index", "max": 0.5}]
    setup = stating(start, problem("return", "volatility", bounds=bounds))
    fell = falls_of_the_money(setup.universe.returns @ setup.solution.weights).max()
    sentence = f"In the past, money at these weights fell {fell:.1%} at worst."
    app = opened(setup=setup)
    assert sentence in words_of(app) and sentence in report(app.session_state["session"])

    tab = {"evidence view": "Hold-out check"}
    labelled(on_page(app, "evidence", **tab).text_input, "Check on the next").set_value("9")
    weights = holdout(
        setup.universe, setup.problem, len(setup.universe.returns) - 12
    ).solution.weights
    later = falls_of_the_money(setup.universe.returns[-12:-3] @ weights).max()
    assert f"In that time, money at these weights fell {later:.1%}" in words_of(shown(app, **tab))


def test_todays_fall_counts_its_idle_cash():
    account = Household(positions=(Position(symbol="ALFA", shares=1, value=500),), cash=500)
    universe, asked = DEEP.with_account(account, Choices()), problem("max_drawdown")
    words = money_fell(universe, asked, solve(universe, asked))
    assert words.endswith(f"fell 78.4% at worst, against {1 - 0.8**3:.1%} as held today.")

import re

import pytest

from fuzzyport_core import InputError, load_universe, preset, project, solve
from fuzzyport_core.analysis.plan.plan import Plan
from fuzzyport_core.analysis.plan.remedies import advice
from fuzzyport_core.analysis.plan.wishes import Prospect, Wishes
from fuzzyport_core.session.edits.goals import typing, wishing
from fuzzyport_core.session.state.setup import Setup
from tests.setups import wished
from tests.support import first_problem

UNIVERSE = load_universe(example="asset_classes")
TEMPERED = preset("starter", UNIVERSE).changed(forecast={"name": "tempered"})
PLAN = Plan(years=15, saving={"amount": 12_000})


def prospect(plan=PLAN, asked=None, **wishes):
    return wished(Prospect(UNIVERSE, asked or TEMPERED, Wishes(**wishes), plan, 240_000))


def figures(found):
    """The number in each remedy, by its first word."""
    return {
        line.split()[0]: float(re.search(r"\d[\d,.]*", line)[0].replace(",", "").rstrip("."))
        for line in (*found.remedies, *found.ways_around)
        if re.search(r"\d", line)
    }


def test_wishes_that_can_be_met_are_met_in_full():
    asked = prospect(hoped_return=0.07, least_return=0.05, bad_year=0.2)
    solution = solve(UNIVERSE, asked.problem)
    gain, risk = solution.goals
    assert gain.value >= 0.07 and risk.value <= 0.18
    assert advice(asked, None).met and solution.score == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize(
    ("said", "levels"),
    [
        ({"hoped_return": 0.05, "bad_year": 0.15}, [(0.05, 0.04), (0.135, 0.15)]),
        ({"least_return": 0.04, "bad_year": 0.2}, [(0.048, 0.04), (0.18, 0.2)]),
        ({"least_return": 0, "bad_year": 0.2, "easy_year": 0.1}, [(0.005, 0), (0.1, 0.2)]),
    ],
)
def test_each_wish_gets_two_levels_near_what_was_said_and_an_ordinary_weight(said, levels):
    goals = prospect(**said).problem.goals
    assert [(goal.aspiration, goal.limit) for goal in goals] == levels
    assert [goal.weight for goal in goals] == [1, 1]


def test_a_hope_alone_is_met_in_full():
    gain, _ = solve(UNIVERSE, prospect(hoped_return=0.07).problem).goals
    assert 0.07 <= gain.value < 0.072


def test_sums_become_levels_that_the_plan_reaches_half_the_time():
    plan = PLAN.changed(hoped_sum=700_000, least_sum=550_000)
    asked = prospect(plan, in_money=True).problem
    settings = {"amount": 240_000, "years": 15, "yearly_saving": 12_000, "inflation": 0.02}
    found = project(UNIVERSE, asked, solve(UNIVERSE, asked), **settings, target=700_000)
    assert asked.goals[0].criterion.name == "growth" and 0.48 < found.chance < 0.56


def test_each_remedy_does_by_itself_and_less_of_it_does_not():
    plan = PLAN.changed(hoped_sum=760_000, least_sum=500_000)

    def met(bad_year=0.04, **changes):
        return advice(prospect(plan.changed(**changes), in_money=True, bad_year=bad_year), None).met

    offered = figures(advice(prospect(plan, in_money=True, bad_year=0.04), None))
    save, wait, hope, bear = (offered[word] for word in ("Save", "Wait", "Hope", "Bear"))
    assert met(saving={"amount": save}) and not met(saving={"amount": save - 100})
    assert met(years=int(wait)) and not met(years=int(wait) - 1)
    assert met(hoped_sum=hope) and not met(hoped_sum=hope + 1000)
    assert met(bear / 100) and not met(bear / 100 - 0.001)


def test_a_return_out_of_reach_has_no_remedy_in_risk():
    found = advice(prospect(hoped_return=0.3, least_return=0.2, bad_year=0.2), "USD")
    assert "less than you could live with" in found.finding
    assert set(figures(found)) == {"Save", "Wait", "Hope"}


def test_a_bad_year_that_no_portfolio_keeps(sample):
    asked = wished(Prospect(sample, first_problem(sample), Wishes(bad_year=0.01), PLAN, 1000))
    least = solve(sample, asked.problem.changed(goals=[{"criterion": "bad_year"}])).goals[0].value
    assert figures(advice(asked, None))["Bear"] == pytest.approx(100 * least + 0.05, abs=0.05)
    assert solve(sample, asked.problem).status == "limits_unreachable"


def test_a_goal_with_a_typed_level_outlasts_the_guided_start():
    before = typing(Setup.starting(), 1, limit=0.2)
    goals = wishing(before, "return", aspiration=0.07).problem.goals
    assert [goal.criterion.name for goal in goals] == ["return", "bad_year", "volatility"]


def test_crossed_wishes_are_refused():
    with pytest.raises(InputError, match=r"\(5%\) must be above .* \(6%\)"):
        prospect(hoped_return=0.05, least_return=0.06)
    with pytest.raises(InputError, match=r"\(20%\) must be below .* \(15%\)"):
        prospect(easy_year=0.2, bad_year=0.15)


def test_a_hope_that_needs_nearly_all_of_the_bad_year_is_still_met():
    needed = prospect().calmest_with(0.08).bad_year
    asked = prospect(hoped_return=0.08, least_return=0.05, bad_year=round(needed + 0.002, 3))
    assert 0.08 <= solve(UNIVERSE, asked.problem).goals[0].value < 0.081


@pytest.mark.parametrize("in_money", [False, True])
def test_money_that_may_run_out_is_no_wish_met(in_money):
    plan = Plan(years=30, saving={"amount": -18_000})
    found = advice(prospect(plan, in_money=in_money, bad_year=0.05), None)
    assert not found.met and "may run out" in found.finding
    less = plan.changed(saving={"amount": -figures(found)["Spend"]})
    assert advice(prospect(less, in_money=in_money, bad_year=0.05), None).met

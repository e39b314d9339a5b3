import re

import cvxpy as cp
import numpy as np
import pandas as pd
import pytest

from fuzzyport_core import (
    InputError,
    Universe,
    adopt,
    explain,
    frontier,
    improve,
    preset,
    scenarios,
    solve,
    sweep,
)
from fuzzyport_core.analysis.tradeoffs.frontier import holding_the_rest
from tests import reference
from tests.support import METHODS, SHARED_DATA, market_data, problem, random_universe

UNIVERSE = random_universe(2, assets=10)


def least(criterion, rules, universe=UNIVERSE):
    x = cp.Variable(len(universe.names), nonneg=True)
    aim = cp.Minimize(100 * reference.expression(criterion, universe, x))
    return cp.Problem(aim, [cp.sum(x) == 1, *rules(x)]).solve(cp.CLARABEL) / 100


@pytest.mark.parametrize("risk", ["variance", "cvar"])
def test_the_front_is_optimised_evenly_spread_and_has_both_ends(risk):
    front = frontier(UNIVERSE, problem("return", risk, max_weight=0.3), points=12)
    gains, risks = front.values.T
    assert (front.status, len(gains)) == ("optimal", 12)
    for gain, found in front.values:
        wanted = least(
            risk,
            lambda x, g=gain: [x <= 0.3, reference.expression("return", UNIVERSE, x) >= g - 1e-10],
        )
        assert found == pytest.approx(wanted, rel=1e-5)
    assert risks[0] == pytest.approx(least(risk, lambda x: [x <= 0.3]), rel=1e-6)
    assert gains[-1] == pytest.approx(
        12 * UNIVERSE.returns.mean().nlargest(4) @ [0.3, 0.3, 0.3, 0.1]
    )
    steps = np.diff(gains) / np.ptp(gains) + np.diff(risks) / np.ptp(risks)
    np.testing.assert_allclose(steps, 2 / 11, atol=1e-5)


@pytest.mark.parametrize("risk", ["variance", "volatility", "mad"])
@pytest.mark.parametrize("twins", [False, True])
def test_a_front_over_many_assets_matches_the_plain_formulation(risk, twins):
    returns = market_data(4, assets=70, periods=50)[0]
    universe = Universe.from_returns(
        returns.join(returns.add_suffix(" twin")) if twins else returns
    )
    front = frontier(universe, problem(risk, "return", max_weight=0.15), points=6)
    assert (front.status, len(front.values)) == ("optimal", 6)
    for found, gain in front.values[1:]:

        def rules(x, gain=gain):
            return [x <= 0.15, reference.expression("return", universe, x) >= gain]

        assert found == pytest.approx(least(risk, rules, universe), rel=1e-5)


@pytest.mark.shared_data
@pytest.mark.parametrize("number", range(1, 6))
def test_fronts_match_the_or_librarys(number):
    lines = [
        line.split()
        for line in (SHARED_DATA / "orlib" / f"port{number}.txt").read_text().splitlines()
        if line.strip()
    ]
    count = int(lines[0][0])
    means, spreads = np.array(lines[1 : count + 1], dtype=float).T
    covariance = np.zeros((count, count))
    for i, j, correlation in ((int(i) - 1, int(j) - 1, float(c)) for i, j, c in lines[count + 1 :]):
        covariance[i, j] = covariance[j, i] = correlation * spreads[i] * spreads[j]
    names = [f"S{i}" for i in range(count)]
    table = pd.DataFrame({"expected_return": means}, names)
    universe = Universe.from_assets(table, covariance=pd.DataFrame(covariance, names, names))
    found = frontier(universe, problem("return", "variance")).values
    published = np.loadtxt(SHARED_DATA / "orlib" / f"portef{number}.txt")[::-1]
    assert len(found) == 50
    np.testing.assert_allclose(found[:, 1], np.interp(found[:, 0], *published.T), rtol=1e-4)
    np.testing.assert_allclose(found[[0, -1], 1], published[[0, -1], 1], rtol=1e-4)


@pytest.mark.parametrize("constraints", [{}, {"max_assets": 3}], ids=["free", "three holdings"])
def test_a_spread_over_three_goals_has_no_dominated_point(constraints):
    front = frontier(UNIVERSE, problem("return", "mad", "dividend_yield", **constraints), points=9)
    merits = front.values * [1, -1, 1]
    assert len(merits) >= 7 and (front.weights > 0).sum(axis=1).max() <= constraints.get(
        "max_assets", 10
    )
    assert not any(
        ((merits >= m).all(axis=1) & (merits > m + 1e-7).any(axis=1)).any() for m in merits
    )


def test_a_front_needs_two_goals_and_says_when_it_is_not_proven():
    with pytest.raises(InputError, match="two or more"):
        frontier(UNIVERSE, problem("return"))
    assert frontier(UNIVERSE, problem("skewness", "return"), points=4).status == "local"
    assert len(frontier(UNIVERSE, problem("variance", "volatility")).values) == 1


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("between", [(0, 1), (0, 1, 2)])
def test_adopting_a_point_makes_solving_give_it(method, between):
    asked = problem(
        {"criterion": "return", "weight": 3},
        "volatility",
        "dividend_yield",
        method=method,
        max_weight=0.3,
    )
    solution, front = solve(UNIVERSE, asked), frontier(UNIVERSE, asked, 6, between=between)
    for values, (_, weights) in zip(front.values, front.weights.iterrows(), strict=True):
        np.testing.assert_allclose(
            solve(UNIVERSE, adopt(asked, solution, values)).weights, weights, atol=5e-4
        )


@pytest.mark.parametrize("risk", ["volatility", "mad"])
def test_exchange_rates_agree_with_solving_again(risk):
    asked = problem("return", risk, "dividend_yield", max_weight=0.4)
    solution = solve(UNIVERSE, asked)
    gain, spread, income = (goal.value for goal in solution.goals)

    def rules(x):
        more = reference.expression("return", UNIVERSE, x) >= gain + 5e-5
        return [x <= 0.4, more, reference.expression("dividend_yield", UNIVERSE, x) >= income]

    explanation = explain(UNIVERSE, asked, solution)
    assert explanation.exchange_rates[0, 1] == pytest.approx(
        (least(risk, rules) - spread) / 5e-5, rel=0.02
    )


def test_the_explanation_in_sentences(sample):
    asked = preset("starter", sample)
    solution = solve(sample, asked)
    explanation = explain(sample, asked, solution)
    capped = " and ".join(solution.weights.index[solution.weights == 0.2])
    assert explanation.holding_back.startswith("Return at 63% and volatility at 63% hold")
    assert explanation.constraints == (
        f"The portfolio is up against the cap per asset (20%) for {capped}.",
    )
    assert explanation.trades[0].startswith("One more point of return costs")


@pytest.mark.parametrize("goals", [("return", "volatility"), ("return", "volatility", "beta")])
@pytest.mark.parametrize("calmest", [False, True])
def test_the_cost_of_a_step_is_what_the_front_beside_it_shows(sample, goals, calmest):
    asked = problem(*goals, max_weight=0.2)
    solution = solve(sample, asked)
    if calmest:
        # The front is flat here, so the marginal rate says nothing about a whole point.
        front = frontier(sample, asked, 5, between=(0, 1))
        asked = adopt(asked, solution, front.values[0].tolist())
        solution = solve(sample, asked)
    sentence = explain(sample, asked, solution).trades[not calmest]
    step, cost = re.match(r"(\S+) .* costs (\S+) points? of", sentence).groups()
    step = float(step.replace("One", "1")) / 100
    held = holding_the_rest(sample, asked, solution, (0, 1))
    gains, risks = frontier(sample, held, 60, between=(0, 1)).values.T[:2]
    gain, risk = (each.value for each in solution.goals[:2])
    if calmest:
        shown = np.interp(gain + step, gains, risks) - risk
    else:
        shown = gain - np.interp(risk - step, risks, gains)
    assert float(cost) == pytest.approx(100 * shown, rel=0.06)


def test_each_proposal_improves_the_goal_and_is_what_solving_gives():
    groups = [{"column": "sector", "value": "Energy", "min": 0.7}]
    asked = problem("return", "volatility", max_weight=0.2, groups=groups)
    solution = solve(UNIVERSE, asked)
    proposals = improve(UNIVERSE, asked, solution, 0)
    assert [proposal.text for proposal in proposals] == [
        "Give way on volatility",
        "Raise the cap per asset (20%) to 25%",
        "Lower the floor on weight in Energy (70%) to 65%",
    ]
    for proposal in proposals:
        assert (
            solve(UNIVERSE, proposal.problem).goals[0].value
            == proposal.solution.goals[0].value
            > solution.goals[0].value
        )


def test_sweeps_move_the_way_that_the_setting_says(sample):
    asked = preset("aryanezhad", sample)
    pinned = asked.with_levels(solve(sample, asked).levels)
    scores = [each.score for each in sweep(sample, pinned, "delta", [0.6, 0.8, 0.95], goal=0)]
    assert scores[0] > scores[1] > scores[2]
    lowest = [
        min(g.satisfaction for g in each.goals) for each in sweep(sample, pinned, "tau", [0, 1])
    ]
    assert lowest[0] < lowest[1]
    gains = [
        each.goals[0].value
        for each in sweep(sample, preset("islam", sample), "weight", [1, 2], goal=0)
    ]
    assert gains[0] < gains[1]
    with pytest.raises(InputError, match="This problem has delta of goal 0"):
        sweep(sample, asked, "detla", [0.5], goal=0)


def test_kazemis_scenarios_share_their_levels(sample):
    *five, plain = scenarios(sample, preset("kazemi", sample)).values()
    assert len({each.levels for each in five}) == 1
    assert [each.status for each in five] == ["optimal", "local", "optimal", "local", "local"]
    assert five[3].score >= five[0].score > five[2].score > five[4].score
    assert [goal.criterion for goal in plain.goals] == ["return", "variance", "dividend_yield"]

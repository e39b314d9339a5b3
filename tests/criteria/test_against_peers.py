"""The goals that other libraries have too, against skfolio or a plain model."""

import cvxpy as cp
import numpy as np
import pytest
from skfolio import RiskMeasure
from skfolio.optimization import MeanRisk, ObjectiveFunction, RiskBudgeting

from fuzzyport_core import load_universe, solve
from fuzzyport_core.criteria.base import CRITERIA
from tests import reference
from tests.support import POSITIONS, SHARED_DATA, problem, random_universe

NEW = ["tracking_error", "worst_year", "cdar", "ulcer_index", "sharpe_ratio", "risk_concentration"]


@pytest.fixture(
    scope="module", params=["sample", pytest.param("us30", marks=pytest.mark.shared_data)]
)
def monthly(request):
    if request.param == "sample":
        return load_universe(sample=True, resample="monthly")
    folder = SHARED_DATA / "us30"
    return load_universe(
        prices=folder / "prices.csv", market=folder / "market.csv", resample="monthly"
    )


@pytest.mark.parametrize(
    ("name", "peer"),
    [
        ("cdar", MeanRisk(risk_measure=RiskMeasure.CDAR)),
        ("ulcer_index", MeanRisk(risk_measure=RiskMeasure.ULCER_INDEX)),
        ("sharpe_ratio", MeanRisk(objective_function=ObjectiveFunction.MAXIMIZE_RATIO)),
        ("risk_concentration", RiskBudgeting()),
    ],
)
def test_the_best_portfolio_is_skfolios(monthly, name, peer):
    solution, theirs = solve(monthly, problem(name)), peer.fit(monthly.returns).weights_
    assert solution.status == "optimal"
    value = reference.value({"criterion": name}, monthly, theirs)
    assert solution.goals[0].value == pytest.approx(value, rel=2e-5)
    assert solution.weights.to_numpy() == pytest.approx(theirs, abs=2e-3)


@pytest.mark.parametrize("name", ["tracking_error", "worst_year"])
def test_the_best_portfolio_is_a_plain_models(monthly, name):
    x = cp.Variable(len(monthly.names), nonneg=True)
    plain = cp.Problem(cp.Minimize(reference.expression(name, monthly, x)), [cp.sum(x) == 1])
    assert solve(monthly, problem(name)).goals[0].value == pytest.approx(
        plain.solve(cp.CLARABEL), abs=1e-6
    )


def test_tracking_today_counts_its_idle_cash():
    universe = load_universe(sample=True, holdings=POSITIONS, resample="monthly")
    solution = solve(
        universe, problem("return", {"criterion": "tracking_error", "against": "today"})
    )
    today = solution.today.weights.reindex(universe.names)
    apart = universe.returns @ (solution.weights - today)
    assert solution.goals[1].value == pytest.approx(12**0.5 * apart.std())
    assert solution.today.goals[1].value == pytest.approx(0, abs=1e-12)


def test_cash_leaves_the_best_sharpe_ratio_fully_invested_and_meets_no_floor_on_it():
    universe = random_universe(2, risk_free_rate=0.03)
    best = solve(universe, problem("sharpe_ratio"))
    peer = MeanRisk(objective_function=ObjectiveFunction.MAXIMIZE_RATIO, risk_free_rate=0.03 / 12)
    theirs = peer.fit(universe.returns.drop(columns="Cash")).weights_
    assert best.status == "optimal" and best.weights.tolist() == pytest.approx(
        [*theirs, 0], abs=2e-3
    )
    floor = 0.9 * best.goals[0].value
    calm = solve(
        universe, problem("volatility", bounds=[{"criterion": "sharpe_ratio", "min": floor}])
    )
    assert calm.limits[0].value >= floor - 1e-5 and calm.weights["Cash"] < 1


@pytest.mark.slow
@pytest.mark.parametrize("name", NEW)
@pytest.mark.parametrize("other", ["return", "cvar", "skewness", "entropy", "sharpe_ratio"])
def test_each_works_as_a_goal_and_as_a_bound_with_others(name, other):
    universe, sense = random_universe(6, assets=6), CRITERIA[name].sense
    both = solve(universe, problem(name, other, max_weight=0.6))
    level = both.goals[0].value
    bound = {"criterion": name, "min" if sense == "max" else "max": level}
    bounded = solve(universe, problem(other, max_weight=0.6, bounds=[bound]))
    reached = reference.value({"criterion": name}, universe, bounded.weights.to_numpy())
    assert (reached - level) * (1 if sense == "max" else -1) >= -1e-5
    # The compromise is undominated, so the bound can do no better, and must do as well.
    span = abs(both.goals[1].aspiration - both.goals[1].limit) or 1
    assert bounded.goals[0].value == pytest.approx(both.goals[1].value, abs=2e-3 * span)
    if not {name, other} & {"skewness", "risk_concentration"}:
        assert both.status == bounded.status == "optimal"
    assert np.isfinite(both.score)

import math

import numpy as np
import pytest

from fuzzyport_core import InputError, Problem, Session, adopt, explain, frontier, solve
from fuzzyport_core.model.curve import Curve
from fuzzyport_core.session.state.rounds import changes, comparability
from tests import reference
from tests.support import METHODS, problem, random_universe

CURVES = {
    "concave": {"name": "exponential", "bend": 3},
    "convex": {"name": "exponential", "bend": -2},
    "s": {"name": "s_curve", "steepness": 8},
    "steep": {"name": "s_curve", "steepness": 30},
    "straight": None,
}
THREE = random_universe(3, assets=3)
STEPS = 500
GRID = (
    np.array([(i, j, STEPS - i - j) for i in range(STEPS + 1) for j in range(STEPS + 1 - i)])
    / STEPS
)


def curved(curve, t):
    t = np.clip(t, 0, 1)
    if curve is None:
        return t
    if curve["name"] == "exponential":
        return (1 - np.exp(-curve["bend"] * t)) / (1 - math.exp(-curve["bend"]))
    low, at, high = (1 / (1 + np.exp(-curve["steepness"] * (u - 0.5))) for u in (0, t, 1))
    return (at - low) / (high - low)


def merits(method, solution, curves, weights, portfolios):
    """The score of each, or minus infinity past a limit."""
    series = portfolios @ THREE.returns.to_numpy().T
    figures = {
        "return": 12 * series.mean(axis=1),
        "volatility": 12**0.5 * series.std(axis=1, ddof=1),
        "mad": np.abs(series - series.mean(axis=1, keepdims=True)).mean(axis=1),
        "dividend_yield": portfolios @ THREE.assets["dividend_yield"].to_numpy(),
    }
    figures["sharpe_ratio"] = figures["return"] / figures["volatility"]
    linear = reference.uncapped(solution.to_dict(), [figures[g.criterion] for g in solution.goals])
    mu = np.array([curved(curve, t) for curve, t in zip(curves, linear, strict=True)])
    w = np.array(weights)[:, None] / sum(weights)
    scores = {
        "max_min": mu.min(axis=0),
        "weighted_max_min": np.minimum(1, (mu * w.max() / w).min(axis=0)),
        "additive": (w * mu).sum(axis=0),
        "min_max_deviation": -(w * (1 - mu)).max(axis=0),
        "compensatory": (mu.min(axis=0) + (w * mu).sum(axis=0)) / 2,
    }
    return np.where(linear.min(axis=0) >= -1e-6, scores[method], -np.inf)


def asking(criteria, shapes, method, **rules):
    goals = (
        {"criterion": name, "curve": CURVES[shape], "weight": weight}
        for name, shape, weight in zip(criteria, shapes, (2, 1.5, 1), strict=True)
    )
    return problem(*goals, method=method, **rules)


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("risk", "shapes", "most"),
    [
        ("volatility", ("concave", "concave", "straight"), 3),
        ("mad", ("s", "concave", "convex"), 3),
        ("volatility", ("steep", "s", "s"), 3),
        ("volatility", ("convex", "s", "concave"), 2),
        ("sharpe_ratio", ("straight", "s", "concave"), 3),
    ],
)
def test_curves_agree_with_a_dense_search(method, risk, shapes, most):
    rules = {"max_assets": most} if most < 3 else {}
    solution = solve(THREE, asking(("return", risk, "dividend_yield"), shapes, method, **rules))
    settings = (method, solution, [CURVES[shape] for shape in shapes], (2, 1.5, 1))
    own = merits(*settings, solution.weights.to_numpy()[None])[0]
    best = merits(*settings, GRID[(GRID > 0).sum(axis=1) <= most]).max()
    assert abs(own) == pytest.approx(solution.score, abs=1e-9)
    assert best - 3e-5 <= own <= best + 0.02
    summed = method in ("additive", "compensatory")
    assert solution.status == ("local" if summed and risk == "sharpe_ratio" else "optimal")


@pytest.mark.parametrize("method", METHODS)
def test_adopting_and_exchange_rates_outlast_a_curve(method):
    universe = random_universe(4)
    asked = asking(
        ("return", "volatility", "dividend_yield"), ("steep", "concave", "convex"), method
    )
    point = frontier(universe, asked, 8).values[4].tolist()
    adopted = adopt(asked, solve(universe, asked), point)
    solution = solve(universe, adopted)
    assert [goal.value for goal in solution.goals] == pytest.approx(point, abs=2e-5)
    straight = adopted.changed(goals=[goal.changed(curve=None) for goal in adopted.goals])
    rates = explain(universe, straight, solve(universe, straight)).exchange_rates
    assert explain(universe, adopted, solution).exchange_rates == pytest.approx(rates, rel=0.02)


def test_a_curve_is_kept_in_files_and_told_between_rounds(sample):
    session = Session.start(problem("return", "volatility"), sample=True)
    first = session.keep()
    session.solve(first.problem.with_goal(0, curve={"name": "s_curve"}))
    second = session.keep()
    assert Problem.from_json(second.problem.to_json()) == second.problem
    assert second.problem.to_dict()["goals"][0]["curve"] == CURVES["s"]
    assert changes(first.setup, second.setup) == ["Return: curve straight → S-curve, steepness 8"]
    assert "curves of return differ" in comparability([first, second])[0]
    opened = Session.from_json(session.to_json()).rounds[1]
    assert opened.solution.to_dict() == second.solution.to_dict()


@pytest.mark.parametrize(
    "written", [*filter(None, CURVES.values()), {"name": "exponential", "bend": 0}]
)
def test_a_curves_slope_and_inverse(written):
    curve = Curve.from_dict(written)
    for t in (-0.2, 0.3, 0.55, 1.4):
        assert curve.inverse(curve.at(t)) == pytest.approx(t)
        assert curve.slope(t) == pytest.approx(
            (curve.at(t + 1e-6) - curve.at(t - 1e-6)) / 2e-6, rel=1e-5
        )


@pytest.mark.parametrize(
    ("curve", "message"),
    [
        ({"name": "scurve"}, "Did you mean 's_curve'"),
        ({"name": "s_curve", "bend": 2}, "takes steepness, not bend"),
        ({"name": "exponential", "bend": 500}, "less than or equal to 20"),
    ],
)
def test_a_mistaken_curve_is_refused(curve, message):
    with pytest.raises(InputError, match=message):
        problem({"criterion": "return", "curve": curve})

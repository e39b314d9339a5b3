import cvxpy as cp
import numpy as np
import pytest

from fuzzyport_core import InputError, adopt, backtest, frontier, solve
from fuzzyport_core.account.choices import Choices
from fuzzyport_core.account.household import Household
from tests.households import LotModel, account, priced_universe, random_household
from tests.support import METHODS, problem

RATES = {"rate": 0.15, "short_rate": 0.3}


def asking(*goals, method="max_min", good_enough=0.02, tax=RATES, **constraints):
    method = {"name": method, "good_enough": good_enough}
    return problem(*goals, method=method, **constraints).changed(tax=tax)


def score_of(method, levels, weights):
    """Higher is better, also for the largest miss."""
    mu, w = cp.minimum(cp.hstack(levels), 1), np.array(weights) / sum(weights)
    return {
        "max_min": cp.min(mu),
        "weighted_max_min": cp.minimum(cp.min(cp.multiply(mu, w.max() / w)), 1),
        "additive": w @ mu,
        "min_max_deviation": cp.min(cp.multiply(w, mu - 1)),
        "compensatory": 0.5 * cp.min(mu) + 0.5 * w @ mu,
    }[method]


def check_against_the_lot_model(seed, risk="volatility", **size):
    universe, accounts, reserve = random_household(seed, **size)
    method, margin = METHODS[seed % 5], (0.02, 0.2, 0.005)[seed % 3]
    tax = RATES | {"lots": ("least_tax", "fifo", "average")[seed // 2 % 3]}
    goals = [{"criterion": "return", "weight": 2}, risk, *["tax"][: seed % 4 == 1]]
    solution = solve(universe, asking(*goals, method=method, good_enough=margin, tax=tax))
    model, returns = LotModel(universe, accounts, reserve, tax), universe.returns.to_numpy()
    moves = (returns - returns.mean(axis=0)) @ model.x
    figures = {
        "return": 12 * returns.mean(axis=0) @ model.x,
        "volatility": cp.norm(moves) * np.sqrt(12 / (len(returns) - 1)),
        "mad": cp.norm1(moves) / len(returns),
        "tax": model.tax * model.wealth,
    }
    levels = [
        (figures[each.criterion] - each.limit) / (each.aspiration - each.limit)
        if each.levels.ramps
        else cp.Constant(1)
        for each in solution.goals
    ]
    score = score_of(method, levels, [each.goal.weight for each in solution.goals])
    limits = [level >= 0 for level in levels]
    limits += [model.tax <= 1e-9 for each in solution.goals if not each.levels.ramps]
    best, sign = -model.least(-score, *limits), -1 if method == "min_max_deviation" else 1
    cost = model.tax + 0.001 * model.traded
    least = model.least(100 * cost, score >= best - margin, *limits) / 100 * model.wealth
    weights = solution.weights.to_numpy()
    # In money, or the reference solver's own tolerance comes to cents.
    paid = model.least(model.wealth * cost, model.x[1:] == weights[1:])
    assert solution.status == "optimal"
    assert sign * solution.change.best_score == pytest.approx(best, abs=1e-5)
    assert sign * solution.score >= best - margin - 1e-5
    assert paid == pytest.approx(least, rel=2e-4, abs=0.05)
    assert solution.change.tax == pytest.approx(model.tax.value * model.wealth, abs=0.02)


@pytest.mark.parametrize("seed", range(15))
def test_the_least_cost_agrees_with_a_lot_by_lot_model(seed):
    check_against_the_lot_model(seed, "mad" if seed % 7 == 3 else "volatility")


@pytest.mark.parametrize("seed", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_it_agrees_too_among_many_holdings(seed):
    check_against_the_lot_model(seed, assets=70, held=50, lots=2)


@pytest.mark.parametrize("seed", [0, 1, 5])
def test_it_agrees_too_where_most_assets_start_outside_the_working_set(seed):
    check_against_the_lot_model(seed, assets=120, held=8, lots=2)


def holder_of(lots, cash=0.0, kind="taxable", **options):
    universe = priced_universe(**options)
    prices = universe.assets["last_price"]
    held = {name: [(money / prices[name], cost, None)] for name, (money, cost) in lots.items()}
    return universe.with_account(Household.of(account(kind, cash, prices, **held)), Choices())


EASY = {"criterion": "volatility", "aspiration": 0.9, "limit": 1.0}
THREE = {"A000": (50_000, 10_000), "A001": (30_000, 24_000), "A002": (20_000, 5_000)}


@pytest.mark.parametrize("rate", [None, 0.03])
def test_nothing_is_sold_if_today_is_good_enough(rate):
    solution = solve(holder_of(THREE, cash=4_000, risk_free_rate=rate), asking(EASY))
    assert solution.to_dict()["change"] == {"sold": 0, "tax": 0, "best_score": 1}
    assert solution.weights.get("Cash", 0) == pytest.approx(4 / 104 if rate else 0)


def test_a_cap_sells_just_enough_and_no_purchase_is_tiny():
    solution = solve(holder_of(THREE), asking(EASY, max_weight=0.4))
    assert (solution.change.sold, solution.change.tax) == pytest.approx((10_000, 1_200), abs=0.02)
    bought = (solution.weights - solution.today.weights).drop("A000")
    assert bought[bought != 0].min() >= 0.01 - 1e-6


def test_the_money_that_must_move_goes_where_it_scores_best():
    goal = {"criterion": "column", "column": "esg", "sense": "max", "aspiration": 99, "limit": 0}
    universe = holder_of(THREE)
    solution = solve(universe, asking(goal, good_enough=1, max_weight=0.4))
    favourite = universe.assets["esg"].drop("A000").idxmax()
    assert (solution.weights - solution.today.weights)[favourite] == pytest.approx(0.1, abs=1e-6)


def test_no_saving_takes_a_goal_past_its_limit():
    universe = holder_of(THREE)
    now = solve(universe, asking(EASY)).goals[0].value
    goal = {"criterion": "volatility", "aspiration": 0.01, "limit": 0.9 * now}
    solution = solve(universe, asking(goal, good_enough=1))
    assert (solution.status, solution.goals[0].value) == ("optimal", pytest.approx(0.9 * now))


def test_more_margin_never_costs_more():
    universe = holder_of(THREE)
    margins = (0, 0.01, 0.1, 0.3)
    taxes = [solve(universe, asking("return", "cvar", good_enough=m)).change.tax for m in margins]
    assert taxes == sorted(taxes, reverse=True) and taxes[0] > taxes[-1]


def test_without_good_enough_rates_change_no_weight():
    universe, plain = holder_of(THREE), problem("return", "volatility")
    before, after = solve(universe, plain), solve(universe, plain.changed(tax=RATES))
    assert after.weights.to_numpy() == pytest.approx(before.weights.to_numpy(), abs=2e-6)
    assert before.change.tax is None and after.change.tax > 0
    assert after.change.best_score == after.score


def test_a_lone_goal_is_met_at_its_best():
    universe = holder_of(THREE)
    best = solve(universe, problem("volatility")).goals[0].value
    assert solve(universe, asking("volatility")).goals[0].value == pytest.approx(best, rel=1e-5)


def test_many_goals_get_their_floors_as_needed():
    goals = ["return", "volatility", "mad", "cvar", "semi_variance", "dividend_yield", "tax"]
    solution = solve(holder_of(THREE), asking(*goals, method="additive", good_enough=0.03))
    assert solution.status == "optimal"
    assert solution.score == pytest.approx(solution.change.best_score - 0.03, abs=1e-5)


def test_with_a_count_of_holdings_the_cheapest_position_goes():
    solution = solve(holder_of(THREE), asking(EASY, max_assets=2))
    assert solution.status == "optimal"
    assert (solution.weights["A001"], solution.change.tax) == (0, pytest.approx(900, abs=0.02))


@pytest.mark.parametrize(
    ("curve", "method"),
    [({"name": "s_curve"}, "max_min"), ({"name": "exponential", "bend": 2}, "compensatory")],
)
def test_a_curved_goal_is_proven_too(curve, method):
    curved = {"criterion": "return", "curve": curve}
    solution = solve(
        holder_of(THREE), asking(curved, "volatility", method=method, good_enough=0.05)
    )
    assert solution.status == "optimal"
    assert solution.score == pytest.approx(solution.change.best_score - 0.05, abs=1e-4)


def test_the_least_cost_under_a_concave_curve_agrees_with_the_lot_model():
    universe, accounts, reserve = random_household(4)
    model, means = LotModel(universe, accounts, reserve, RATES), 12 * universe.returns.mean()
    esg = universe.assets["esg"]
    goals = [
        {"criterion": "return", "curve": {"name": "exponential", "bend": 2}},
        {"criterion": "column", "column": "esg", "sense": "max"},
    ]
    goals[0] |= {"limit": means.min(), "aspiration": means.max()}
    goals[1] |= {"limit": esg.min(), "aspiration": esg.max()}
    solution = solve(universe, asking(*goals, method="additive", good_enough=0.05))
    gain, other = (
        (figures.to_numpy() @ model.x - each.limit) / (each.aspiration - each.limit)
        for figures, each in zip((means, esg), solution.goals, strict=True)
    )
    score = score_of("additive", [(1 - cp.exp(-2 * gain)) / (1 - np.exp(-2)), other], [1, 1])
    cost, near = 100 * (model.tax + 0.001 * model.traded), solution.change.best_score - 0.05
    least = model.least(cost, score >= near, gain >= 0, other >= 0)
    paid = model.least(cost, model.x[1:] == solution.weights.to_numpy()[1:])
    assert (solution.status, paid) == ("optimal", pytest.approx(least, rel=2e-4))


def test_a_search_is_not_called_a_proof():
    solution = solve(holder_of(THREE), asking("skewness", "volatility"))
    assert solution.status == "local"
    assert solution.score >= solution.change.best_score - 0.02 - 1e-4


def test_a_point_of_the_front_is_adopted_exactly():
    universe, asked = holder_of(THREE), asking("return", "tax", good_enough=0.1)
    point = frontier(universe, asked, 5).values[2]
    adopted = solve(universe, adopt(asked, solve(universe, asked), point))
    assert [each.value for each in adopted.goals] == pytest.approx(point, rel=1e-4)


def test_a_backtest_says_what_it_does_with_the_accounts_goals():
    notes = " ".join(backtest(holder_of(THREE), asking("return", "tax"), 60, 15).notes)
    assert "from today's lots" in notes and "smallest change from today's account" in notes


@pytest.mark.parametrize(
    ("universe", "engine", "words"),
    [(priced_universe(), "auto", "needs your holdings"), (holder_of(THREE), "scipy", "smallest")],
)
def test_what_it_lacks_is_named(universe, engine, words):
    with pytest.raises(InputError, match=words):
        solve(universe, asking("return", "volatility"), engine)

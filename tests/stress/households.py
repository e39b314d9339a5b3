"""Households with any goals, rules and ways of trading, from the solve to the orders."""

import json

import numpy as np

from fuzzyport_core import explain, orders, solve
from fuzzyport_core.account.choices import Choices
from fuzzyport_core.account.household import Household
from fuzzyport_core.criteria.base import CRITERIA
from tests.households import random_household
from tests.support import METHODS, problem


def attempt(seed):
    rng = np.random.default_rng(seed)

    def any_of(*choices):
        return choices[rng.integers(len(choices))]

    assets = any_of(4, 10, 10, 10, 70)
    universe, accounts, _ = random_household(seed, assets, rng.integers(1, assets), any_of(1, 4))
    reserve = any_of(0.0, 0.0, 3e3, 4e4)
    universe = universe.with_account(Household.of(*accounts), Choices(reserve=reserve))
    usual = ["return", "volatility", "tax", "growth", "bad_year", "cvar"]
    pool = usual if assets > 10 or rng.random() < 0.5 else sorted(set(CRITERIA) - {"column"})
    goals = [{"criterion": str(name)} for name in rng.choice(pool, any_of(1, 2, 3), replace=False)]
    if rng.random() < 0.15:
        goals[0]["curve"] = {"name": "exponential", "bend": any_of(-2.0, 2.0)}
    held = accounts[0].positions[0].symbol
    choices = {
        "max_weight": any_of(0.2, 0.4),
        "groups": [{"column": "sector", "value": "Tech", any_of("max", "buy_up_to"): 0.15}],
        "bounds": [{"criterion": "tax", "max": any_of(0.0, 500.0, 5e3)}],
        **dict([any_of(("keep", [held]), ("no_selling", True), ("sell_losses", [held]))]),
        **(dict([any_of(("max_assets", 4), ("min_holding", 0.05))]) if assets <= 10 else {}),
    }
    rules = {key: value for key, value in choices.items() if rng.random() < 0.25}
    margin = any_of(None, 0.0, 0.02, 0.02, 0.5, 1.0)
    method = {
        "name": any_of(*METHODS),
        "good_enough": margin,
        "trading_cost": any_of(0, 1e-3, 1e-3),
    }
    tax = {"rate": any_of(0, 0.15, 1), "short_rate": 0.3, "lots": any_of("least_tax", "fifo")}
    asked = problem(*goals, method=method, **rules).changed(tax=tax)
    solution = solve(universe, asked)
    json.dumps(solution.to_dict(), allow_nan=False)
    assert abs(solution.weights.sum() - 1) < 1e-9 and solution.weights.min() >= 0
    assert all(limit.held for limit in solution.limits)
    assert abs(solution.change.best_score - solution.score) <= (margin or 0) + 1e-4
    if assets <= 10:
        explain(universe, asked, solution)
    trading = {"fixed_fee": any_of(0, 5), "min_order": any_of(0, 800), "fractional": seed % 5 == 0}
    placed = orders(universe, asked, solution, **trading)
    json.dumps(placed.to_dict(), allow_nan=False)
    assert all(each.cash_left >= each.reserve for each in placed.accounts)
    traded = [each.table["shares"] for each in placed.accounts]
    assert not {n for t in traded for n in t.index[t > 0]} & {
        n for t in traded for n in t.index[t < 0]
    }
    return asked, solution, placed

"""Badly scaled data, and problems with absurd numbers."""

import json

import numpy as np

from fuzzyport_core import Universe, explain, solve
from fuzzyport_core.criteria.base import CRITERIA
from tests.support import METHODS, market_data, problem

SIZES = [1e-320, 1e-300, 1e-30, 1e-12, 1e-6, 0.01, 0.2, 1.0, 50.0, 1e6, 1e12, 1e30, 1e308]
SLACK = 1e-6


def attempt(seed):
    rng = np.random.default_rng(seed)
    universe = _universe(seed, rng)
    names = rng.choice(sorted(set(CRITERIA) - {"tax"}), rng.integers(1, 5), replace=False)
    rules = _constraints(rng)
    method = {
        "name": _any(rng, METHODS),
        "levels": _any(rng, ["payoff", "range"]),
        "tau": _any(rng, [0.0, 1e-300, 0.5, 1.0]),
        "time_limit": _any(rng, [1e-300, 1.0, 1.0, 2.0]),
    }
    asked = problem(*(_goal(str(name), rng) for name in names), method=method, **rules)
    asked = asked.changed(forecast=_forecast(rng))
    solution = solve(universe, asked)
    json.dumps(solution.to_dict(), allow_nan=False)
    explain(universe, asked, solution)
    x, held = solution.weights, solution.weights[solution.weights > 0]
    assert abs(x.sum() - 1) < SLACK and x.min() >= 0
    assert x.max() <= rules.get("max_weight", 1) + SLACK
    assert rules.get("min_assets", 1) <= len(held) <= rules.get("max_assets", 99)
    assert held.min() >= max(rules.get("min_holding", 0) - SLACK, 1e-12), "dust"
    assert 0 <= solution.score <= 1 + SLACK
    return solution


def _any(rng, choices):
    return choices[rng.integers(len(choices))]


def _universe(seed, rng):
    returns, table, market = market_data(seed, _any(rng, [2, 5, 12]), _any(rng, [4, 30, 120]))
    for _ in range(rng.integers(4)):
        name = _any(rng, list(returns))
        match rng.integers(6):
            case 0:
                returns[name] *= _any(rng, [0.0, 1e-300, 1e-12, 1e-6, 1e-3])
            case 1:
                returns.loc[_any(rng, returns.index), name] = _any(rng, [-0.999999, 30, 1e4, 1e9])
            case 2:
                returns[name] = returns.iloc[:, 0] * (1 + _any(rng, [0, 1e-14, 1e-8]))
            case 3:
                returns *= _any(rng, [1e-150, 1e-9, 1e-4])
            case 4:
                table[_any(rng, ["esg", "fixed_cost"])] *= _any(rng, SIZES[:-1])
            case 5:
                table.loc[name, _any(rng, ["esg", "fixed_cost"])] = _any(rng, SIZES)
    return Universe.from_returns(returns, assets=table, market=market)


def _criterion(name):
    return {"criterion": name} | ({"column": "esg"} if name == "column" else {})


def _goal(name, rng):
    goal = _criterion(name) | {"weight": _any(rng, SIZES) if rng.random() < 0.4 else 1.0}
    sense = CRITERIA[name].sense if rng.random() < 0.9 else None
    sense = goal["sense"] = sense or _any(rng, ["max", "min", "about"])
    level = _any(rng, SIZES) * _any(rng, [1, 1, -1])
    match 1 if sense == "about" else rng.integers(8):
        case 0:
            goal["limit"] = level
        case 1:
            goal["aspiration"] = level
        case 2:
            goal |= {"aspiration": level, "tolerance": _any(rng, SIZES)}
        case 3:
            goal["tolerance"] = _any(rng, SIZES)
    if rng.random() < 0.2:
        name_of_curve, option = _any(rng, [("exponential", "bend"), ("s_curve", "steepness")])
        goal["curve"] = {"name": name_of_curve, option: _any(rng, [1e-300, 1e-6, -20.0, 3.0, 20.0])}
    for option in ("level", "probability", "rho", "delta"):
        if option in CRITERIA[name].model_fields and rng.random() < 0.3:
            goal[option] = _any(rng, [1e-300, 1e-9, 0.5, 1 - 1e-9, 1 - 1e-16])
    return goal


def _constraints(rng):
    bounded = _criterion(_any(rng, ["return", "variance", "cvar", "column", "entropy"]))
    choices = {
        "max_weight": _any(rng, [0.1, 0.2, 0.5, 0.5 + 1e-12, 1 - 1e-16]),
        "min_weight": _any(rng, [1e-300, 1e-9, 1e-6, 0.05]),
        "max_assets": _any(rng, [1, 3, 11, 10**30]),
        "min_assets": _any(rng, [2, 4]),
        "min_holding": _any(rng, [1e-300, 1e-7, 0.1]),
        "fixed_cost_budget": _any(rng, SIZES[5:]),
        "min_return_to_variance": {
            "ratio": _any(rng, SIZES),
            "variance": _any(rng, ["sample", "credibilistic"]),
        },
        "groups": [
            {
                "column": "sector",
                "value": "Energy",
                _any(rng, ["min_assets", "max_assets"]): _any(rng, [0, 1, 2]),
            }
        ],
        "bounds": [bounded | {_any(rng, ["min", "max"]): _any(rng, SIZES) * _any(rng, [1, -1])}],
    }
    return {key: value for key, value in choices.items() if rng.random() < 0.15}


def _forecast(rng):
    view = {
        "weights": {"A000": _any(rng, [1e-6, 1, 1e6]), "A001": _any(rng, [0, -1])},
        "return": _any(rng, [-1, 0, 0.1]),
        "confidence": _any(rng, [0, 1e-300, 0.5, 1]),
    }
    return {"name": _any(rng, ["history", "tempered"]), "views": [view] * _any(rng, [0, 0, 1, 2])}

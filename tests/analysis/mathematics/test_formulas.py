"""What is printed, worked out by hand, is what is solved."""

import re

import numpy as np
import pytest

from fuzzyport_core import Problem, Universe, load_universe, preset, solve
from fuzzyport_core.analysis.mathematics.programme import mathematics
from fuzzyport_core.constraints.base import KINDS, Rule
from fuzzyport_core.criteria.base import CRITERIA, Criterion
from fuzzyport_core.criteria.cost import cost_of_change
from fuzzyport_core.criteria.return_to_variance import surplus
from fuzzyport_core.forecast import risk
from fuzzyport_core.market.today import todays_weights
from fuzzyport_core.model.examples import EXAMPLES
from fuzzyport_core.model.goal import Goal
from fuzzyport_core.model.papers import PAPERS
from tests.analysis.mathematics.reader import Reader
from tests.criteria.test_definitions import GOALS
from tests.households import random_household
from tests.support import METHODS, market_data, problem, random_universe

UNIVERSE = random_universe(assets=5, periods=40)
RETURNS, TABLE, MARKET = market_data(assets=5, periods=40)


def reader_of(universe, x, goals=0):
    """It knows the weights, and the data that a symbol describes in words alone."""
    reader = Reader(len(x), goals)
    reader.give("x", x)
    reader.give("y", x > 0)
    if universe.covariance is not None:
        reader.give(r"\sigma", universe.covariance)
    if (returns := universe.returns) is not None:
        reader.give("R", returns)
        reader.give("C", returns.corr())
        reader.give("I", np.diag(returns.std() > 1e-12))
    if (market := universe.market) is not None:
        slopes, heights = np.polyfit(market, returns, 1)
        reader.give("M", market - market.mean())
        reader.give("e", returns - np.outer(market, slopes) - heights)
    if risk.under_rates(universe):
        root = risk.root_ahead(universe, "")
        reader.give(r"\tilde{\sigma}", root.T @ root)
    return reader


def learn(reader, universe, symbols):
    for symbol in symbols:
        if " = " in symbol.latex:
            reader.define(symbol.latex)
        elif symbol.column:
            reader.give(symbol.latex.removesuffix("_i"), symbol.column[1])
        elif symbol.latex in "AH":
            named, others = (
                re.split(", | and | but ", symbol.meaning),
                "all assets" in symbol.meaning,
            )
            reader.known[symbol.latex] = [
                k for k, name in enumerate(universe.names, 1) if (name in named) != others
            ]
    return reader


def assert_stated(goal, universe):
    criterion = Goal.from_dict(goal).criterion
    x = np.random.default_rng(1).dirichlet(np.ones(len(universe.names)))
    stated = criterion.statement(universe)
    printed = learn(reader_of(universe, x), universe, stated.symbols).value(stated.latex)
    assert printed == pytest.approx(criterion.formula(universe).value(x), rel=2e-5)


def test_every_built_in_criterion_and_rule_states_its_own_formula():
    assert [name for name, kind in CRITERIA.items() if kind.statement is Criterion.statement] == []
    assert [kind for kind in KINDS if kind.statement is Rule.statement] == []


@pytest.mark.parametrize("goal", GOALS, ids=lambda goal: " ".join(map(str, goal.values())))
def test_a_criterions_formula_gives_its_value(goal):
    assert_stated(goal, UNIVERSE)


@pytest.mark.parametrize(
    "forecast",
    [
        {"name": "tempered"},
        {"name": "rates"},
        {"name": "equilibrium"},
        {"views": [{"weights": {"A001": 1}, "return": 0.3}]},
    ],
    ids=str,
)
def test_formulas_follow_the_forecast(forecast):
    table = TABLE.assign(asset_class=["bond", *["stock"] * 4], market_weight=1.0)
    hedging = RETURNS.assign(A000=0.2 * RETURNS["A000"] - 0.5 * MARKET)
    universe = Universe.from_returns(hedging, assets=table, market=MARKET, risk_free_rate=0.02)
    universe = problem("return").changed(forecast=forecast).applied_to(universe)
    for name in ("return", "bad_year", "sharpe_ratio", "volatility"):
        assert_stated({"criterion": name}, universe)
    for name in ("variance", "bad_year", "risk_concentration"):
        assert_stated({"criterion": name, "shrinkage": True}, universe)
    assert_stated({"criterion": "growth", "probability": 0.8, "years": 7}, universe)
    assert_stated({"criterion": "return_at_probability", "horizon": "month"}, universe)
    assert_stated({"criterion": "return", "months": 120}, universe)


def test_formulas_follow_given_figures():
    table = TABLE.assign(expected_return=[0.5, *[np.nan] * 4], beta=[np.nan, 2, 1, 1, 1])
    given = Universe.from_returns(RETURNS, assets=table, market=MARKET, covariance=RETURNS.cov())
    for name in ("return", "variance", "growth", "beta_at_probability"):
        assert_stated({"criterion": name}, given)
    assert_stated({"criterion": "tracking_error", "against": "today"}, random_household(1, 5)[0])


def read_through(universe, asked):
    """Follows the whole text at the answer, and gives the reader and the sections."""
    solution = solve(universe, asked)
    goals, rules, method, *_ = mathematics(universe, asked, solution).sections
    universe = asked.applied_to(universe).by_name
    reader = reader_of(universe, solution.weights[universe.names].to_numpy(), len(asked.goals))
    for k, (entry, result) in enumerate(zip(goals.entries, solution.goals, strict=True), 1):
        learn(reader, universe, entry.symbols)
        for formula in entry.formulas:
            reader.define(formula)
        assert reader.value(f"f_{k}") == pytest.approx(result.value, rel=2e-5)
        assert reader.value(rf"\mu_{k}") == pytest.approx(result.satisfaction, abs=2e-5)
    for entry in rules.entries:
        assert learn(reader, universe, entry.symbols).holds(entry.formulas[0], 2e-5), entry.label
    aim, *limits = method.entries[0].formulas
    assert aim.startswith(r"\min" if asked.method.name == "min_max_deviation" else r"\max")
    learn(reader, universe, method.entries[0].symbols).define(aim.partition(r"\qquad ")[2])
    assert reader.value("S") == pytest.approx(solution.score, abs=2e-5)
    reachable = solution.status != "limits_unreachable"
    assert all(reader.holds(limit, 1e-5) for limit in limits) == reachable
    assert all(reader.holds(each, 1e-4) for each in method.entries[-1].formulas)
    return reader, method


@pytest.mark.parametrize("name", PAPERS)
def test_a_presets_text_reproduces_its_solution(name):
    read_through(UNIVERSE, preset(name, UNIVERSE))


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda each: each.folder)
def test_a_papers_example_reproduces_its_solution(example):
    read_through(load_universe(example=example.preset), example.problem)


@pytest.mark.parametrize(
    "method",
    [*METHODS, {"name": "weighted_max_min", "as_published": True}],
    ids=str,
)
def test_each_method_gives_its_score_with_curves_targets_and_weights(method):
    goals = (
        {"criterion": "return", "weight": 3, "curve": {"name": "exponential", "bend": -1.5}},
        {"criterion": "volatility", "curve": {"name": "s_curve", "steepness": 5}},
        {"criterion": "beta", "sense": "about", "aspiration": [0.1, 0.2], "limit": [-1, 2]},
    )
    read_through(UNIVERSE, problem(*goals, method=method))


def test_close_levels_a_lone_goal_and_limits_out_of_reach():
    best = solve(UNIVERSE, problem("return")).goals[0].value
    close = {"criterion": "return", "aspiration": best + 1e-6, "limit": best - 2e-6}
    read_through(UNIVERSE, problem(close))
    assert read_through(UNIVERSE, problem("variance"))[0].value(r"\mu_1") == 1
    beyond = problem({"criterion": "return", "aspiration": 0.9, "limit": 0.8}, "variance")
    reader, method = read_through(UNIVERSE, beyond)
    closest = method.entries[1]
    assert closest.label == "The closest portfolio"
    assert learn(reader, UNIVERSE, closest.symbols).value(r"\nu_1") == pytest.approx(
        (best - 0.8) / 0.1, abs=1e-4
    )


def printed_rules_allow(universe, constraints):
    allowed = constraints.restrictions(universe)
    stated = [rule.statement(allowed) for rule in constraints.rules(universe)]

    def allow(x):
        reader = reader_of(universe, x)
        return all(learn(reader, universe, s.symbols).holds(s.latex, 1e-7) for s in stated)

    return allow


def households():
    kinds = ["taxable", "locked"]
    universe, accounts, _ = random_household(1, 6, held=3, kinds=kinds, periods=24)
    held = accounts[0].positions[0].symbol
    yield universe, {"max_weight": 0.17, "min_weight": 0.02, "keep": [held]}
    yield universe, {"no_selling": True, "max_weight": 0.1}
    groups = [{"column": "sector", "value": "Tech", "buy_up_to": 0.01}]
    yield universe, {"buy_up_to": 0.2, "groups": groups, "min_holding": 0.3}
    losing = next(
        position.symbol
        for position in accounts[0].positions
        if any((lot.cost or 0) > lot.shares * position.price for lot in position.lots)
    )
    yield universe, {"sell_losses": [losing], "min_assets": 2}
    table = TABLE.assign(
        max_weight=[0.6, *[np.nan] * 4],
        min_weight=[np.nan, 0.0, 0.1, np.nan, np.nan],
        min_holding=[np.nan, 0.2, *[np.nan] * 3],
    )
    own = Universe.from_returns(RETURNS, assets=table)
    yield own, {"max_weight": 0.3, "min_assets": 2}
    yield own, {"min_weight": 0.01, "min_holding": 0.05}


@pytest.mark.parametrize(("universe", "keys"), list(households()))
def test_the_printed_bounds_on_each_asset_are_the_solvers(universe, keys):
    constraints = problem("return", **keys).constraints
    allowed, allow = constraints.restrictions(universe), printed_rules_allow(universe, constraints)
    lowest, highest = np.maximum(allowed.lower, allowed.least_if_held), allowed.upper
    inside = np.where(lowest <= highest, highest, 0.0)
    assert allow(inside)
    for i in np.flatnonzero(lowest <= highest):
        for end, step in ((lowest[i], -1e-4), (highest[i], 1e-4)):
            at_end, past = (
                np.where(np.arange(len(inside)) == i, e, inside) for e in (end, end + step)
            )
            assert allow(at_end) and not (0 < past[i] < 1 and allow(past))


@pytest.mark.parametrize(
    "keys",
    [
        {"max_assets": 3},
        {"min_assets": 4},
        {"fixed_cost_budget": 14},
        {"groups": [{"column": "sector", "value": "Energy", "min": 0.2, "max": 0.6}]},
        {"groups": [{"column": "sector", "value": "Health", "min_assets": 2}]},
        {"bounds": [{"criterion": "volatility", "min": 0.12, "max": 0.15}]},
        {"bounds": [{"criterion": "max_drawdown", "max": 0.2}]},
    ],
    ids=str,
)
def test_a_printed_rule_allows_what_the_rule_allows(keys):
    constraints, rng = problem("return", **keys).constraints, np.random.default_rng(0)
    allow, verdicts = printed_rules_allow(UNIVERSE, constraints), set()
    for _ in range(12):
        x = rng.uniform(0.1, 1, 5) * rng.permutation([1, 1, *rng.integers(0, 2, 3)])
        x /= x.sum()
        kept = not any(rule.breach(x, x < 0) for rule in constraints.rules(UNIVERSE))
        assert allow(x) == kept
        verdicts.add(kept)
    assert verdicts == {True, False}


@pytest.mark.parametrize("variance", ["sample", "credibilistic", "bound"])
def test_the_floor_on_return_over_variance_has_the_solvers_margin(variance):
    floor = {"ratio": 2.5, "variance": variance}
    constraints, x = problem("return", min_return_to_variance=floor).constraints, np.full(5, 0.2)
    stated = constraints.rules(UNIVERSE)[0].statement(constraints.restrictions(UNIVERSE))
    reader = learn(reader_of(UNIVERSE, x), UNIVERSE, stated.symbols)
    gain, least = map(reader.value, stated.latex.split(r"\ge"))
    assert gain - least == pytest.approx(surplus(UNIVERSE, 2.5, variance).value(x))


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("method", ["additive", "min_max_deviation"])
def test_the_smallest_change_states_its_cost_and_its_margin(seed, method):
    universe = random_household(seed, 6, kinds=["taxable"], periods=24)[0]
    asked = problem("return", "variance", method={"name": method, "good_enough": 0.01})
    asked = Problem.from_dict(asked.to_dict() | {"tax": {"rate": 0.2}})
    reader, stated = read_through(universe, asked)
    entry, taxed = stated.entries[1], asked.applied_to(universe).by_name
    x = np.array([reader.value("x_i", i=i + 1) for i in range(len(taxed.names))])
    assert np.abs(x - todays_weights(taxed, "")).max() > 0.01
    # The lots are described in words, so the reader gets them as a table.
    hinges = CRITERIA["tax"]().formula(taxed)
    own = hinges.assets == np.arange(len(x))[:, None]
    reader.give(r"\theta", own * hinges.rates)
    reader.give(r"\chi", own * hinges.knots)
    reader.ranges["q"] = len(hinges.rates)
    cost = learn(reader, taxed, entry.symbols).value(entry.formulas[0].partition(r"\;")[2])
    assert cost == pytest.approx(cost_of_change(taxed, 0.001).value(x), rel=1e-5)
    # It spends the whole margin.
    assert reader.holds(re.sub(r"\\[lg]e", "=", entry.formulas[1]), 1e-4)

"""Why this answer: the goal that lags, the rules in the way, and what more would cost."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import permutations

import numpy as np

from fuzzyport_core._text import listed, lowered, sentence
from fuzzyport_core._types import Floats
from fuzzyport_core.analysis.portfolio.verdict import forgone
from fuzzyport_core.constraints.base import Rule
from fuzzyport_core.errors import SolverError
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.goal import Goal
from fuzzyport_core.model.method import shares
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import GoalResult, Solution
from fuzzyport_core.solving.formulation.program import Row, Term
from fuzzyport_core.solving.questions.levels import aim
from fuzzyport_core.solving.questions.workspace import Workspace
from fuzzyport_core.solving.searches.optimise import optimise

#: A marginal rate is measured over this share of the distance between a goal's levels.
MARGIN = 1e-3
#: Where a person's step is out of reach, these parts of it are tried.
STEP_PARTS = (1.0, 0.5, 0.1)
MONEY_STEP = 1_000.0
_WAYS = {"max": "more", "min": "less", "about": "nearer"}


@dataclass(frozen=True)
class Explanation:
    holding_back: str
    constraints: tuple[str, ...]
    #: By (goal that gains, goal that pays), what one unit costs at the margin, with the other
    #: goals held. A pair that cannot be traded is absent.
    exchange_rates: dict[tuple[int, int], float]
    #: What a step that a person would take costs. A front bends, so that can be much more.
    trades: tuple[str, ...]

    @property
    def sentences(self) -> tuple[str, ...]:
        return (self.holding_back, *self.constraints, *self.trades)


def explain(universe: Universe, problem: Problem, solution: Solution) -> Explanation:
    """What holds `solution` back, and what more of each goal of `problem` costs on `universe`.

    Gives `sentences`, with the cost of a whole step, and `exchange_rates`: by (goal that gains,
    goal that pays), the cost of one unit at the margin, in the criteria's own units.

    >>> sorted(explain(universe, problem, solution).exchange_rates)
    [(0, 1), (1, 0)]
    """
    space = Workspace.of(universe, problem, prove=False)
    x, goals = space.unlabelled(solution.weights), problem.goals
    rates = {}
    for gainer, payer in permutations(range(len(goals)), 2):
        if (y := traded(space, solution, [gainer], [payer], MARGIN)) is not None:
            gain, loss = (_change(space, goals[k], x, y) for k in (gainer, payer))
            if gain > 0:
                rates[gainer, payer] = max(-loss / gain, 0.0)
    reached = [
        f"The portfolio is up against {rule}{where}."
        for rule, where in binding_rules(space, problem, x)
    ]
    return Explanation(
        _holding_back(problem, solution),
        tuple(reached or ["None of your constraints is in the way."]),
        rates,
        tuple(
            (_what_money_buys if goal.criterion.unit.money else _trade)(space, solution, k)
            for k, goal in enumerate(goals)
            if len(goals) > 1
        ),
    )


def traded(
    space: Workspace,
    solution: Solution,
    gainers: Sequence[int],
    payers: Sequence[int],
    step: float,
    same_assets: bool = True,
    enough: float = 1.0,
) -> Floats | None:
    """The portfolio that improves `gainers` by a step, at the least cost to `payers` and at none to
    the rest. `same_assets` spares a search under rules on holdings. A payer that gains stops at
    `enough`, in distances between its levels."""
    x, results = space.unlabelled(solution.weights), solution.goals
    aims = [aim(space, result.goal) for result in results]
    spans = [_span(space, result) for result in results]
    if any(aims[k].at(x) + step * spans[k] > aims[k].cap for k in gainers):
        return None

    def beyond_today(k: int, margin: float = 0.0) -> list[Row]:
        return [row.plus(-aims[k].at(x)).times(1 / spans[k]).plus(-margin) for row in aims[k].rows]

    held = [k for k in range(len(aims)) if k not in (*gainers, *payers)]
    floors = [row for k in (*gainers, *held) for row in beyond_today(k, step * (k in gainers))]
    region, holdings = space.region.program, space.region.holdings
    if holdings and same_assets:
        region, holdings = holdings.holding(region, x > 0), None
    cost = Term(tuple(row for k in payers for row in beyond_today(k)), cap=enough)
    program = region.loosened(region.violation(x)).aiming([cost], floors)
    context = replace(space.given(5).context, prove=False)
    try:
        outcome = optimise(program, holdings, [x], context, explore=False)
    except SolverError:
        return None
    return None if outcome is None else outcome.x


def _span(space: Workspace, result: GoalResult) -> float:
    """The distance between a goal's levels, in the units of its aim."""
    distances = [abs(ramp.aspiration - ramp.limit) for ramp in result.levels.ramps]
    return min(min(distances, default=math.inf) / space.formula(result.goal).scale, 1.0)


def _change(space: Workspace, goal: Goal, x: Floats, y: Floats) -> float:
    """How much better the goal is at `y`, in its own unit."""
    term = aim(space, goal)
    return (term.at(y) - term.at(x)) * space.formula(goal).scale


def binding_rules(space: Workspace, problem: Problem, x: Floats) -> list[tuple[Rule, str]]:
    """The rules that the portfolio is up against, each with the assets concerned."""
    universe, found = space.universe, []
    allowed = problem.constraints.restrictions(universe)
    for rule in problem.constraints.rules(universe):
        if (tight := np.asarray(rule.binding(x, allowed))).any():
            found.append((rule, f" for {listed(universe.names[tight])}" if tight.ndim else ""))
    return found


def _holding_back(problem: Problem, solution: Solution) -> str:
    mu = np.array([result.levels.uncapped(result.value) for result in solution.goals])
    if mu.min() > 1 - 1e-4:
        return "Every goal is fully satisfied. Raise a hoped-for level to steer further."
    if forgone(solution):
        return (
            "This is the smallest change that is good enough. More change would take the score "
            f"from {solution.score:.1%} to {solution.best_score:.1%}."
        )
    method, w = problem.method, shares([goal.weight for goal in problem.goals])
    if method.name == "max_min" or mu.min() < -1e-5:
        standing = mu
    elif method.name == "weighted_max_min":
        standing = mu * (w if method.as_published else 1 / w)
    else:
        standing = w * (mu - 1)
    last = [r for r, s in zip(solution.goals, standing, strict=True) if s < standing.min() + 2e-4]
    names = listed(f"{lowered(r.goal.title)} at {r.satisfaction:.0%}" for r in last)
    if len(last) == 1:
        return f"{sentence(names)} holds the overall satisfaction back most."
    return f"{sentence(names)} hold the overall satisfaction back together."


def _trade(space: Workspace, solution: Solution, gainer: int) -> str:
    result, x = solution.goals[gainer], space.unlabelled(solution.weights)
    goal, unit = result.goal, result.unit
    span = min(
        (abs(r.aspiration - r.limit) for r in result.levels.ramps), default=abs(result.value) or 1
    )
    # One point where that is a small step, and otherwise a power of ten that is.
    whole = 10.0 ** math.floor(math.log10(unit.factor * span / 3) + 1e-6)
    whole = min(whole, 1.0) if unit.symbol == "%" else whole
    way = _WAYS[goal.direction]
    for step in (part * whole for part in STEP_PARTS):
        share = step / unit.factor / space.formula(goal).scale / _span(space, result)
        costs = {}
        for payer, other in enumerate(solution.goals):
            y = (
                None
                if payer == gainer
                else traded(space, solution, [gainer], [payer], share, False)
            )
            if y is not None:
                costs[payer] = -_change(space, other.goal, x, y) * other.unit.factor
        gain = sentence(_amount(step, result, way))
        # The smallest change stops short of the front, and the way there is paid in trades.
        if solution.best_score is not None and min(costs.values(), default=1) <= 0:
            return f"{gain} takes more trading, and nothing from another goal."
        if costs:
            amounts = (_amount(max(c, 0.0), solution.goals[k], "") for k, c in costs.items())
            return f"{gain} costs {listed(amounts, last='or')}."
    return f"{goal.title} cannot be improved noticeably at the cost of any one other goal."


def _what_money_buys(space: Workspace, solution: Solution, payer: int) -> str:
    """For each other goal, its best with a step more of the money, beside its best without."""
    result, gains = solution.goals[payer], []
    share = MONEY_STEP / space.formula(result.goal).scale / _span(space, result)
    for k, other in enumerate(solution.goals):
        if k == payer:
            continue
        now, then = (traded(space, solution, [payer], [k], -s, False, math.inf) for s in (0, share))
        if now is not None and then is not None:
            gain = _change(space, other.goal, now, then)
            if gain > 1e-5 * space.formula(other.goal).scale:
                gains.append(_amount(gain * other.unit.factor, other, _WAYS[other.goal.direction]))
    bought = listed(gains, last="or") or "nothing within your constraints"
    return f"{_amount(MONEY_STEP, result, 'more')} buys {bought}."


def _amount(size: float, result: GoalResult, way: str) -> str:
    """'one more point of return', '1.4 points of volatility', '0.01 less variance'."""
    name, unit = lowered(result.goal.title), result.unit
    if unit.money:
        return f"{unit.show(float(f'{size:.2g}'))} {way or 'of'} {name}"
    digits = np.format_float_positional(size, precision=2, fractional=False, trim="-")
    number = "one" if digits == "1" else digits
    if unit.symbol != "%":
        return " ".join(filter(None, [number, unit.symbol, way or "of", name]))
    return " ".join(filter(None, [number, way, "point" if digits == "1" else "points", "of", name]))

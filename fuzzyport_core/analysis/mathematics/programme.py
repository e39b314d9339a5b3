"""The programme that a solution answers, put together from what each of its parts states."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from fuzzyport_core._text import counted, sentence
from fuzzyport_core.analysis.mathematics.membership import membership, uncapped, within_limit
from fuzzyport_core.analysis.mathematics.sections import Entry, Mathematics, Section
from fuzzyport_core.analysis.portfolio.verdict import past_limits
from fuzzyport_core.criteria.cost import cost_statement
from fuzzyport_core.criteria.notation import Symbol, constant, figure
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model import papers
from fuzzyport_core.model.constraints import restrictions_of
from fuzzyport_core.model.method import METHOD_LABELS, shares
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import GoalResult, Solution

_SENSES = {"max": "higher is better", "min": "lower is better", "about": "near a target is best"}
_BUDGET = r"\sum_i x_i = 1, \qquad x_i \ge 0"
_AUTOMATIC = {
    "payoff": "An automatic level is the goal's best or worst value among the portfolios that "
    "are best for each goal alone (the pay-off table).",
    "range": "An automatic level is the goal's best or worst value under the constraints.",
}


def mathematics(
    universe: Universe, problem: Problem, solution: Solution, model: str = ""
) -> Mathematics:
    """`model` is the preset that the problem began as, if that is known."""
    names, universe = universe.names, problem.applied_to(universe).by_name
    sections = [
        _goals(universe, problem, solution),
        _constraints(universe, problem),
        Section("The method", entries=list(_method(universe, problem, solution))),
    ]
    symbols = (symbol for part in sections for entry in part.entries for symbol in entry.symbols)
    figures = pd.DataFrame(dict(each.column for each in symbols if each.column), universe.names)
    if name := papers.paper_behind(problem, model):
        sections.append(_paper(name, universe, problem))
    return Mathematics(
        _said_once(sections),
        figures.reindex(names).assign(Weight=solution.weights),
        papers.references(problem, model),
    )


def _goals(universe: Universe, problem: Problem, solution: Solution) -> Section:
    remark = (
        f"The unknowns x are the weights of {counted(len(universe.names), 'asset')}, over which i "
        "and j run. Each goal has a criterion f, and a membership function μ that turns it into a "
        "satisfaction. Returns and weights are fractions, and a symbol keeps its meaning until it "
        "is defined again."
    )
    if any(map(papers.automatic_levels, problem.goals)):
        remark += f" {_AUTOMATIC[problem.method.levels]}"
    weights, entries = shares([goal.weight for goal in problem.goals]), []
    for k, result in enumerate(solution.goals, 1):
        own, curve = result.goal.criterion.statement(universe), result.levels.curve
        symbols = list(own.symbols)
        if curve and result.levels.ramps:
            symbols.append(curve.symbol(rf"\psi_{{{k}}}"))
        if problem.method.name != "max_min":
            symbols.append(constant(f"w_{{{k}}}", weights[k - 1], "the goal's share of the weight"))
        label = f"Goal {k}. {result.goal.title}: {_SENSES[result.goal.direction]}"
        formulas = [f"f_{{{k}}} = {own.latex}", membership(k, result.levels)]
        words = _levels_in_words(result)
        if (unit := result.unit).factor != 1 and not unit.symbol:
            words += f" Elsewhere this figure is shown multiplied by {unit.factor:,.0f}."
        entries.append(Entry(label, formulas, symbols, words))
    return Section("The goals", remark, entries)


def _levels_in_words(result: GoalResult) -> str:
    if not result.levels.ramps:
        return "Its best and worst values coincide, so it is held there with satisfaction 1."
    match papers.automatic_levels(result.goal):
        case []:
            return "Both levels are given."
        case [level]:
            return f"The {level} is automatic, and the other level is given."
    return "Both levels are automatic."


def _constraints(universe: Universe, problem: Problem) -> Section:
    rules = problem.constraints.rules(universe)
    allowed, remark = restrictions_of(universe, rules), ""
    entries = [Entry("All the money is invested, and nothing is sold short", [_BUDGET])]
    for rule in rules:
        own = rule.statement(allowed)
        entries.append(Entry(sentence(str(rule)), [own.latex], own.symbols))
    if np.any(allowed.staying):
        remark = "What is kept, locked or not to be sold stays, whatever a limit on one asset says."
    return Section("The constraints", remark, entries)


def _method(universe: Universe, problem: Problem, solution: Solution) -> Iterator[Entry]:
    method, goals = problem.method, list(enumerate(solution.goals, 1))
    score, aim = method.statement(), "min" if method.lower_is_better else "max"
    yield Entry(
        METHOD_LABELS[method.name] + (", as published" if method.as_published else ""),
        [
            rf"\{aim}_{{x}} \; S, \qquad S = {score.latex}",
            *(within_limit(k, result.goal, result.levels) for k, result in goals),
        ],
        score.symbols,
        "The index k runs over the goals. The constraints hold, and no goal may pass its limit.",
    )
    lines = [
        Symbol(uncapped(k, result.levels), f"goal {k}'s straight line, carried past its levels")
        for k, result in goals
        if result.levels.ramps
    ]
    missed = solution.status == "limits_unreachable" or past_limits(solution.goals)
    if missed:
        remark = "No portfolio was found within all the limits, so this is solved in its place."
        yield Entry("The closest portfolio", [r"\max_{x} \; \min_k \nu_k"], lines, remark)
    if method.good_enough is not None and not missed:
        yield _smallest_change(universe, problem, solution)
    elif lines:
        yield Entry(
            "The second phase, which takes the gains that are free",
            [r"\max_{x} \; \sum_k \nu_k, \qquad \nu_k \ge \nu_k^{*}"],
            [*lines, Symbol(r"\nu_k^{*}", "its value at the first phase's answer")],
            "Where many portfolios reach the highest possible score, the first phase takes the one "
            "whose weakest goal does best.",
        )
    values = (
        rf"f_{{{k}}} = {figure(result.value)}, \qquad \mu_{{{k}}} = {figure(result.satisfaction)}"
        for k, result in goals
    )
    yield Entry("At the answer", [*values, f"S = {figure(solution.score)}"])


def _smallest_change(universe: Universe, problem: Problem, solution: Solution) -> Entry:
    method = problem.method
    cost = cost_statement(universe, method.trading_cost)
    best = solution.score if solution.best_score is None else solution.best_score
    margin = figure(method.good_enough or 0)
    near = (
        rf"\le {figure(best)} + {margin}"
        if method.lower_is_better
        else rf"\ge {figure(best)} - {margin}"
    )
    return Entry(
        "The smallest change that is good enough",
        [rf"\min_{{x}} \; {cost.latex}", f"S {near}"],
        cost.symbols,
        "The answer is the cheapest portfolio to reach that keeps the constraints and the limits, "
        "and scores this near to the best. Ties go to the better score, and then to fewer orders.",
    )


def _paper(name: str, universe: Universe, problem: Problem) -> Section:
    paper = papers.PAPERS[name]
    added = (
        "The second phase is ours, and so is the closest portfolio where the limits cannot all be "
        "met."
    )
    points = [*papers.changes_from(name, universe, problem), *paper.departures, added]
    title = "The paper, and where we depart from it"
    return Section(title, f"{paper.reference} {paper.equations}", points=points)


def _said_once(sections: Sequence[Section]) -> list[Section]:
    """Without the symbols whose meaning still stands."""
    standing: dict[str, Symbol] = {}

    def fresh(symbols: Sequence[Symbol]) -> Iterator[Symbol]:
        for symbol in symbols:
            name = symbol.latex.partition(" = ")[0]
            if symbol.local or standing.get(name) != symbol:
                standing[name] = symbol
                yield symbol

    return [
        replace(part, entries=[replace(e, symbols=list(fresh(e.symbols))) for e in part.entries])
        for part in sections
    ]

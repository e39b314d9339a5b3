"""The report where there is no money and no plan: a model, its mathematics and its rounds."""

from typing import Any
from xml.etree.ElementTree import tostring

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

from fuzzyport_core._text import listed, lowered, percent
from fuzzyport_core.analysis.mathematics.programme import mathematics
from fuzzyport_core.analysis.portfolio import verdict
from fuzzyport_core.forecast.choice import FORECAST_LABELS
from fuzzyport_core.model.method import METHOD_LABELS, Method
from fuzzyport_core.model.papers import automatic_levels, references
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.session.answers.answers import MODEL_LABELS
from fuzzyport_core.session.falls import money_fell
from fuzzyport_core.session.reporting import tables
from fuzzyport_core.session.reporting.notes import about_the_answer
from fuzzyport_core.session.session import Session
from fuzzyport_core.session.state.rounds import Round, comparability
from fuzzyport_core.session.state.setup import Setup

#: As many columns of figures fit across a page.
MOST_COLUMNS = 8


def study(session: Session, setup: Setup) -> dict[str, Any]:
    """What `study.html` shows, beyond what every report has."""
    universe, problem, solution = setup.universe, setup.problem, setup.solution
    stated = mathematics(universe, problem, solution, setup.model)
    cited = [r for each in session.rounds for r in references(each.problem, each.setup.model)]
    shown, allocation = stated.shown, tables.readable_allocation(solution, universe)
    return {
        "model": MODEL_LABELS[setup.model],
        "verdict": verdict.verdict(solution, universe.period),
        "score": _score(problem.method, solution),
        "prospects": verdict.prospects(solution),
        "fell": money_fell(universe, problem, solution),
        "warnings": [note.finding for note in about_the_answer(setup)],
        "goals": tables.goal_table(solution, universe.period, "*"),
        "satisfaction": verdict.what_satisfaction_is(problem),
        "automatic": any(map(automatic_levels, problem.goals)),
        "limits": tables.rule_table(solution, problem.constraints, universe.by_name),
        "allocation": allocation[[*allocation.columns.drop("Weight"), "Weight"]],
        "mathematics": stated,
        "figures": [
            shown.iloc[:, [0, *range(shown.shape[1])[left : left + MOST_COLUMNS]]]
            for left in range(1, shown.shape[1], MOST_COLUMNS)
        ],
        "rounds": [_round(each, each.name == session.accepted) for each in session.rounds],
        "comparability": " ".join(comparability(session.rounds)),
        "references": list(dict.fromkeys([*stated.references, *cited])),
    }


def mathml(latex: str, display: str = "inline") -> Markup:
    # The library's own writer undoes every escape. Only its character codes need that.
    written = tostring(convert_to_element(latex, display=display), encoding="unicode")
    return Markup(written.replace("&amp;#x", "&#x"))


def _score(method: Method, solution: Solution) -> str:
    return f"{verdict.score_label(method)}: {solution.score:.1%}."


def _round(kept: Round, accepted: bool) -> dict[str, Any]:
    setup, problem, solution = kept.setup, kept.problem, kept.solution
    goals = tables.goal_table(solution, setup.universe.period, "*")
    options = (verdict.options_of(goal).partition(": ")[2] for goal in problem.goals)
    weights = (f"Weight {goal.weight:g}" for goal in problem.goals)
    goals.insert(
        1, "Settings", [", ".join(filter(None, e)) for e in zip(weights, options, strict=True)]
    )
    held = tables.allocation(solution, setup.universe, decimals=4)
    shares = (f"{a} {w:.2%}" for a, w in zip(held["asset"], held["weight"], strict=True))
    rules = problem.constraints.rules(setup.universe.by_name)
    name = lowered(FORECAST_LABELS[problem.forecast.name].replace(":", ","))
    forecast = ["the asset table's figures" if from_the_table(setup) else name]
    forecast += [f"{view}, {view.confidence:.0%} sure" for view in problem.forecast.views]
    return {
        "name": f"{kept.name} (accepted as final)" if accepted else kept.name,
        "note": kept.note,
        "result": f"{_score(problem.method, solution)} {verdict.STATUS_LABELS[solution.status]}. "
        f"Method: {method_in_words(problem.method)}.",
        "goals": goals,
        "settings": f"Model: {MODEL_LABELS[setup.model]}. Forecast: {'; '.join(forecast)}. "
        f"Constraints: {listed(rules, len(rules)) or 'none'}. "
        f"Data: {setup.dataset.title}. {verdict.extent(setup.universe)}",
        "weights": f"Weights: {', '.join(shares)}.",
    }


def from_the_table(setup: Setup) -> bool:
    """Without a history, there are no averages for the forecast `history` to take."""
    return setup.universe.returns is None and setup.problem.forecast.name == "history"


def method_in_words(method: Method) -> str:
    words = lowered(METHOD_LABELS[method.name]) + (", as published" if method.as_published else "")
    if method.name == "compensatory":
        words += f", with balance τ at {percent(method.tau)}"
    if (margin := method.good_enough) is not None:
        words += f". Good enough for the smallest change: {verdict.show_margin(margin)}"
    return words

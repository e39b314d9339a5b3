"""The printable report: one HTML file that needs nothing else."""

import datetime
from itertools import pairwise
from pathlib import Path
from typing import Any

import jinja2
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from fuzzyport_core._text import sentence
from fuzzyport_core.analysis import comparison, verdict
from fuzzyport_core.analysis.account_words import account_line, todays_standing
from fuzzyport_core.analysis.explanation import explain
from fuzzyport_core.charts.comparisons import allocation_bars
from fuzzyport_core.charts.portfolio import allocation_chart, membership_plots
from fuzzyport_core.forecast.choice import FORECAST_LABELS
from fuzzyport_core.model.method import METHOD_LABELS
from fuzzyport_core.session import tables
from fuzzyport_core.session.rounds import Round, changes, comparability
from fuzzyport_core.session.session import Session
from fuzzyport_core.session.setup import MODEL_LABELS
from fuzzyport_core.solving.region import rules_of

#: In pixels, what fits between the margins of both A4 and Letter.
PAGE_WIDTH = 680


def report(session: Session, round_name: str | None = None) -> str:
    """About the named round, or the current settings, with all the rounds at the end."""
    subject = (
        Round("Current settings", "", session.setup)
        if round_name is None
        else session.round(round_name)
    )
    setup, solution, rounds = subject.setup, subject.solution, session.rounds
    universe, problem = setup.universe, setup.problem
    goals = tables.goal_table(solution, universe.period)
    goals["Weight"] = [f"{goal.weight:g}" for goal in problem.goals]
    facts: dict[str, Any] = {
        "subject": subject,
        "accepted": session.accepted,
        "today": datetime.date.today(),
        "verdict": verdict.verdict(solution, universe.period),
        "score": f"{verdict.score_label(problem.method)}: {solution.score:.1%}",
        "prospects": verdict.prospects(solution),
        "forecast": FORECAST_LABELS[problem.forecast.name],
        "views": [
            f"{view}, with confidence {view.confidence:.0%}." for view in problem.forecast.views
        ],
        "proof": verdict.proof(solution),
        "pie": _chart(allocation_chart(solution, setup.colours), PAGE_WIDTH, 340),
        "account": [account_line(universe.ledger)] if universe.ledger else [],
        "standing": todays_standing(solution),
        "today_score": solution.today and f"{solution.today.score:.1%}",
        "limits": tables.constraint_table(solution),
        "memberships": _chart(membership_plots(solution, universe.period), PAGE_WIDTH),
        "allocation": tables.readable_allocation(solution, universe),
        "goals": goals,
        "options": [text for goal in problem.goals if (text := verdict.options_of(goal))],
        "model": MODEL_LABELS[setup.model],
        "method": METHOD_LABELS[problem.method.name],
        "tau": problem.method.tau if problem.method.name == "compensatory" else None,
        "rules": [sentence(str(rule)) for rule in rules_of(universe.by_name, problem.constraints)],
        "explanation": explain(universe, problem, solution).sentences,
        "data": [
            f"{setup.dataset.title}. {verdict.extent(universe)}",
            *setup.dataset.provenance[:10],
        ],
        "notes": solution.notes,
        "rounds": list(
            zip(
                rounds,
                [[], *(changes(a.setup, b.setup) for a, b in pairwise(rounds))],
                strict=False,
            )
        ),
    }
    if rounds:
        solved = {each.name: (each.setup.universe, each.solution) for each in rounds}
        weights = comparison.weights_of({each.name: each.solution for each in rounds})
        facts["comparison"] = comparison.side_by_side(solved).rename_axis(" ").reset_index()
        facts["comparability"] = comparability(rounds)
        facts["bars"] = _chart(allocation_bars(weights, setup.colours), PAGE_WIDTH)
    source = Path(__file__).with_name("report.html").read_text(encoding="utf-8")
    return (
        jinja2.Environment(autoescape=True).from_string(source).render(facts, plotly=get_plotlyjs())
    )


def _chart(figure: go.Figure, width: int, height: int | None = None) -> str:
    fitted = go.Figure(figure.to_dict())
    fitted.update_layout(
        template="plotly_white", width=width, height=height or figure.layout.height
    )
    return str(fitted.to_html(full_html=False, include_plotlyjs=False, config={"staticPlot": True}))

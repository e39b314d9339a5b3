"""One HTML file that needs nothing else, and prints on A4 and Letter."""

import datetime
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from fuzzyport_core import __version__
from fuzzyport_core._text import counted, listed, satisfied, sentence
from fuzzyport_core.account.money import show_money
from fuzzyport_core.analysis.portfolio import verdict
from fuzzyport_core.analysis.portfolio.account_words import (
    account_line,
    cash_line,
    tax_line,
    todays_standing,
)
from fuzzyport_core.analysis.portfolio.change_words import (
    change_line,
    no_need_to_trade,
)
from fuzzyport_core.analysis.tradeoffs import comparison
from fuzzyport_core.charts.plan import fan_chart
from fuzzyport_core.charts.portfolio import class_key, pies
from fuzzyport_core.errors import FuzzyPortError
from fuzzyport_core.forecast.choice import FORECAST_MEANINGS
from fuzzyport_core.forecast.rates import rates_of
from fuzzyport_core.market.classes.names import CLASS_LABELS
from fuzzyport_core.model.papers import automatic_levels
from fuzzyport_core.notes import Note, Severity, for_page, funds
from fuzzyport_core.session.falls import money_fell
from fuzzyport_core.session.reporting import (
    glance,
    inside_tables,
    money_words,
    order_tables,
    plan_words,
    tables,
)
from fuzzyport_core.session.reporting.asked import asked
from fuzzyport_core.session.reporting.changes import change_table, weights_table
from fuzzyport_core.session.reporting.more_change import more_change
from fuzzyport_core.session.reporting.notes import about_the_answer, about_the_orders
from fuzzyport_core.session.reporting.proposal import PROPOSED, Proposal
from fuzzyport_core.session.reporting.review import Review
from fuzzyport_core.session.reporting.study import from_the_table, mathml, method_in_words, study
from fuzzyport_core.session.session import Session
from fuzzyport_core.session.state.rounds import Round, comparability

#: In pixels, what fits between the margins of both A4 and Letter.
PAGE_WIDTH = 680
#: As many rounds fit side by side.
MOST_ROUNDS = 4
Facts = dict[str, Any]


def report(session: Session, round_name: str | None = None) -> str:
    """The report on a `session`, as one HTML text that needs nothing else.

    It is a proposal to an investor. With no account, no cash to invest and no plan, it is a study:
    the model, its mathematics, all the rounds and the references.

    round_name: the round that it is about, from the account as it is now. None is the current
        settings.

    >>> html = report(Session.start(problem, sample=True))
    """
    kept = None if round_name is None else session.round(round_name)
    proposal = Proposal.of(session, kept.setup if kept else None)
    as_study, placed = _is_study(session, proposal, kept), None
    if as_study and kept:
        # A study places no orders, so its round stays on the data that it was solved on.
        proposal = replace(proposal, setup=kept.setup)
    if proposal.has_money and proposal.has_prices:
        with suppress(FuzzyPortError):
            placed = proposal.orders
    facts = {
        "version": __version__,
        "headline": glance.gravest(proposal, placed),
        "kept": kept,
        "accepted": session.accepted is not None and session.accepted == round_name,
        "investor": session.cover.investor or session.cover.name,
        "adviser": session.cover.adviser,
        "today": datetime.date.today(),
        "backtest": session.backtest_of(kept.setup if kept else session.setup),
        "review": Review.of(session),
        "basis": _basis(proposal),
    }
    pages = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True
    )
    if not as_study:
        facts |= {"title": "Portfolio proposal", **_proposal(session, proposal)}
        return pages.get_template("report.html").render(facts, plotly=get_plotlyjs())
    pages.filters["mathml"] = mathml
    facts |= {"title": "Portfolio study", **study(session, proposal.setup)}
    return pages.get_template("study.html").render(facts)


def _is_study(session: Session, proposal: Proposal, kept: Round | None) -> bool:
    setups = (session.setup, kept.setup if kept else proposal.setup)
    personal = any(each.answers.life.is_told or each.universe.ledger for each in setups)
    return not (personal or proposal.has_money)


def _proposal(session: Session, proposal: Proposal) -> Facts:
    return {
        "covered": glance.money_left_out(proposal) and proposal.roughly(proposal.amount),
        "answer": _answer(proposal),
        "inside": _inside(proposal),
        "plan": _if_possible(_plan, proposal),
        "replay": _if_possible(_replay, proposal),
        "bad_times": _if_possible(_bad_times, proposal),
        "orders": _if_possible(_orders, proposal)
        if proposal.has_money and proposal.has_prices
        else None,
        "rounds": _rounds(session),
    }


def _if_possible(section: Callable[[Proposal], Facts], proposal: Proposal) -> Facts:
    """A part that the data cannot support says why, and costs the investor no other."""
    try:
        return section(proposal)
    except FuzzyPortError as error:
        return {"missing": for_page(error)}


def _answer(proposal: Proposal) -> Facts:
    setup, solution, universe = proposal.setup, proposal.setup.solution, proposal.universe
    rows, goals = money_words.next_year(proposal), setup.problem.goals
    scores = [*([solution.today.score] if solution.today else []), solution.score]
    rows[verdict.score_label(setup.problem.method)] = list(map(satisfied, scores))
    weights, classes = weights_table(proposal), universe.classes.table["class"]
    cautions = (
        glance.only_estimated(proposal),
        plan_words.out_of_step(proposal),
        no_need_to_trade(universe, setup.problem, solution),
    )
    own = [note.finding for note in about_the_answer(setup) if not _on_holdings(note)]
    # The pies give way to a warning, so that the first page stays one page.
    height = (150 if own else 180) if solution.today else 300
    return {
        "asked": asked(proposal),
        "verdict": glance.sentence(proposal),
        "fell": money_fell(universe, setup.problem, solution),
        "glance": pd.DataFrame(rows, list(proposal.portfolios)).T.reset_index(names=""),
        "account": account_line(universe.ledger) if universe.ledger else "",
        "change": change_line(solution, universe.ledger),
        "changes": change_table(proposal),
        "more": more_change(setup) if verdict.forgone(solution) else "",
        "warnings": [*own, *filter(None, cautions)],
        "chart": _chart(pies(weights, classes, setup.colours, height, proposal.names)),
        "classes": class_key(weights, classes, universe.ledger),
        "allocation": _allocation(proposal),
        "goals": tables.goal_table(solution, universe.period, "*"),
        "limits": tables.rule_table(solution, setup.problem.constraints, proposal.universe),
        "standing": " ".join(todays_standing(solution)),
        "automatic": any(map(automatic_levels, goals)),
        "satisfaction": verdict.what_satisfaction_is(setup.problem),
    }


def _on_holdings(note: Note) -> bool:
    """These go with the tables that they are about, since the first page is full."""
    return note.severity == Severity.INFO and note.is_a(*funds.ON_HOLDINGS, *funds.ON_LIMITS)


def _inside(proposal: Proposal) -> Facts:
    given = proposal.setup.universe, proposal.setup.solution
    notes = [note.finding for note in about_the_answer(proposal.setup) if _on_holdings(note)]
    if not inside_tables.holds_funds(*given):
        return {"notes": notes, "tables": {}}
    shown = inside_tables.inside_tables(*given)
    return {"notes": notes, "tables": shown, "sources": inside_tables.sources(*given)}


def _allocation(proposal: Proposal) -> pd.DataFrame:
    solution, universe = proposal.setup.solution, proposal.setup.universe
    table = tables.allocation_in_money(solution, universe, proposal.amount)
    table = table if proposal.has_money else table.drop(columns="In money")
    classes = universe.classes.table["class"].map(CLASS_LABELS)
    if "Name" in table:
        table["Name"] = table["Name"].where(table["Name"] != "", table["Asset"].map(classes))
    return table.drop(columns="Sector", errors="ignore").fillna("")


def _plan(proposal: Proposal) -> Facts:
    if glance.money_left_out(proposal):
        return {"missing": "This is not worked out for so small a part of the money."}
    fans = {name: each.percentiles for name, each in proposal.projections.items()}
    plan = proposal.plan
    return {
        "question": "Will the money last?" if plan.draws else "What it may come to",
        "against_today": money_words.against_today(proposal),
        "premise": plan_words.premise(proposal),
        "outcome": plan_words.outcome(proposal),
        "caution": plan_words.lasts_less_often(proposal),
        "outcomes": plan_words.outcome_table(proposal),
        "fee": plan_words.fee_line(proposal),
        "years": plan_words.yearly_table(proposal),
        "assumptions": plan_words.assumptions(proposal),
        "chart": _chart(fan_chart(fans, plan.sums, proposal.currency, plan.age), 290),
    }


def _replay(proposal: Proposal) -> Facts:
    return {"finding": plan_words.since_1928(proposal), "method": plan_words.REPLAYED}


def _bad_times(proposal: Proposal) -> Facts:
    shares = money_words.risk_table(proposal).xs(PROPOSED, axis=1, level=1)
    largest = [
        f"{name} ({row['risk']:.0%} of the risk on {row['money']:.0%} of the money)"
        for name, row in pd.DataFrame(shares).query("risk > 0").nlargest(3, "risk").iterrows()
    ]
    return {
        "stretches": money_words.stretch_table(proposal),
        "method": money_words.REPLAYED,
        "risk": f"The proposal's largest sources of risk: {listed(largest)}." if largest else "",
    }


def _orders(proposal: Proposal) -> Facts:
    placed = proposal.orders
    amounts, several = placed.table["amount"], len(placed.accounts) > 1
    sold, bought = (
        show_money(abs(amounts[side].sum()), placed.currency) for side in (amounts < 0, amounts > 0)
    )
    summary = f"The change takes {counted(placed.count, 'order')}, to sell {sold} and buy {bought}."
    if placed.tax is not None:
        summary += f" The tax bill is {show_money(placed.tax, placed.currency)}"
        summary += ", with losses counted. No cash is set aside for it." if placed.tax else "."
    elif any(each.sold_lots for each in placed.accounts if each.kind == "taxable"):
        summary += " Tax is not counted."
    summary += f" {glance.can_wait(proposal)}".rstrip()
    if fees := placed.table["fee"].sum():
        summary += f" The orders' fees are {show_money(fees, placed.currency)}."
    return {
        "accounts": [
            {
                "title": f"{each.name} ({each.kind})" if several else "",
                "trades": order_tables.trades_table(placed, each),
                "lots": order_tables.lots_table(placed, each),
                "cash": cash_line(placed, each),
            }
            for each in placed.accounts
        ],
        "notes": [note.finding for note in about_the_orders(placed)],
        "tax": tax_line(placed, proposal.setup.problem.tax),
        "offer": for_page(placed.harvest.offer(placed.currency)) if placed.harvest else "",
        "summary": summary if placed.count else "",
    }


def _rounds(session: Session) -> Facts | None:
    if len(rounds := session.rounds[-MOST_ROUNDS:]) < 2:
        return None
    solved = {each.name: (each.setup.universe, each.solution) for each in rounds}
    table = comparison.side_by_side(solved).reset_index(names="", allow_duplicates=True)
    return {"table": table, "remark": " ".join(comparability(rounds))}


def _basis(proposal: Proposal) -> list[str]:
    setup, universe = proposal.setup, proposal.universe
    problem, base = setup.problem, setup.sources.base
    own_base = setup.dataset.example or not (setup.sources.tickers or setup.sources.files)
    credit = base.provenance[0] if base and own_base and base.provenance else ""
    views = (f"Your view: {view}, {view.confidence:.0%} sure." for view in problem.forecast.views)
    options = (f"{words}." for goal in problem.goals if (words := verdict.options_of(goal)))
    cautions = [note.finding for note in universe.facts if note.severity == Severity.CAUTION]
    forecast, rates = f"Forecast. {FORECAST_MEANINGS[problem.forecast.name]}", rates_of(universe)
    if from_the_table(setup):
        forecast = "Forecast. The asset table's figures, as they were given."
    if problem.forecast.name == "rates":
        typical = ", by typical rates and not today's" if rates.typical else ""
        forecast += f" {sentence(str(rates))}{typical}."
    return [
        f"Data. {setup.dataset.title}. {verdict.extent(universe)} {credit}",
        " ".join([forecast, *views]),
        " ".join(
            [
                f"How the goals are balanced: {method_in_words(problem.method)}.",
                *options,
                verdict.proof(setup.solution, with_engine=False),
            ]
        ),
        *cautions,
    ]


def _chart(figure: go.Figure, height: int | None = None) -> str:
    fitted = go.Figure(figure.to_dict())
    fitted.update_layout(
        template="plotly_white",
        width=PAGE_WIDTH,
        height=height or figure.layout.height,
        font_size=11,
    )
    return str(fitted.to_html(full_html=False, include_plotlyjs=False, config={"staticPlot": True}))

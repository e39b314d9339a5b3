"""The plan, as sentences and tables. What people act on comes first."""

from itertools import groupby

import numpy as np
import pandas as pd

from fuzzyport_core._text import chance, counted, listed, percent
from fuzzyport_core.account.money import show_money, show_roughly
from fuzzyport_core.analysis.plan.flows import Flow
from fuzzyport_core.analysis.plan.paths import Paths
from fuzzyport_core.analysis.plan.plan import Plan
from fuzzyport_core.analysis.plan.projection import Projection
from fuzzyport_core.model.goal import Goal
from fuzzyport_core.notes import for_page
from fuzzyport_core.notes.plan import growth_off_plan
from fuzzyport_core.session.reporting.proposal import PROPOSED, TODAY, Proposal

OUTCOMES = {
    5: "If it goes badly (1 in 20)",
    50: "The middle outcome",
    75: "If it goes well (1 in 4)",
}
MOST_YEARS_LISTED = 7
#: One outcome in twenty is worse than a bad case.
BAD_CASE = 0.95
REPLAYED = (
    "The same flows and fee, begun in each year, with that time's inflation. The weights go by "
    "mix onto US stocks, Treasuries and bills, and commodities and crypto count as bills. Few "
    "countries did as well as the United States."
)


def premise(proposal: Proposal) -> str:
    plan, starts = proposal.plan, proposal.starts
    start = show_money(proposal.amount, proposal.currency)
    if not proposal.has_money:
        start += ", as an example"
    elif (tax := proposal.amount - starts[PROPOSED]) >= 0.5:
        start += f", less up to {tax:,.0f} of tax on the change"
    flows = []
    if plan.saving and plan.saving.amount:
        flows.append(flow_in_words(plan.saving, plan))
    if plan.spending and plan.spendings:
        spent = Flow(amount=-plan.yearly_spending, first=plan.spending.first)
        flows.append(flow_in_words(spent, plan, "spending"))
    flows += [flow_in_words(flow, plan) for flow in (plan.pension, *plan.others) if flow]
    return f"Starting from {start}, {plan.span}{': ' if flows else ''}{listed(flows, 12)}."


def flow_in_words(flow: Flow, plan: Plan, verb: str = "") -> str:
    """'adding 20,000 a year through age 64'."""
    what = f"{abs(flow.amount):,.0f}{'' if flow.indexed else ' (fixed)'}"
    what = f"{verb or ('adding' if flow.amount > 0 else 'taking out')} {what}"
    name, last = f" ({flow.name})" if flow.name else "", flow.last or plan.years
    if flow.first == last:
        return f"{what} {_at(plan, last)}{name}"
    start = f" from {plan.when(flow.first)}" if flow.first > 1 else ""
    end = f" through {plan.when(last)}" if last < plan.years else ""
    return f"{what} a year{start}{end}{name}"


def goal_title(proposal: Proposal, goal: Goal) -> str:
    if proposal.plan.spendings and proposal.stands_for_money(goal):
        return f"Growth for the spending ({percent(dict(goal.criterion)['probability'])} sure)"
    return goal.title


def outcome(proposal: Proposal) -> str:
    plan, found = proposal.plan, proposal.projections[PROPOSED]
    if plan.draws:
        spent = f"At {plan.yearly_spending:,.0f} a year, the" if plan.spendings else "The"
        return f"{spent} money lasts {plan.span} in {chance(found.lasting)} of outcomes."
    if plan.lives_on_it:
        most = most_spending(proposal, found.paths)
        return f"You can spend {most} a year {plan.span}, with a chance of {percent(plan.chance)}."
    ends = found.percentiles.iloc[-1]
    return (
        f"In {counted(plan.years, 'year')} the middle outcome is {proposal.roughly(ends[50])} in "
        f"today's money, and one in twenty is below {show_roughly(ends[5], None)}."
    )


def lasts_less_often(proposal: Proposal) -> str:
    if not proposal.plan.draws or TODAY not in proposal.portfolios:
        return ""
    now, then = (each.lasting for each in proposal.projections.values())
    if then >= now or chance(then) == chance(now):
        return ""
    return (
        f"The money lasts less often than as it is held today: {chance(then)} against "
        f"{chance(now)}."
    )


def most_spending(proposal: Proposal, paths: Paths) -> str:
    """Rounded down, so that it does last."""
    most = paths.most_spending(proposal.plan.chance)
    step = 10 ** max(len(str(int(most))) - 3, 0)
    return proposal.roughly(most // step * step)


def bad_case(plan: Plan, paths: Paths) -> str:
    year = paths.lasts_until(BAD_CASE)
    left = show_roughly(max(float(np.quantile(paths.ends, 1 - BAD_CASE)), 0), None)
    return f"{left} is left" if year is None else f"Runs out {_at(plan, year)}"


def fees(proposal: Proposal, paths: Paths) -> str:
    return proposal.roughly(float(np.median(paths.fees)))


def fee_line(proposal: Proposal) -> str:
    if not (fee := proposal.plan.fee):
        return ""
    first = proposal.roughly(fee * proposal.starts[PROPOSED])
    return (
        f"The yearly fee of {percent(fee)} is about {first} now, and "
        f"{fees(proposal, proposal.projections[PROPOSED].paths)} over the plan."
    )


def out_of_step(proposal: Proposal) -> str:
    return "" if proposal.follows_the_plan else for_page(growth_off_plan())


def assumptions(proposal: Proposal) -> str:
    ledger = proposal.universe.ledger
    left_out = ["later tax", *(["the reserve"] if ledger and ledger.reserve else [])]
    left_out += ["what is outside the allocation"] if ledger and ledger.outside else []
    return (
        f"Sums are in today's money, at inflation of {percent(proposal.plan.inflation)} a year. "
        f"Not counted: {listed(left_out)}."
    )


def outcome_table(proposal: Proposal) -> pd.DataFrame:
    plan = proposal.plan

    def column(found: Projection) -> dict[str, str]:
        paths, ends = found.paths, found.percentiles.iloc[-1]
        cells = {
            f"Lasts at {amount:,.0f} a year ({words})": chance(paths.lasting_with(amount))
            for words, amount in plan.spendings.items()
        }
        if plan.draws and not cells:
            cells["Chance that the money lasts"] = chance(found.lasting)
        if plan.lives_on_it:
            cells[f"Most to spend, {percent(plan.chance)} sure"] = most_spending(proposal, paths)
        if plan.draws:
            cells[OUTCOMES[5]] = bad_case(plan, paths)
            cells["Left in the middle outcome"] = proposal.roughly(ends[50])
        else:
            cells["Paid in"] = proposal.roughly(proposal.amount + plan.net_flows(0.0).sum())
            cells |= {words: proposal.roughly(ends[level]) for level, words in OUTCOMES.items()}
        for words, amount in plan.sums.items():
            cells[f"Chance of {amount:,.0f} ({words})"] = chance(found.chance_of(amount))
        return cells | ({"Fees paid in all": fees(proposal, paths)} if plan.fee else {})

    table = pd.DataFrame({name: column(each) for name, each in proposal.projections.items()})
    return table.reset_index(names=plan.span.capitalize())


def yearly_table(proposal: Proposal) -> pd.DataFrame:
    """The proposal's range at round numbers of years."""
    last, age = proposal.plan.years, proposal.plan.age
    step = next(step for step in (1, 2, 5, 10, 20) if last / step < MOST_YEARS_LISTED)
    rows = proposal.projections[PROPOSED].percentiles.loc[
        sorted({1, *range(step, last, step), last})
    ]
    table = rows[list(OUTCOMES)].map(proposal.roughly).rename(columns=OUTCOMES)
    if age is None:
        return table.rename(lambda years: counted(years, "year")).reset_index(names="After")
    return table.rename(lambda years: str(age + years)).reset_index(names="At age")


def since_1928(proposal: Proposal) -> str:
    found = proposal.replays[PROPOSED]
    ends, count = found.ends, len(found.ends)
    lead = f"Begun in each year from {ends.index[0]} to {ends.index[-1]},"
    if not found.failed:
        lasted = f"the money lasted all {count} times, and " if proposal.plan.draws else ""
        return (
            f"{lead} {lasted}the worst start, in {ends.idxmin()}, left "
            f"{proposal.roughly(ends.min())}."
        )
    runs = [
        [year for _, year in run]
        for _, run in groupby(enumerate(found.failed), lambda pair: pair[1] - pair[0])
    ]
    spans = [f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return (
        f"{lead} the money lasted {count - len(found.failed)} times of {count}. It ran out if "
        f"begun in {listed(spans, 30, 'or')}."
    )


def _at(plan: Plan, year: int) -> str:
    return f"{'in' if plan.age is None else 'at'} {plan.when(year)}"

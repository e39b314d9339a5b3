"""The plan and the bad times, as sentences and tables."""

import contextlib

import numpy as np
import pandas as pd

from fuzzyport_core._text import chance, counted, percent
from fuzzyport_core.account.money import show_money, show_roughly
from fuzzyport_core.analysis.plan.bad_times import Fall
from fuzzyport_core.analysis.plan.projection import Projection
from fuzzyport_core.criteria.averages import Return
from fuzzyport_core.criteria.years_ahead import BadYear
from fuzzyport_core.errors import InputError
from fuzzyport_core.session.reporting.proposal import PROPOSED, TODAY, Proposal
from fuzzyport_core.sources import bundled

OUTCOMES = {
    5: "If it goes badly (1 in 20)",
    50: "The middle outcome",
    95: "If it goes well (1 in 20)",
}
MOST_YEARS_LISTED = 7
REPLAYED = (
    "The deepest falls from a peak, with the weights held steady and the money as it is now. "
    "“Back in” counts from the stretch's end. The proposal was chosen knowing this history, so "
    "its next bad time may well be worse."
)


def signed(fraction: float) -> str:
    return f"{fraction:+z.1%}".replace("-", "−")


def premise(proposal: Proposal) -> str:
    plan, currency = proposal.plan, proposal.currency
    start = show_money(proposal.amount, currency)
    if not proposal.has_money:
        start += ", as an example"
    flow = f"{abs(plan.yearly_saving):,.0f} {currency or ''}".strip()
    verb = "adding" if plan.yearly_saving > 0 else "taking out"
    saving = f", {verb} {flow} a year" if plan.yearly_saving else ""
    return f"Starting from {start}{saving}, for {counted(plan.years, 'year')}."


def outcome(proposal: Proposal) -> str:
    ends = {name: each.percentiles.iloc[-1] for name, each in proposal.projections.items()}

    def span(name: str) -> str:
        return f"{show_roughly(ends[name][5], None)} to {proposal.roughly(ends[name][95])}"

    words = (
        f"In {counted(proposal.plan.years, 'year')} the middle outcome is "
        f"{proposal.roughly(ends[PROPOSED][50])} in today's money, and nine outcomes in ten run "
        f"from {span(PROPOSED)}."
    )
    if proposal.plan.yearly_saving < 0:
        words += (
            f" The chance that the money lasts is {chance(proposal.projections[PROPOSED].lasting)}."
        )
    return words


def against_today(proposal: Proposal) -> str:
    """Is it better than what they have? Either answer is given as it is."""
    if TODAY not in proposal.portfolios:
        return ""
    (gain_now, gain), (loss_now, loss) = (
        [measure.formula(proposal.universe).value(x) for x in proposal.portfolios.values()]
        for measure in (Return(), BadYear())
    )

    def than(new: float, old: float) -> str:
        word = "as much" if abs(new - old) < 5e-4 else "more" if new > old else "less"
        return f"{word} ({new:z.1%} against {old:z.1%})"

    joint = "and" if (gain > gain_now) != (loss > loss_now) else "but"
    lasts = ""
    if proposal.plan.yearly_saving < 0:
        now, then = (chance(each.lasting) for each in proposal.projections.values())
        lasts = f" Its money lasts in {then} of outcomes, against {now} today."
    return (
        f"Beside today's portfolio, the proposal is expected to earn {than(gain, gain_now)}, "
        f"{joint} a bad year costs it {than(max(loss, 0), max(loss_now, 0))}.{lasts}"
    )


def out_of_step(proposal: Proposal) -> str:
    """Sums became a goal's levels, which the plan or the account has since left behind."""
    with contextlib.suppress(InputError):
        if proposal.prospect.in_step() == proposal.setup.problem:
            return ""
    return (
        "The goal on growth no longer stands for the plan's sums, so meeting it does not mean "
        "reaching them."
    )


def assumptions(proposal: Proposal) -> str:
    ledger = proposal.universe.ledger
    outside = " What is outside the allocation is not counted." if ledger and ledger.outside else ""
    return (
        f"Sums are in today's money, after inflation of {percent(proposal.plan.inflation)} a year. "
        "Savings and withdrawals come at each year's end and rise with it. The weights are "
        f"restored yearly, with no fees or taxes.{outside}"
    )


def outcome_table(proposal: Proposal) -> pd.DataFrame:
    plan = proposal.plan

    def column(found: Projection) -> dict[str, str]:
        cells = {
            words: proposal.roughly(found.percentiles[level].iloc[-1])
            for level, words in OUTCOMES.items()
        }
        for words, amount in plan.sums.items():
            cells[f"Chance of {amount:,.0f} ({words})"] = chance(found.chance_of(amount))
        if plan.yearly_saving < 0:
            cells["Chance that the money lasts"] = chance(found.lasting)
        return cells

    table = pd.DataFrame({name: column(each) for name, each in proposal.projections.items()})
    return table.reset_index(names=f"After {counted(plan.years, 'year')}")


def yearly_table(proposal: Proposal) -> pd.DataFrame:
    """The proposal's range at round numbers of years."""
    last = proposal.plan.years
    step = next(step for step in (1, 2, 5, 10, 20) if last / step < MOST_YEARS_LISTED)
    rows = proposal.projections[PROPOSED].percentiles.loc[
        sorted({1, *range(step, last, step), last})
    ]
    table = rows[list(OUTCOMES)].map(proposal.roughly).rename(columns=OUTCOMES)
    return table.rename(lambda years: counted(years, "year")).reset_index(names="After")


def next_year(proposal: Proposal) -> dict[str, list[str]]:
    """The figures that every portfolio has, whatever its goals."""
    rows = {}
    for words, measure in (
        ("Expected return in a year", Return()),
        ("Loss in a bad year (1 in 20)", BadYear()),
    ):
        with contextlib.suppress(InputError):
            values = map(measure.formula(proposal.universe).value, proposal.portfolios.values())
            rows[words] = [
                "none"
                if isinstance(measure, BadYear) and value <= 0
                else f"{measure.unit.show(value)}, or {proposal.roughly(value * proposal.amount)}"
                for value in values
            ]
    return rows


def stretch_table(proposal: Proposal) -> pd.DataFrame:
    rows, inflation = [], bundled.inflation_of(proposal.setup.dataset)
    for stretch in proposal.stretches:
        row = {"Stretch": " to ".join(dict.fromkeys((stretch.first, stretch.last)))}
        for name, replay in stretch.replays.items():
            money = proposal.roughly(replay.change * proposal.amount)
            if replay.change > 0:
                money = f"+{money}"
            row |= {name: f"{signed(replay.change)}, or {money}", f"{name}: back in": _wait(replay)}
        if inflation is not None:
            rise = np.prod(1 + inflation[stretch.first : stretch.last].to_numpy()) - 1
            row["Inflation meanwhile"] = signed(rise)
        rows.append(row)
    return pd.DataFrame(rows)


def _wait(replay: Fall) -> str:
    if replay.recovery is None:
        return "not yet"
    if replay.recovery == 0:
        return "no loss"
    if replay.recovery < 0.15:
        return counted(max(round(52 * replay.recovery), 1), "week")
    months = round(12 * replay.recovery)
    return counted(months, "month") if months < 24 else f"{round(months / 12, 1):g} years"


def risk_table(proposal: Proposal) -> pd.DataFrame:
    """Each held asset's share of the money and of the risk, as fractions."""
    money, risk = pd.DataFrame(proposal.portfolios, proposal.universe.names), proposal.risk_shares
    order = (
        money[money.any(axis=1)].sort_values(list(proposal.portfolios)[::-1], ascending=False).index
    )
    return pd.concat({"money": money, "risk": risk}, axis=1).loc[order]

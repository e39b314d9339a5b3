"""The next year and the bad times, as sentences and tables."""

import contextlib

import numpy as np
import pandas as pd

from fuzzyport_core._text import counted
from fuzzyport_core.analysis.plan.bad_times import Fall
from fuzzyport_core.analysis.plan.crash_years import CrashYear, crash_years
from fuzzyport_core.criteria.averages import Return
from fuzzyport_core.criteria.years_ahead import BadYear
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.classes.clue import NO_CLUE
from fuzzyport_core.session.reporting.proposal import TODAY, Proposal
from fuzzyport_core.sources import bundled

REPLAYED = (
    "The deepest falls from a peak, with the weights held steady and the money as it is now. "
    "“Back in” counts from the stretch's end. The proposal was chosen knowing this history, so "
    "its next bad time may well be worse."
)
ESTIMATED = (
    "In an estimate, a holding with no history of that year follows its mix of US stocks, bonds "
    "and bills. Gold, commodities and crypto then count as stocks."
)


def signed(fraction: float) -> str:
    return f"{fraction:+z.1%}".replace("-", "−")


def against_today(proposal: Proposal) -> str:
    """Is it better than what they have? Either answer is given as it is."""
    if TODAY not in proposal.portfolios:
        return ""
    (gain_now, gain), (loss_now, loss) = (
        [measure.with_idle_cash(proposal.universe, x) for x in proposal.portfolios.values()]
        for measure in (Return(), BadYear())
    )

    def than(new: float, old: float) -> str:
        word = "as much" if abs(new - old) < 5e-4 else "more" if new > old else "less"
        return f"{word} ({new:z.1%} against {old:z.1%})"

    joint = "and" if (gain > gain_now) != (loss > loss_now) else "but"
    return (
        f"Beside today's portfolio, the proposal is expected to earn {than(gain, gain_now)}, "
        f"{joint} a bad year costs it {than(max(loss, 0), max(loss_now, 0))}."
    )


def next_year(proposal: Proposal) -> dict[str, list[str]]:
    """The figures that every portfolio has, whatever its goals."""
    rows = {}
    for words, measure in (
        ("Expected return in a year", Return()),
        ("Loss in a bad year (1 in 20)", BadYear()),
    ):
        with contextlib.suppress(InputError):
            values = [
                measure.with_idle_cash(proposal.universe, x) for x in proposal.portfolios.values()
            ]
            rows[words] = [
                "none"
                if isinstance(measure, BadYear) and value <= 0
                else f"{measure.unit.show(value)}, or {proposal.roughly(value * proposal.amount)}"
                for value in values
            ]
    for years in _crashes(proposal):
        mark = " (estimate)" if any(each.estimated for each in years) else ""
        rows[f"Loss in {years[0].year}{mark}"] = [
            f"{-each.change:.1%}, or {proposal.roughly(-each.change * proposal.amount)}"
            if each.change <= -5e-4
            else "none"
            for each in years
        ]
    return rows


def _crashes(proposal: Proposal) -> list[tuple[CrashYear, ...]]:
    """By year, and then by portfolio. A table of assets that says nothing of them has none."""
    universe = proposal.universe
    if universe.returns is None and (universe.classes.mix_source == NO_CLUE).any():
        return []
    return list(zip(*(crash_years(universe, x) for x in proposal.portfolios.values()), strict=True))


def loss_table(proposal: Proposal) -> pd.DataFrame:
    """The bad year that is forecast, beside those that were."""
    rows = {words: row for words, row in next_year(proposal).items() if words.startswith("Loss")}
    table = pd.DataFrame.from_dict(rows, orient="index", columns=list(proposal.portfolios))
    return table.rename_axis("In one year").reset_index()


def how_crashes_are_known(proposal: Proposal) -> str:
    held = "Each portfolio is bought at the year's start and held, with the money as it is now."
    estimated = any(each.estimated for years in _crashes(proposal) for each in years)
    return f"{held} {ESTIMATED}" if estimated else held


def crash_sentence(proposal: Proposal) -> str:
    """For the goal of a bad year: what 2008 and 2022 would have cost the proposal."""
    if not (years := [each[-1] for each in _crashes(proposal)]):
        return ""
    costs = [
        f"{'about ' if each.estimated else ''}{-each.change:.0%}"
        if each.change <= -0.005
        else "nothing"
        for each in years
    ]
    estimates = [each.year for each in years if each.estimated]
    basis = f" (estimated from its mix{f' for {estimates[0]}' if len(estimates) == 1 else ''})"
    return (
        f"{years[0].year} would have cost the proposal {costs[0]}, and {years[1].year} "
        f"{costs[1]}{basis if estimates else ''}."
    )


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

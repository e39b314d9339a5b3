"""The next year and the bad times, as sentences and tables."""

import contextlib

import numpy as np
import pandas as pd

from fuzzyport_core._text import counted
from fuzzyport_core.analysis.plan.bad_times import Fall
from fuzzyport_core.criteria.averages import Return
from fuzzyport_core.criteria.years_ahead import BadYear
from fuzzyport_core.errors import InputError
from fuzzyport_core.session.reporting.proposal import TODAY, Proposal
from fuzzyport_core.sources import bundled

REPLAYED = (
    "The deepest falls from a peak, with the weights held steady and the money as it is now. "
    "“Back in” counts from the stretch's end. The proposal was chosen knowing this history, so "
    "its next bad time may well be worse."
)


def signed(fraction: float) -> str:
    return f"{fraction:+z.1%}".replace("-", "−")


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

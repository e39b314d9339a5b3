"""Errors whose advice differs between a page and a program."""

from fuzzyport_core._text import lowered, percent
from fuzzyport_core.notes.note import Wordings, grave

_ENDS = {
    "ge": "greater than or equal to",
    "gt": "greater than",
    "le": "less than or equal to",
    "lt": "less than",
}


@grave
def out_of_range(end: str, bound: float, given: str) -> Wordings:
    """Only a share has a bound between 0 and 1, and pages take shares in percent."""
    shown = percent(bound) if end in ("le", "lt") and 0 < bound <= 1 else f"{bound:,.15g}"
    return Wordings(f"{shown}.", f"{bound:g}, not {given}.").after(
        f"The value should be {_ENDS[end]}"
    )


@grave
def invalid_field(place: str, page: str, program: str) -> Wordings:
    """A page shows the error under its control, and so needs no key."""
    return Wordings(page, f"In {place}: {program}" if place else program)


@grave
def no_tax_rate() -> Wordings:
    return Wordings(
        "Set it under Tax.",
        'Add "tax": {"rate": 0.15} to the problem.',
    ).after("Tax needs your rate on gains.")


@grave
def share_in_table(column: str, asset: str, value: float) -> Wordings:
    return Wordings(
        f"In the asset table, the {column.replace('_', ' ')} of {asset} is {percent(value)}. Give "
        "one from 0% to 100%.",
        f"In the asset table, {column} of {asset} is {value:g}. Give a fraction from 0 to 1: 0.25 "
        "for 25%.",
    )


@grave
def no_loss_to_sell(asset: str) -> Wordings:
    return Wordings(
        "Take it off the assets to sell at a loss.",
        "Take it out of sell_losses.",
    ).after(f"No taxable account can sell {asset} at a loss.")


@grave
def impossible_tax_rate(rate: float) -> Wordings:
    return Wordings(
        f"A rate of {percent(rate)} cannot be. Give one from 0% to 100%.",
        f"A rate of {rate:g} cannot be. Give a fraction: 0.15 for 15%.",
    )


@grave
def incredible_view(expected: float) -> Wordings:
    return Wordings(
        "Give a return that could happen.",
        "Write 0.08 for 8%.",
    ).after(f"A view of {100 * expected:g}% a year is beyond belief.")


@grave
def incredible_rate(rate: float, most: float) -> Wordings:
    return Wordings(
        f"Give a rate from −5% to {most:.0%}.",
        f"Give a rate from −5% to {most:.0%}, as a fraction: 0.044 for 4.4%.",
    ).after(f"{100 * rate:g}% a year is beyond belief.")


@grave
def levels_reversed(goal: str, aspiration: str, limit: str, rising: bool) -> Wordings:
    side = "above" if rising else "below"
    return Wordings(
        f"the hoped-for level ({aspiration}) must be {side} the worst acceptable one ({limit}). "
        "Move one of them.",
        f"the hoped-for level (aspiration, {aspiration}) must be {side} the worst acceptable one "
        f"(limit, {limit}). Move one of them.",
    ).after(f"{goal}:")


@grave
def range_reversed() -> Wordings:
    return Wordings(
        "Give the hoped-for range with its lower end first.",
        "Give the hoped-for range (aspiration) with its lower end first.",
    )


@grave
def range_too_narrow(goal: str) -> Wordings:
    return Wordings(
        f"{goal}: the acceptable range must reach below and above the hoped-for one. Widen it.",
        f"{goal}: the acceptable range (limit) must reach below and above the hoped-for one "
        "(aspiration). Widen it.",
    )


@grave
def level_beyond_data(goal: str, level: float) -> Wordings:
    return Wordings(
        f"A level for {lowered(goal)} is beyond anything in the data. Give a nearer one, or have "
        "it set automatically.",
        f"A level of {level:g} for {lowered(goal)} is beyond anything in the data. Give a nearer "
        "one, or leave it out to have it set automatically.",
    )

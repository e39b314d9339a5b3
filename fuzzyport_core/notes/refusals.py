"""Errors whose advice differs between a page and a program."""

from fuzzyport_core._text import lowered, percent
from fuzzyport_core.notes.note import Note, Wordings, advice, grave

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
def invalid_field(place: str, why: Note) -> Wordings:
    """A page shows the error under its control, and so needs no key."""
    return why.wordings._replace(program=f"In {place}: {why}" if place else str(why))


@grave
def no_tax_rate() -> Wordings:
    return advice(
        "Tax needs your rate on gains.",
        "Set it under Tax.",
        'Add "tax": {"rate": 0.15} to the problem.',
    )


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
    return advice(
        f"No taxable account can sell {asset} at a loss.",
        "Take it off the assets to sell at a loss.",
        "Take it out of sell_losses.",
    )


@grave
def impossible_tax_rate(rate: float) -> Wordings:
    return Wordings(
        f"A rate of {percent(rate)} cannot be. Give one from 0% to 100%.",
        f"A rate of {rate:g} cannot be. Give a fraction: 0.15 for 15%.",
    )


@grave
def incredible_view(expected: float) -> Wordings:
    return advice(
        f"A view of {100 * expected:g}% a year is beyond belief.",
        "Give a return that could happen.",
        "Write 0.08 for 8%.",
    )


@grave
def incredible_rate(rate: float, most: float) -> Wordings:
    return advice(
        f"{100 * rate:g}% a year is beyond belief.",
        f"Give a rate from −5% to {most:.0%}.",
        f"Give a rate from −5% to {most:.0%}, as a fraction: 0.044 for 4.4%.",
    )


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


@grave
def impossible_risk_free_rate(rate: str) -> Wordings:
    return Wordings(
        "The risk-free rate must be between −100% and 100% a year.",
        f"The risk-free rate is {rate}. Give it as a yearly fraction: 0.03 for 3%.",
    )


@grave
def impossible_current_weights(least: float, total: float) -> Wordings:
    return advice(
        f"The current weights run from {percent(least)} and add up to {percent(total)}.",
        "Give weights from 0% that add up to at most 100%.",
        "Give fractions from 0 that add up to at most 1.",
    )


@grave
def no_current_weights() -> Wordings:
    return Wordings(
        "Turnover needs your holdings. Add a list of positions, or type current weights into the "
        "asset table.",
        "Turnover needs your holdings. Add a list of positions, or a current_weight column to "
        "the asset table.",
    )


@grave
def text_in_table(column: str, asset: str, cell: str) -> Wordings:
    return Wordings(
        f"In the asset table, the {column.replace('_', ' ')} of {asset} is '{cell}', which is not "
        "a number. Correct or clear it.",
        f"In the asset table, {column} of {asset} is '{cell}', which is not a number. Correct or "
        "clear it.",
    )


@grave
def impossible_return(found: str) -> Wordings:
    return advice(
        f"{found}, a loss of more than 100%.",
        "If the file's returns are in percent, say so in its settings.",
        "Returns are fractions (0.05 for 5%); if these are percent, say so or divide by 100.",
    )


@grave
def dividends_need_prices() -> Wordings:
    return advice(
        "Dividends need prices to become yields.",
        "Load prices, or type the dividend yields into the asset table.",
        "Load prices, or put a dividend_yield column in the asset table.",
    )


@grave
def no_market_weight(lacking: str) -> Wordings:
    return Wordings(
        f"The equilibrium forecast needs a market weight of zero or more for {lacking}. Add "
        "weights or market values to the asset table, or choose another forecast.",
        f"The equilibrium forecast needs a market_weight of zero or more for {lacking}. Add "
        "weights or market values to the asset table, or choose another forecast.",
    )


@grave
def idle_view(view: str) -> Wordings:
    return advice(
        f"The view that {view} has nothing to move: its assets have typed returns, have no risk, "
        "or cancel out.",
        "Remove the view, or clear their expected returns.",
        "Remove the view, or clear their expected_return.",
    )


@grave
def impossible_cost(cost: str) -> Wordings:
    return Wordings(
        "The cost must be from 0% to under 50% of each trade.",
        f"The cost is {cost}. Give a fraction of the amount traded: 0.001 for 0.1%.",
    )


@grave
def doubt(question: str, flag: str, choices: tuple[str, ...]) -> Wordings:
    """A page offers the choices as controls."""
    typed = (f'{flag} "{choice}"' if " " in choice else f"{flag} {choice}" for choice in choices)
    return advice(question, "", f"Choose with {' or '.join(typed)}.")


@grave
def no_figure(column: str, lacking: str, source: str) -> Wordings:
    return advice(
        f"There is no {column.replace('_', ' ')} for {lacking}.",
        f"Add {source}, or type it into the asset table.",
        f"Add {source}, or a column {column} to the asset table.",
    )


@grave
def no_sense(goal: str) -> Wordings:
    return Wordings(
        f"Say whether {lowered(goal)} should be high, low or near a value.",
        f"Say which way {goal} should go: sense max, min or about.",
    )


@grave
def no_target() -> Wordings:
    return Wordings(
        "Give the value or the range to aim for.",
        "An 'about' goal needs an aspiration: the value or range to aim for.",
    )


@grave
def needless_range() -> Wordings:
    return Wordings(
        "Only a goal that aims near a value takes a range. Give one number.",
        "A pair of levels needs the sense 'about'. Otherwise give one number.",
    )

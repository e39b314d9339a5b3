"""What a criterion or a forecast had to assume."""

from fuzzyport_core._text import listed, percent
from fuzzyport_core.notes.note import Names, Wordings, advice, caution, info


@caution
def huge_yield(asset: str, value: float) -> Wordings:
    return advice(
        f"The dividend yield of {asset} is {value:.0%}.",
        "Check it in the asset table on the Data page.",
        "Yields are fractions: 0.03 for 3%.",
    )


@caution
def short_window(goal: str, periods: int, wanted: int) -> str:
    return (
        f"There is too little history for '{goal}': it uses all {periods:,} periods in place of "
        f"{wanted:,}."
    )


@caution
def thin_tail(goal: str, periods: int) -> str:
    return (
        f"There is too little history for '{goal}': of {periods} periods, the worst one or two "
        "decide it."
    )


@caution
def wide_tail(goal: str, level: float) -> Wordings:
    return advice(
        f"'{goal}' averages the worst {percent(1 - level)} of periods.",
        f"For the worst {percent(level)}, set its level to {percent(1 - level)}.",
    )


@info
def sharpe_from_zero() -> str:
    return "No risk-free rate is set, so the Sharpe ratio is measured from 0%."


@caution
def cost_unknown(symbols: Names) -> Wordings:
    return advice(
        f"The cost of {listed(symbols)} is not known in full, so the tax counts that part as all "
        "gain.",
        "Type it on the Data page, or use a list with costs.",
    )


@info
def lots_undated(symbols: Names) -> str:
    return f"Lots of {listed(symbols)} have no date, and count as held for over a year."


@info
def weights_short_of_all(total: float) -> Wordings:
    return advice(
        f"The current weights add up to {percent(total)}.", "The rest is taken as cash to invest."
    )


@info
def turnover_from_table() -> str:
    return "Turnover starts from the current weights in the asset table, not from the account."


@info
def returns_above_cash() -> Wordings:
    return advice(
        "No risk-free rate is set, so the equilibrium returns are those above cash.", "Set one."
    )


@info
def idle_risk_aversion() -> str:
    return "The risk aversion applies to the equilibrium forecast, and changed nothing."


@info
def idle_rates() -> str:
    return "Today's rates apply to the forecast from rates, and changed nothing."


@caution
def view_weights(view: str, total: float) -> Wordings:
    return advice(
        f"In the view that {view}, the weights add up to {total:g}.", "For an average, make that 1."
    )


@info
def yields_from_adjusted_prices() -> Wordings:
    return advice(
        "Past dividend yields use the loaded prices.",
        "If these are adjusted for dividends, the earlier yields are overstated.",
    )


@info
def dividends_lapsed(assets: Names) -> str:
    return f"The data has no dividend of {listed(assets)} in its last twelve months."


@info
def yields_from_part_year() -> str:
    return "With less than a year of history, dividend yields may be understated."


@info
def typical_rates(cash_rate: float | None = None, bond_yield: float | None = None) -> Wordings:
    rates = {"cash": cash_rate, "ten-year bonds": bond_yield}
    taken = listed(f"{percent(rate)} on {on}" for on, rate in rates.items() if rate is not None)
    return advice(f"The forecast takes a typical {taken}.", "Give today's rates for a better one.")

"""What to know of the accounts, and to check before placing their orders."""

from fuzzyport_core._text import listed
from fuzzyport_core.notes.note import Names, Wordings, advice, caution, grave, info


@info
def locked_cash(amount: str) -> Wordings:
    return advice(
        f"The {amount} of cash in locked accounts cannot be invested, and is left out.",
        "With a risk-free rate, it counts as cash.",
    )


@caution
def no_weights_today(why: str) -> str:
    return f"Today's portfolio cannot be shown. {why}"


@info
def short_of_cash(account: str, amount: str, for_reserve: bool) -> Wordings:
    return advice(
        f"{account} is {amount} short of cash for its "
        f"{'part of the reserve' if for_reserve else 'debit'}.",
        "Its orders sell that much at least.",
    )


@info
def outside(positions: Names) -> str:
    return f"Outside the allocation, so not used and left as held: {listed(positions)}."


@caution
def proxy_assets(pairs: Names) -> str:
    return f"Another asset's history is used as a proxy: {listed(pairs)}."


@caution
def prices_apart(positions: Names) -> Wordings:
    return advice(
        f"The account's prices are far from the history's last ones for {listed(positions, 3)}.",
        "The history may be old, or in another currency: check the price of all you buy.",
    )


@caution
def list_price_passed_over(symbols: Names) -> Wordings:
    return advice(
        f"The list's price of {listed(symbols)} may be the purchase price, so the history's last "
        "one is used.",
        "If it is today's, head that column 'Last price'.",
    )


@caution
def list_price_doubted(symbols: Names) -> str:
    return f"The list's price of {listed(symbols)} is used, but may be the purchase price."


@info
def how_to_sell_losses() -> Wordings:
    return Wordings(
        "To sell lots at a loss, choose their assets under Tax.",
        "To sell lots at a loss, name their assets in the constraint sell_losses.",
    )


@caution
def doubtful_price(assets: Names, doubt: str) -> Wordings:
    return advice(f"The price of {listed(assets)} is {doubt}.", "Type today's before you trade.")


@caution
def currency_assumed(assets: Names, currency: str) -> Wordings:
    return advice(
        f"The files do not say their currency, and the price of {listed(assets)} is taken to be "
        f"in {currency}.",
        "If it is not, these orders are wrong: type the prices.",
    )


@info
def list_prices_as_old() -> str:
    return "What you hold is priced as in your list of positions, which may be as old."


@info
def brokers_symbols(pairs: Names) -> str:
    return f"The account lists {listed(pairs)}, and so do its orders."


@caution
def option_uncovered(asset: str) -> Wordings:
    return advice(
        f"An option is written on {asset}, and this sale may leave it uncovered.",
        "Keep the position, or close the option first.",
    )


@grave
def tax_above_bound(bill: str, bound: str) -> Wordings:
    return advice(
        f"The tax on these orders is {bill}, above your bound of {bound}.",
        "Whole shares, the prices, or an account's own need for cash take it there.",
    )


@caution
def idle_cash(amount: str, least_order_binds: bool, fractional: bool) -> Wordings:
    if least_order_binds or fractional:
        cause = "These orders"
        remedy = (
            "Lower the least order."
            if least_order_binds
            else "Hold fewer assets, or loosen the caps."
        )
    else:
        cause, remedy = "Whole shares", "Use fractional shares, or assets with lower prices."
    return advice(f"{cause} leave {amount}, idle in cash.", remedy)


@caution
def high_fees(amount: str) -> Wordings:
    return advice(f"Fees take {amount}.", "Hold fewer assets, or find a cheaper broker.")


@info
def orders_unproven(gap: str) -> Wordings:
    return advice("These are the closest orders found.", f"Others may be up to {gap} nearer.")


@info
def losses_to_sell(assets: Names, sold: str, saving: str) -> Wordings:
    return advice(
        f"Selling the lots of {listed(assets)} that are at a loss, for {sold}, would cut the tax "
        f"by {saving}.",
        "Buying them back soon may void that.",
    )


@grave
def breach_after_orders(breach: str) -> str:
    return f"After these orders the portfolio is {breach}."


@info
def too_small_to_sell(assets: Names, for_the_fee: bool) -> str:
    why = "the fee would be more" if for_the_fee else "it would bring in only cents"
    return f"{listed(assets)}: not sold, since {why}."


@grave
def mostly_outside(share: float | None, allocated: str) -> Wordings:
    """`share` is None where the positions have no known value."""
    what = "Your positions are" if share is None else f"{min(share, 0.99):.0%} of your money is"
    scope = f"The goals, the limits and the plan cover only {allocated}."
    return advice(
        f"{what} left out.",
        f"{scope} On the Data page, add prices for the other positions, or have them estimated.",
        f"{scope} Add a history for the other positions, or give --estimate-missing.",
    )

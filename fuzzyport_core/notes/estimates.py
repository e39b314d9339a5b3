"""What is estimated for want of prices."""

from fuzzyport_core._text import counted, listed
from fuzzyport_core.notes.note import Names, Wordings, advice, caution, info


@caution
def estimated(positions: Names) -> Wordings:
    return advice(
        f"The figures for {listed(positions, 4)} are estimates: with no price history, each "
        "follows its mix of stocks and bonds.",
        "Fetch real prices on the guided start, or add them on the Data page.",
        "Give their prices or tickers for the real ones.",
    )


@caution
def figures_estimated(count: int) -> str:
    return f"These figures are estimates, for want of prices for {counted(count, 'position')}."


@caution
def taken_for_stocks(positions: Names) -> Wordings:
    return advice(
        f"Nothing tells what kind of asset {listed(positions, 4, 'or')} is, so each is taken for a "
        "single stock.",
        "If that is wrong, set its class in the asset table on the Data page.",
        "If that is wrong, give its asset_class in an asset table.",
    )


@caution
def fund_of_your_choice(classes: Names) -> str:
    return (
        f"An order for {listed(classes, 2, 'or')} stands for a broad fund of that kind, which you "
        "choose. Its price is set to 1, so the number of shares is the amount to invest."
    )


@info
def onto_the_classes() -> str:
    return (
        "The history has no broad stock fund and bond fund, so its assets follow the US classes "
        "since 1928 too, with the exposures and the own risks that it shows."
    )


@info
def prices_of(day: str) -> str:
    return f"Assets that no list prices have the history's last price, some from {day}."


@info
def classes_in_any_currency(currency: str) -> str:
    return (
        f"The US classes stand for stocks and bonds in {currency}, so the swings of exchange rates "
        "are not counted in them."
    )

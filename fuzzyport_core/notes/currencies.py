"""How histories were brought into the investor's currency."""

from fuzzyport_core._text import listed
from fuzzyport_core.notes.note import Names, Wordings, advice, caution, grave, info


def _with_a_file(finding: str, source: str, target: str, otherwise: str = "") -> Wordings:
    wanted = f"a file of exchange rates named {source}{target}"
    return advice(
        finding, f"Add {wanted}{otherwise}.", f"Give {wanted} with --currency-rates{otherwise}."
    )


@info
def history_converted(
    assets: Names, source: str, target: str, own: bool, first: str, last: str
) -> str:
    whose = (
        "your file's, or else the European Central Bank's" if own else "the European Central Bank's"
    )
    return (
        f"The history of {listed(assets)} was converted from {source} to {target} at each day's "
        f"rate. The rates are {whose}, and run from {first} to {last}."
    )


@info
def hundredths_converted(assets: Names, source: str, target: str) -> str:
    return f"The prices of {listed(assets)} are in {source}, and were converted to {target}."


@info
def last_prices_converted(assets: Names, source: str, target: str, day: str) -> str:
    return (
        f"The asset table's last price of {listed(assets)} was converted from {source} to {target} "
        f"at the rate of {day}."
    )


@caution
def days_without_rate(assets: Names, source: str, target: str, first: str, last: str) -> Wordings:
    finding = (
        f"Rows of {listed(assets)} between {first} and {last} are left out, since there is no rate "
        f"from {source} to {target} for them."
    )
    return _with_a_file(finding, source, target)


@caution
def last_rate_kept(source: str, target: str, last: str, until: str) -> Wordings:
    finding = (
        f"The rates from {source} to {target} end on {last}, and that day's is used until {until}. "
        "The latest prices are off by as much as the rate has moved since."
    )
    return _with_a_file(finding, source, target)


@info
def rates_not_bought(series: Names) -> str:
    return f"Exchange rates are used to convert prices, and are never bought: {listed(series)}."


@info
def rate_reversed(series: object, base: str, quote: str) -> str:
    return (
        f"{series} is read as {quote} for one {base}, since only that agrees with the European "
        "Central Bank's rates."
    )


@caution
def rate_unlike_ecb(series: object, base: str, quote: str) -> Wordings:
    return advice(
        f"{series} is read as {quote} for one {base}, and is far from the European Central "
        "Bank's rates for the same days.",
        "Check its name and its units.",
    )


@caution
def currency_unknown(assets: Names, target: str) -> Wordings:
    return advice(
        f"Nothing says the currency of {listed(assets)}, so it is taken to be {target}.",
        "If it is another, type it into the asset table on Data.",
        "If it is another, give --prices-in, or a column currency in the asset table.",
    )


@caution
def currency_presumed(file: str, shown_by: Names, others: Names, code: str) -> Wordings:
    return advice(
        f"The list of positions shows that {file} has {listed(shown_by)} in {code}, so its other "
        f"series ({listed(others)}) are taken to be in {code} too.",
        "Confirm or correct that beside the file, on Data.",
        f"Confirm that with --prices-in {code}, or give their own currency there.",
    )


@caution
def currency_chosen(found: Names, target: str) -> Wordings:
    return advice(
        f"The data is in {listed(found)}, and all is shown in {target}, which is the commonest.",
        "Choose your own currency on Data.",
        "Give your own with --currency.",
    )


@caution
def currency_varies(assets: Names) -> Wordings:
    return advice(
        f"The rows of {listed(assets)} name more than one currency, and are used as they stand.",
        "Give each asset's history in one currency.",
    )


@caution
def table_currency_overruled(assets: Names) -> str:
    return (
        "The asset table names another currency than the history's own source, which is "
        f"believed: {listed(assets)}."
    )


@caution
def not_the_accounts_currency(chosen: str, listed_in: object) -> Wordings:
    return advice(
        f"The history is in {chosen} and the account in {listed_in}, so the history prices no "
        "holding and no order.",
        "Clear the currency on Data to use the account's.",
        "Leave out --currency to use the account's.",
    )


@grave
def no_exchange_rate(assets: Names, source: str, target: str, lacking: str) -> Wordings:
    finding = (
        f"{listed(assets)} cannot be converted from {source} to {target}, since the European "
        f"Central Bank has no rates for {lacking}."
    )
    return _with_a_file(finding, source, target, ", or correct the currency")


@grave
def rates_miss_the_history(
    assets: Names, source: str, target: str, first: str, last: str
) -> Wordings:
    finding = (
        f"The rates from {source} to {target} run from {first} to {last}, and miss the history of "
        f"{listed(assets)}."
    )
    return _with_a_file(finding, source, target)


@grave
def no_dates_to_convert(assets: Names, source: str, target: str) -> Wordings:
    return advice(
        f"{listed(assets)} cannot be converted from {source} to {target}, since the rows have no "
        "dates.",
        f"Give the rows dates, or give the history in {target}.",
    )


@grave
def only_exchange_rates(series: Names) -> Wordings:
    return advice(
        f"The history has only exchange rates ({listed(series)}), and those are never bought.",
        "Add the prices of the assets.",
    )

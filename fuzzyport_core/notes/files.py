"""How a file or a download was read."""

from fuzzyport_core._text import counted, listed
from fuzzyport_core.notes.note import Names, Wordings, advice, caution, info


@info
def idle_option(flag: str) -> Wordings:
    return Wordings(
        "A setting for reading files had nothing to apply to, and changed nothing.",
        f"{flag} had nothing to apply to, and changed nothing.",
    )


@info
def demonstration() -> str:
    return "This is demonstration data that ends in 2022."


@info
def rates_as_written() -> str:
    return "These are interest rates (yields), not prices. They are shown as written."


@caution
def price_not_positive(assets: Names) -> str:
    return f"{listed(assets)} has a price of zero or less."


@caution
def cash_unassigned(amount: str) -> Wordings:
    return advice(
        f"It does not say which account has {amount} of its cash.", "Check each account's cash."
    )


@info
def bad_lot_ignored(fault: str) -> str:
    return f"{fault} It is taken as unknown."


@info
def cost_missing(symbols: Names, why: str) -> str:
    return f"The cost of {listed(symbols)} is unknown, since {why}."


@info
def lot_dates_unclear(example: str) -> str:
    return (
        f"Dates such as {example} are left unknown, since the day or the month may come first. "
        "Set the order of dates."
    )


@info
def one_sheet_read(sheets: int, sheet: object) -> str:
    return f"Of its {sheets} sheets, only '{sheet}' was read."


@info
def mixed_units(in_percent: Names, in_fractions: Names) -> str:
    return f"{listed(in_percent)} was read as percent, but {listed(in_fractions)} as fractions."


@info
def unix_times() -> str:
    return "Its dates are Unix times, which have no zone, and were read as UTC."


@info
def only_date_order(order: str) -> str:
    return f"Its dates can only be {order}, and were read so."


@info
def even_date_order(order: str) -> str:
    return (
        f"Its dates were read as {order}, the only order in which they are evenly spaced. If that "
        "is wrong, set the order of dates."
    )


@info
def day_first() -> str:
    return "Its dates were read with the day first, as is usual with full stops."


@caution
def ends_at_last_row(row: int) -> Wordings:
    return advice(
        f"It ends at row {row:,}, the last that a spreadsheet holds, so it may be cut short.",
        "Check its last row.",
    )


@info
def damaged_letters() -> str:
    return "It is UTF-8 with some damaged letters, which show as \ufffd."


@info
def other_encoding(encoding: str) -> str:
    return f"It is not UTF-8, and was read as {encoding}. If names look wrong, set the encoding."


@caution
def page_unfinished() -> Wordings:
    return advice("Its page has no end, so it may be cut short.", "Check that no table is missing.")


@info
def yields_used_as(assets: Names, kind: str) -> str:
    return (
        f"{listed(assets)} looks like a yield series, not like {kind}. If it is one, leave it out "
        "and give its level as the risk-free rate."
    )


@info
def header_overruled(header: str, kind: str) -> str:
    return f"Its header says {header}, but it is used as {kind}."


@info
def likely_yields(assets: Names) -> str:
    return f"{listed(assets)} looks like a yield series. If it is one, leave it out."


@info
def coded_as_missing(assets: Names) -> str:
    return f"-99.99 or -999 in {listed(assets)} was read as missing."


@info
def log_returns() -> str:
    return "Its log returns were converted to simple returns. If they are simple already, say so."


@info
def read_as_percent() -> str:
    return (
        "Its returns are too large to be fractions, and were read as percent. If that is wrong, "
        "set the units."
    )


@caution
def last_line_short(sign: str, remedy: str) -> Wordings:
    return advice(f"It may be cut short: its last line {sign}.", f"{remedy}")


@info
def no_adjusted_close() -> str:
    return "It has no adjusted close, so its returns may leave out dividends."


@info
def whole_payments(column: str) -> str:
    return f"It lists quantities, so '{column}' may be whole payments. Dividends must be per share."


@info
def labels_not_dates(example: str) -> str:
    return (
        f"Labels such as '{example}' are not dates that it knows, so the rows are taken in the "
        "order written. Write dates as 2024-01-31."
    )


@info
def columns_without_numbers(columns: str) -> str:
    return f"There are no numbers under {columns}: not used."


@info
def spellings_merged(changes: Names) -> str:
    return f"It was read with {listed(changes)}."


@info
def only_decimal_mark(mark: str) -> str:
    return f"Its numbers only read with a decimal {mark}, and were read so."


@info
def point_assumed(example: str) -> str:
    return (
        f"Numbers such as {example} were read with a decimal point. If it marks thousands, set "
        "the decimal mark to comma."
    )


@info
def repeated_dates(count: int, assets: Names, first: str, differ: bool, added: bool) -> str:
    outcome = "the repeats are identical, and count once"
    if differ:
        outcome = f"the values differ, and {'are added up' if added else 'the last is used'}"
    dates = counted(count, "duplicate date")
    return f"It has {dates} for {listed(assets, 3)}, first {first}: {outcome}."


@info
def intraday(kind: str) -> str:
    outcome = {
        "returns": "returns were compounded into one",
        "dividends": "dividends were added up",
    }.get(kind, "last value is used")
    return f"It has several rows a day (intraday data). Each day's {outcome}."


@info
def undated_row_above(label: str) -> str:
    return f"The row '{label}' has numbers but no date: not used."


@info
def first_table_read(start: str, end: int, later: int) -> str:
    return (
        f"Only the table from {start} to {end} was read, and not the {counted(later, 'table')} "
        "after it."
    )


@info
def undated_row_below(where: str) -> str:
    return f"The row in {where} has numbers but no date: not used."


@caution
def tickers_left_out(symbols: Names, why: str) -> str:
    return f"Left out {listed(symbols)}: {why}"


@info
def no_sector(symbols: Names) -> str:
    return f"Yahoo gave no sector for {listed(symbols)}. Type it into the asset table."


@info
def prices_converted(symbols: Names, currency: object) -> str:
    return f"{listed(symbols)}: converted to {currency}."


@info
def earlier_fetch(symbol: str, first: object, last: object) -> str:
    return f"Yahoo did not answer, so {symbol} is from an earlier fetch, {first} to {last}."


@caution
def dividends_lost(symbol: str, currency: object) -> str:
    return (
        f"Dividends of {symbol} in {currency} could not be converted, and are left out, so its "
        "yield and its return are too low."
    )


@info
def dividends_converted(symbol: str, currency: object, into: str) -> str:
    return f"Dividends of {symbol} were converted from {currency} to {into}."


@info
def quotes_repaired(symbol: str, repairs: Names) -> str:
    return f"Yahoo's figures for {symbol} were repaired: {listed(repairs)}."


@info
def repeated_list_left_out() -> str:
    return "A list of positions was left out, since another one is of the same account."


@caution
def lists_alike() -> Wordings:
    return advice(
        "Two lists of positions hold mostly the same securities, and nothing tells their "
        "accounts apart.",
        "They are added up. If they are one account, downloaded twice, remove the older one.",
    )


@info
def rates_not_used(names: Names) -> str:
    return f"{listed(names)} holds interest rates: not used. Set the risk-free rate instead."


@info
def names_matched(file: str, changes: str) -> str:
    return f"{file} was read with {changes}."


@info
def names_alike(file: str, assets: Names) -> str:
    return f"{file} has {listed(assets)} as separate assets. If they are one, leave one out."


@info
def files_joined(asset: str, first: str, second: str) -> str:
    return f"{first} and {second} are both for {asset}, and were joined."


@info
def idle_periods() -> str:
    return "The periods a year had no history to apply to, and changed nothing."

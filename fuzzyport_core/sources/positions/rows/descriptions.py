"""What else a list of positions says about its assets, as an asset table."""

import re

import numpy as np
import pandas as pd

from fuzzyport_core.account.household import Household
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.asset_table import KNOWN_COLUMNS, standard_column
from fuzzyport_core.sources.positions.cells import ExportColumn
from fuzzyport_core.sources.positions.rows.listing import Listing
from fuzzyport_core.sources.positions.tables.names import is_private
from fuzzyport_core.sources.reading import words
from fuzzyport_core.sources.reading.attributes import attribute_table
from fuzzyport_core.sources.reading.currency_words import currency_in
from fuzzyport_core.sources.reading.grid import Grid
from fuzzyport_core.sources.reading.options import Log
from fuzzyport_core.sources.reading.table import Table
from fuzzyport_core.sources.reading.vocabulary import role


def held_table(account: Household) -> pd.DataFrame:
    """By symbol: the name, the shares, and the price if that is surely today's."""
    held = {
        "name": {each.symbol: each.name for each in account.positions},
        "shares": {each.symbol: each.shares for each in account.positions},
        "last_price": {
            each.symbol: each.price for each in account.positions if not each.price_in_doubt
        },
    }
    return pd.DataFrame(held).dropna(axis=1, how="all").infer_objects()


def described(account: Household, listings: list[Listing], log: Log) -> pd.DataFrame:
    """With the list's own further columns."""
    table = held_table(account)
    if len(listings) > 1 or listings[0].names.lots:
        return table
    listing = listings[0]
    columns = [c for c in listing.block.columns if _describes(c, listing)]
    try:
        further = _as_table(listing, columns, log)
    except InputError:
        # A broker's spare figures are not worth a question. The investor's own are.
        if not listing.figures.value:
            raise
        further = _as_table(listing, [c for c in columns if not c.numeric and not _known(c)], log)
    if "currency" in further:
        # What is held has its price in the account's currency, and its own is in the list's quotes.
        further["currency"] = further["currency"].mask(further.index.isin(table.index))
        further = further if further["currency"].notna().any() else further.drop(columns="currency")
    own = [name for name in table if name != "shares" and name in further]
    both = pd.concat(
        [table.drop(columns=own), further.drop(columns="shares", errors="ignore")], axis=1
    )
    return both.loc[[*further.index, *table.index.difference(further.index)]]


def _known(column: ExportColumn) -> bool:
    return standard_column(column.header) in KNOWN_COLUMNS.keys() - {"name", "sector"}


def _describes(column: ExportColumn, listing: Listing) -> bool:
    header, figures = column.header, listing.figures
    twice = sum(other.header == header for other in listing.block.columns) > 1
    if (
        not header
        or twice
        or is_private(column)
        or column in (figures.shares.column, *listing.names.symbols[:1])
    ):
        return False
    if standard_column(header) in KNOWN_COLUMNS or role(header) == "sector":
        return True
    if column in (*figures.used, *listing.names.used):
        return False
    if not figures.value:
        return not all(re.search(r"\d{5}", cell) for cell in column.filled)
    # Under a broker's unknown header there may be a person's name, or an account's number.
    if not column.numeric:
        return (
            words.CLASS(header)
            and len({column.cells[r.index] for r in listing.rows if r.kind == "position"}) > 1
        )
    aside = (
        words.COST(header)
        or words.CHANGE(header)
        or words.VALUE(header)
        or role(header) == "current_weight"
    )
    return not (
        aside
        or words.PRICE(header)
        or any(map(currency_in, column.filled))
        or all(re.fullmatch(r"[\d -]{5,}", cell) for cell in column.filled)
    )


def _as_table(listing: Listing, columns: list[ExportColumn], log: Log) -> pd.DataFrame:
    """An asset with no shares may have a row too, which describes it all the same."""
    passed_over = {row.index for row in listing.rows if row.kind != "position"}
    counted = {row.index: row.identity for row in listing.rows}
    rows: dict[str, list[str]] = {}
    for index in range(len(listing.block.rows)):
        identity = counted.get(index) or listing.names.of(index)
        if (
            identity
            and index not in passed_over
            and (index in counted or not listing.figures.value)
        ):
            rows.setdefault(identity.symbol, [identity.symbol, *(c.raw[index] for c in columns)])
    if not (rows and columns):
        return pd.DataFrame(index=pd.Index(list(rows), dtype="str"))
    table = Table(
        Grid.of(rows.values()), np.arange(len(rows)), [["symbol", *(c.header for c in columns)]]
    )
    return attribute_table(table, "assets", log)

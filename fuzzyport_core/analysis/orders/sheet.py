"""The prices, shares and lot sizes that orders start from."""

import datetime
import math
from collections.abc import Mapping
from numbers import Real

import numpy as np
import pandas as pd

from fuzzyport_core._text import listed, unknown
from fuzzyport_core.account.ledger import Ledger
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.asset_table import numeric_column
from fuzzyport_core.market.prices import last_prices
from fuzzyport_core.market.today import risky
from fuzzyport_core.market.universe import Universe

STALE_DAYS = 7
#: A history whose prices are this many times the account's, or as small a part, is in another unit.
OTHER_UNIT = 20
Figures = Mapping[str, float] | pd.Series | None


def price_sheet(
    universe: Universe, prices: Figures = None, holdings: Figures = None, lots: Figures = None
) -> pd.DataFrame:
    """A line per asset, and per position that can only be sold.

    Each has its `last_price`, `shares` and `lot_size`, a `warning` about its price, whether that is
    `stale`, and the `asset` that it counts toward.
    """
    known, table = last_prices(universe), universe.assets
    sheet = pd.DataFrame(
        {
            "last_price": known["price"],
            "shares": numeric_column(table, "shares").fillna(0.0),
            "lot_size": numeric_column(table, "lot_size").fillna(1.0),
            "warning": [_warning(*row) for row in known[["source", "date"]].to_numpy()],
            "asset": universe.names.astype(object),
            "stale": [_is_stale(*row) for row in known[["source", "date"]].to_numpy()],
        }
    )[risky(universe)]
    if unit := _other_unit(universe):
        borrowed = known["source"][sheet.index] != "typed"
        sheet.loc[borrowed, "last_price"], sheet.loc[borrowed, "warning"] = np.nan, unit
        sheet["stale"] &= ~borrowed
    if universe.ledger:
        _add_positions(sheet, universe.ledger)
    for column, given in zip(sheet.columns, (prices, holdings, lots), strict=False):
        for name, value in dict({} if given is None else given).items():
            if name not in sheet.index and name not in universe.names:
                raise InputError(unknown("asset", name, sheet.index))
            if not isinstance(value, Real):
                raise InputError(
                    f"The {column.replace('_', ' ')} of {name} is not a number. Correct it."
                )
            if name in sheet.index:
                sheet.loc[name, column] = float(value)
                if column == "last_price":
                    sheet.loc[name, "warning"], sheet.loc[name, "stale"] = "", False
    return sheet


def sheet_names(ledger: Ledger | None) -> dict[str, str]:
    """By symbol, each position's row. Only an asset's own position shares the asset's."""
    names = dict[str, str]()
    for entry in ledger.allocated if ledger else ():
        if entry.treatment == "same" and entry.asset and entry.asset not in names.values():
            names[entry.symbol] = entry.asset
        else:
            clash = ledger is not None and entry.symbol in ledger.assets
            names[entry.symbol] = f"{entry.symbol} (held)" if clash else entry.symbol
    return names


def _add_positions(sheet: pd.DataFrame, ledger: Ledger) -> None:
    names, own = sheet_names(ledger), dict[str, float]()
    for entry in ledger.allocated:
        name = names[entry.symbol]
        shares = math.nan if entry.position.shares is None else entry.position.shares
        if name not in ledger.assets:
            price = math.nan if entry.price is None else entry.price
            doubt = "perhaps the purchase price" if entry.position.price_in_doubt else ""
            sheet.loc[name] = [price, shares, 1.0, doubt, entry.asset, False]
        own[name] = shares
    sheet["shares"] = [own.get(name, 0.0) for name in sheet.index]


def _other_unit(universe: Universe) -> str:
    """Why the history's prices are no use for this account's orders, if they are not."""
    ledger = universe.ledger
    if ledger and ledger.currency and universe.currency not in (None, ledger.currency):
        return f"in {universe.currency}, not {ledger.currency}"
    ratio = history_over_account(universe)
    far = ratio and not 1 / OTHER_UNIT < ratio < OTHER_UNIT
    return "in another unit than the account's" if far else ""


def history_over_account(universe: Universe) -> float | None:
    """How the history's last prices typically compare with the account's own."""
    ledger, history = (
        universe.ledger,
        universe.prices if universe.closes is None else universe.closes,
    )
    if ledger is None or history is None:
        return None
    last = history.ffill().iloc[-1].dropna()
    ratios = [
        last[str(each.asset)] / (each.price * (each.position.quoted_per or 1))
        for each in ledger.allocated
        if each.treatment == "same" and each.price_is_own and each.price and each.asset in last
    ]
    return float(np.median(ratios)) if ratios else None


def _is_stale(source: str, date: pd.Timestamp) -> bool:
    dated = source not in ("typed", "none") and not pd.isna(date)
    return dated and (datetime.date.today() - date.date()).days > STALE_DAYS


def _warning(source: str, date: pd.Timestamp) -> str:
    if source in ("typed", "none"):
        return "no price" if source == "none" else ""
    doubts = ["perhaps adjusted for dividends"] if source == "history" else []
    if pd.isna(date):
        doubts.append("undated")
    elif _is_stale(source, date):
        doubts.append(f"stale, from {date.date()}")
    return "; ".join(doubts)


def check_sheet(sheet: pd.DataFrame, universe: Universe) -> None:
    for column, allowed, rule in (
        ("last_price", sheet["last_price"] > 0, "a price above zero"),
        ("shares", sheet["shares"] >= 0, "zero or more shares held"),
        ("lot_size", sheet["lot_size"] > 0, "a lot size above zero"),
    ):
        if len(wrong := sheet[~(allowed & (sheet[column] < math.inf))]):
            unit = _other_unit(universe) if column == "last_price" else ""
            why = f" The history's is {unit}." if unit else ""
            raise InputError(f"Orders need {rule} for {listed(wrong.index)}.{why} Type it in.")

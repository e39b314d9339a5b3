"""An issuer's list of what a fund holds, known by its structure and not by its issuer."""

import re
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from fuzzyport_core._types import Floats
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.holdings import PARTS, FundHoldings
from fuzzyport_core.sources.issuers.heading import fund_of, source_of
from fuzzyport_core.sources.issuers.parts import DERIVATIVE, parts_of
from fuzzyport_core.sources.issuers.tables import A_FUND, Table, is_issuers, tables_of
from fuzzyport_core.sources.reading.grid import Grid
from fuzzyport_core.sources.reading.vocabulary import key

#: Issuers round, and some leave out the cash.
_TOLERANCE = 0.03
_TOTAL = re.compile(r"(sub|grand|zwischen)?(totals?|totale|totaal|summe|gesamt(summe)?)")


def fund_holdings(
    sheets: Sequence[Callable[[], Grid]], file_name: str, declared: bool = False
) -> tuple[str | None, FundHoldings] | None:
    """The fund's symbol or name, if it is told, and what it holds. None for any other file.

    A file that the user has `declared` to be a fund's needs only securities and their weights.
    """
    for sheet in sheets:
        tables = tables_of(sheet())
        if tables and (declared or is_issuers(tables[0], file_name)):
            return fund_of(tables[0], file_name), _holdings(_whole(tables), source_of(tables[0]))
    return None


def _rows(table: Table) -> pd.DataFrame:
    rows = pd.DataFrame({role: table.texts(role) for role in ("symbol", "name", "code", "sector")})
    rows["part"] = parts_of(table)
    for role in ("weight", "value", "notional"):
        rows[role] = table.figures(role)
    labels = (rows["symbol"] + rows["name"] + rows["code"]).map(key)
    # A total may have no label, and then it is as large as all the rest.
    unlabelled = (labels == "") & (rows["weight"] > 0.45 * rows["weight"].sum())
    totals = unlabelled | labels.map(_TOTAL.fullmatch).astype(bool)
    return rows.drop(rows.index[totals]).dropna(subset="weight")


def _whole(tables: list[Table]) -> pd.DataFrame:
    """The rows, with their weights as shares of the fund."""
    parts = list(map(_rows, tables))
    # A fund of funds lists its funds, and then all that those hold.
    if len(parts) > 1 and all(abs(part["weight"].sum() / 100 - 1) < 0.1 for part in parts):
        parts = parts[-1:]
    rows = pd.concat(parts, ignore_index=True)
    weights = _unrounded(rows["weight"].to_numpy(), rows["value"].to_numpy())
    weights = weights if _in_fractions(weights.sum(), tables[0]) else weights / 100
    if abs((total := weights.sum()) - 1) > _TOLERANCE:
        short = "It may be cut short, or list only the largest"
        cause = short if total < 1 else "It may list some twice, or be of several funds"
        raise InputError(
            f"It lists what a fund holds, but the weights add up to {total:.1%}, not 100%. "
            f"{cause}. Download the fund's full list of holdings again."
        )
    return rows.assign(weight=weights)


def _in_fractions(total: float, table: Table) -> bool:
    """The first few lines of a list in percent may add up to about 1 as well."""
    if any("%" in cell for cell in table.texts("weight")):
        return False
    return abs(total - 1) < 0.002 if "%" in table.header[table.columns["weight"]] else total < 2


def _unrounded(weights: Floats, values: Floats) -> Floats:
    """Thousands of a broad fund's weights are written as 0.00, so its values tell them better."""
    large = weights >= np.quantile(weights, 0.9) if len(weights) else weights > 0
    if not (np.isfinite(values).all() and values[large].sum() > 0 and weights.sum() > 2):
        return weights
    implied: Floats = values * weights[large].sum() / values[large].sum()
    return implied if np.allclose(implied, weights, rtol=0.02, atol=0.006) else weights


def _holdings(rows: pd.DataFrame, source: str) -> FundHoldings:
    by_part = rows.groupby("part")["weight"].sum()
    derived = rows[rows["part"] == DERIVATIVE]
    size = rows["value"].sum()
    levered = max(
        derived["weight"].abs().sum(), abs(derived["notional"].sum()) / size if size > 0 else 0
    )
    if levered > 0.25:
        # Swaps and futures make the fund's returns, and the list does not say what they follow.
        return FundHoldings(source=source)
    known = by_part.reindex(PARTS, fill_value=0.0)
    mix = known / known.sum() if known.sum() > 0.9 else known[:0]
    stocks = rows[rows["part"] == "stocks"]
    direct = stocks[~stocks["name"].map(A_FUND).astype(bool)]
    sectors = direct[direct["sector"] != ""].groupby("sector")["weight"].sum()
    if sectors.sum() <= 0.8 * stocks["weight"].sum():
        sectors = sectors[:0]
    companies = _companies(direct)
    return FundHoldings(
        source=source,
        mix={str(part): share for part, share in mix.items()},
        sectors={str(name): share / sectors.sum() for name, share in sectors.items() if share > 0},
        companies=companies["weight"].to_dict(),
        names=companies["name"].to_dict(),
        company_sectors=companies["sector"][companies["sector"] != ""].to_dict(),
    )


def _companies(stocks: pd.DataFrame) -> pd.DataFrame:
    """By ticker, else by name, the largest first."""
    held = stocks[stocks["weight"] > 0].sort_values("weight", ascending=False, kind="stable")
    names = held["name"].where(held["name"] != "", held["code"])
    tickers = held["symbol"].str.replace(r" U[NSWQ]( Equity)?$", "", regex=True)
    # One ticker may be two companies, on two exchanges.
    own = (tickers != "") & (names == names.groupby(tickers).transform("first"))
    labels = tickers.where(own, names)
    named = held.assign(name=names.where(names != "", labels))[labels != ""]
    return named.groupby(labels, sort=False).agg(
        {"weight": "sum", "name": "first", "sector": "first"}
    )

"""An issuer's list of what a fund holds, known by its structure and not by its issuer."""

import re
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from fuzzyport_core._types import Floats
from fuzzyport_core.account.position import ISIN
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.holdings import PARTS, FundHoldings
from fuzzyport_core.sources.issuers.parts import DERIVATIVE, parts_of
from fuzzyport_core.sources.issuers.tables import A_FUND, Table, is_issuers, tables_of
from fuzzyport_core.sources.reading.dates import day_by_order
from fuzzyport_core.sources.reading.grid import Grid
from fuzzyport_core.sources.reading.vocabulary import key
from fuzzyport_core.sources.reading.words import Words

#: Issuers round, and some leave out the cash.
_TOLERANCE = 0.03
_TOTAL = re.compile(r"(sub|grand|zwischen)?(totals?|totale|totaal|summe|gesamt(summe)?)")
_TICKER = r"[A-Z0-9]{2,6}(?:\.[A-Z]{1,2})?"
_FUNDS_CODE = re.compile(r"(fund|fonds)?(ticker|symbol|tickersymbol)")
_FUNDS_NAME = re.compile(r"(fund|fonds)name|name(of(the)?fund|desfonds)|nomdufonds")
_FILLER = Words(
    """holdings holding daily all full fund fonds etf us en de uk emea details constituent
    constituents positionen fondspositionen export download data list file of as copy portfolio"""
)
_AS_OF = re.compile(r"(?i)(?:\bas (?:of|at)|\bper|\bzum|\bstand|\bstichtag)\b[\s:]*(.{6,20})$")


def fund_holdings(
    sheets: Sequence[Callable[[], Grid]], file_name: str, declared: bool = False
) -> tuple[str | None, FundHoldings] | None:
    """The fund's symbol or name, if it is told, and what it holds. None for any other file.

    A file that the user has `declared` to be a fund's needs only securities and their weights.
    """
    for sheet in sheets:
        tables = tables_of(sheet())
        if tables and (declared or is_issuers(tables[0], file_name)):
            return _fund(tables[0], file_name), _holdings(_whole(tables), _source(tables[0]))
    return None


def _rows(table: Table) -> pd.DataFrame:
    rows = pd.DataFrame({role: table.texts(role) for role in ("symbol", "name", "code", "sector")})
    rows["part"] = parts_of(table)
    for role in ("weight", "value", "notional"):
        rows[role] = table.figures(role)
    labels = (rows["symbol"] + rows["name"] + rows["code"]).map(key)
    # A total may have no label, and then it is as large as all the rest.
    unlabelled = (labels == "") & (rows["weight"] > 0.45 * rows["weight"].sum())
    return rows[~(unlabelled | labels.map(_TOTAL.fullmatch).astype(bool))].dropna(subset="weight")


def _whole(tables: list[Table]) -> pd.DataFrame:
    """The rows, with their weights as shares of the fund."""
    parts = list(map(_rows, tables))
    # A fund of funds lists its funds, and then all that those hold.
    if len(parts) > 1 and all(abs(part["weight"].sum() / 100 - 1) < 0.1 for part in parts):
        parts = parts[-1:]
    rows = pd.concat(parts, ignore_index=True)
    weights = _unrounded(rows["weight"].to_numpy(), rows["value"].to_numpy())
    total, first = weights.sum(), tables[0]
    # The first few lines of a list in percent may add up to about 1 as well.
    slack = 0.002 if "%" in first.header[first.columns["weight"]] else _TOLERANCE
    signed = any("%" in cell for cell in first.texts("weight"))
    scale = 1 if not signed and total <= 1 + slack and (slack > 0.01 or total > 1 - slack) else 100
    if abs(total / scale - 1) > _TOLERANCE:
        cause = "It may be cut short, or list only the largest" if total < scale else (
            "It may list some twice, or be of several funds"
        )  # fmt: skip
        raise InputError(
            f"It lists what a fund holds, but the weights add up to {total / scale:.1%}, not 100%. "
            f"{cause}. Download the fund's full list of holdings again."
        )
    return rows.assign(weight=weights / scale)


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
    companies, names = _companies(direct)
    return FundHoldings(
        source=source,
        mix={str(part): share for part, share in mix.items()},
        sectors={str(name): share / sectors.sum() for name, share in sectors.items() if share > 0},
        companies=companies,
        names=names,
    )


def _companies(stocks: pd.DataFrame) -> tuple[dict[str, float], dict[str, str]]:
    shares: dict[str, float] = {}
    names: dict[str, str] = {}
    held = stocks[stocks["weight"] > 0].sort_values("weight", ascending=False, kind="stable")
    for symbol, name, code, weight in held[["symbol", "name", "code", "weight"]].to_numpy():
        label = re.sub(r" U[NSWQ]( Equity)?$", "", symbol) or name or code
        # One ticker may be two companies, on two exchanges.
        if name and names.get(label, name) != name:
            label = name
        if label:
            shares[label] = shares.get(label, 0.0) + weight
            names[label] = name or label
    return shares, names


def _fund(table: Table, file_name: str) -> str | None:
    """A ticker before an ISIN, and that before a name."""
    lines = [[cell for cell in row if cell] for row in table.above]
    pairs = [(row[0].split(":", 1) if len(row) == 1 else row) for row in lines]
    labelled = [(key(pair[0]), pair[1].strip()) for pair in pairs if len(pair) > 1]
    titles = [row[0] for row in lines if len(row) == 1 and len(row[0]) < 100 and A_FUND(row[0])]
    column = table.constant("fund") or ""
    stem = re.sub(r"(\s*\(\d+\))?\.\w{3,4}$", "", file_name)
    words = [w for w in re.split(r"[\s_-]+", stem) if not (_FILLER.make_up(w) or w.isdigit())]
    found = (
        *(value for label, value in labelled if _FUNDS_CODE.fullmatch(label)),
        *re.findall(f"^{_TICKER}$", column),
        *(t for title in titles for t in re.findall(r"\((?!ACC|DIST|USD|EUR|GBP|CHF)([A-Z]{3,5}|V[A-Z])\)$", title)),
        *(re.findall(f"^{_TICKER}$", words[0].upper()) if len(words) == 1 and words[0] != stem else ()),
        *ISIN.findall(" ".join([column, *(c for row in lines for c in row if len(c) < 100), *words])),
        *(value for label, value in labelled if _FUNDS_NAME.fullmatch(label)),
        column,
        *(title for title in titles if not _AS_OF.search(title)),
        *re.findall(f"^{_TICKER}$", stem),
    )  # fmt: skip
    return next(filter(None, found), None)


def _source(table: Table) -> str:
    lines = (" ".join(filter(None, row)) for row in table.above)
    written = [found[1] for line in lines if (found := _AS_OF.search(line))]
    for cell in (*written, table.constant("date") or ""):
        if len(days := set(day_by_order(cell).values())) == 1:
            return f"the issuer's file of {days.pop()}"
    return "the issuer's file"

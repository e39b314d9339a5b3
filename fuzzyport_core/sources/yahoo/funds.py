"""What Yahoo says a fund holds. Any part of it may be missing, and prices never depend on it."""

import math
import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from fuzzyport_core._types import Progress
from fuzzyport_core.errors import DataSourceError
from fuzzyport_core.market.holdings import PARTS, FundHoldings
from fuzzyport_core.sources.issuers.parts import inferred_part
from fuzzyport_core.sources.yahoo.adapter import UnknownSymbol
from fuzzyport_core.sources.yahoo.connection import asked
from fuzzyport_core.sources.yahoo.kept import kept

FUND_KINDS = ("etf", "mutualfund", "moneymarket")
_POSITIONS = {
    "stocks": ("stockPosition",),
    "bonds": ("bondPosition",),
    "cash": ("cashPosition",),
    "other": ("otherPosition", "preferredPosition", "convertiblePosition"),
}
_MUTUAL_FUND = re.compile(r"[A-Z]{4}X|0P\w{8}(\.\w+)?")
#: After so many failures in a row, no more is asked.
_MOST_FAILURES = 2


def fund_data(symbols: Sequence[str], progress: Progress, ask: bool) -> dict[str, FundHoldings]:
    found, failures = {}, 0
    for symbol in symbols:
        progress(1.0, f"what {symbol} holds")
        try:
            asking = ask and failures < _MOST_FAILURES
            reply = kept("funds", symbol, partial(_summary, symbol) if asking else None)
        except DataSourceError as error:
            failures = 0 if isinstance(error, UnknownSymbol) else failures + 1
            continue
        failures = 0 if asking else failures
        if (holdings := _holdings(reply)) != FundHoldings(source=holdings.source):
            found[symbol] = holdings
    return found


def _summary(symbol: str) -> Any:
    return asked(lambda yahoo: yahoo.fund(symbol), retry=False)


def _holdings(reply: Any) -> FundHoldings:
    result = next(iter(_list(_at(reply, "quoteSummary", "result"))), None)
    top = _at(result, "topHoldings")
    mix = _shares({p: sum(_number(_at(top, name)) for name in _POSITIONS[p]) for p in PARTS})
    weightings = [each for each in _list(_at(top, "sectorWeightings")) if isinstance(each, dict)]
    sectors = {name: _number(share) for each in weightings for name, share in each.items()}
    companies, names = _companies(_list(_at(top, "holdings")))
    if sum(companies.values()) > max(mix.get("stocks", 1.0), 0.0) + 0.02:
        companies, names = {}, {}
    cost = _number(_at(result, "fundProfile", "feesExpensesInvestment", "annualReportExpenseRatio"))
    return FundHoldings(
        source="Yahoo",
        mix=mix,
        sectors=_shares({name: share for name, share in sectors.items() if share > 0}),
        companies=companies,
        names=names,
        # Yahoo writes 0 where it does not know.
        expense_ratio=cost if 0 < cost < 0.15 else None,
    )


def _companies(holdings: list[Any]) -> tuple[dict[str, float], dict[str, str]]:
    """The largest holdings may also be bonds, cash or other funds."""
    shares: dict[str, float] = {}
    names: dict[str, str] = {}
    for each in holdings:
        symbol, name = (str(_at(each, key) or "").strip() for key in ("symbol", "holdingName"))
        share, label = _number(_at(each, "holdingPercent")), symbol or name
        is_stock = inferred_part(name) == "stocks" and not _MUTUAL_FUND.fullmatch(symbol)
        if label and share > 0 and is_stock:
            shares[label], names[label] = shares.get(label, 0.0) + share, name or label
    return shares, names


def _shares(parts: dict[str, float]) -> dict[str, float]:
    """Parts that do not make a whole say nothing that can be trusted."""
    total = sum(parts.values())
    return {name: part / total for name, part in parts.items()} if 0.9 < total < 1.1 else {}


def _at(value: Any, *path: str) -> Any:
    for step in path:
        value = value.get(step) if isinstance(value, dict) else None
    return value


def _list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []


def _number(value: Any) -> float:
    value = _at(value, "raw") if isinstance(value, dict) else value
    return float(value) if isinstance(value, int | float) and math.isfinite(value) else 0.0

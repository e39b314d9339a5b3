"""Every asset's sectors and companies, as tables that weights can be multiplied with."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.account.position import ISIN
from fuzzyport_core.market.holdings import PARTS, FundHoldings
from fuzzyport_core.market.inside.companies import Companies
from fuzzyport_core.market.inside.evidence import Fund, Identity, fund_of
from fuzzyport_core.market.inside.indexes import US_INDEXES
from fuzzyport_core.market.inside.sectors import SECTORS, UNKNOWN, sector_of
from fuzzyport_core.market.universe import Universe

#: The columns of `Contents.sectors`.
SECTOR_NAMES = (*SECTORS, UNKNOWN)
_CODE_COLUMN = re.compile(r"(?i)isin|ticker|symbol")


@dataclass(frozen=True, eq=False)
class Contents:
    """Rows are the universe's assets, and figures are shares of the whole asset."""

    #: What a sentence calls each.
    names: pd.Index
    #: By `PARTS`.
    mix: Floats
    #: By `SECTOR_NAMES`. A row adds up to the asset's share in stocks.
    sectors: Floats
    #: By the numbers in `register`. It is sparse, and a fund may have only its largest.
    companies: csr_array
    register: Companies
    #: By row, the funds that hold stocks.
    funds: Mapping[int, Fund]
    is_fund: Mask
    #: The yearly cost, or NaN where it is not known.
    expense_ratios: Floats

    def company(self, number: int) -> Floats:
        return np.asarray(self.companies[:, [number]].toarray()).ravel()


def contents_of(universe: Universe) -> Contents:
    return universe.memo.get("contents", lambda: _contents(universe))


def _contents(universe: Universe) -> Contents:
    classes, who = universe.classes, list(_identities(universe))
    mix = classes.mix[list(PARTS)].to_numpy(dtype=float)
    stocks, told = mix[:, 0], [_told(universe, each) for each in who]
    has_data = np.array([any(e.sectors or e.companies for e in each) for each in told])
    is_fund = (stocks != 0) & (has_data | ~classes.among("stock"))
    funds = {int(row): fund_of(who[row], told[row], stocks[row]) for row in np.flatnonzero(is_fund)}
    register, singles = Companies(), np.flatnonzero((stocks != 0) & ~is_fund).tolist()
    # By name, so that the order of the assets cannot change what a company is called.
    singles.sort(key=lambda row: who[row].codes)
    own = {row: register.number(who[row].codes, who[row].name) for row in singles}
    for row in reversed(singles):
        if not ISIN.fullmatch(asset := who[row].codes[0]):
            register.relabel(own[row], asset)
    cells = [(row, number, stocks[row]) for row, number in own.items()]
    sectors = np.zeros((len(who), len(SECTOR_NAMES)))
    for row in sorted(funds, key=lambda row: (funds[row].index not in US_INDEXES, who[row].codes)):
        fund = funds[row]
        sectors[row] = [stocks[row] * fund.sectors.get(name, 0.0) for name in SECTOR_NAMES]
        for holding in fund.holdings:
            number = register.number([holding.symbol], holding.name, row, fund.index in US_INDEXES)
            company = register.all[number]
            company.sector = company.sector or holding.sector
            cells.append((row, number, holding.share))
    for row, number in own.items():
        sector = sector_of(who[row].label) or register.all[number].sector or UNKNOWN
        sectors[row, SECTOR_NAMES.index(sector)] = stocks[row]
    rows, numbers, shares = np.array(cells, dtype=float).reshape(-1, 3).T
    companies = csr_array(
        (shares, (rows.astype(int), numbers.astype(int))), shape=(len(who), len(register.all))
    )
    names = pd.Index([each.shown for each in who])
    return Contents(
        names, mix, sectors, companies, register, funds, is_fund, _costs(universe, told)
    )


def _identities(universe: Universe) -> Iterator[Identity]:
    table, entries = universe.assets, universe.ledger.entries if universe.ledger else ()
    held = {each.asset: each.position for each in entries if each.treatment == "same"}
    columns = ["name", "sector", *(c for c in table.columns if _CODE_COLUMN.search(str(c)))]
    cells = table.reindex(columns=columns).to_numpy(dtype=object)
    for asset, row in zip(table.index, cells, strict=True):
        name, label, *codes = (cell.strip() if isinstance(cell, str) else "" for cell in row)
        if position := held.get(asset):
            codes += [position.symbol, *sorted(position.isins)]
            name = name or position.name or ""
        yield Identity(tuple(dict.fromkeys([str(asset), *filter(None, codes)])), name, label)


def _told(universe: Universe, who: Identity) -> list[FundHoldings]:
    return [each for code in who.codes for each in universe.funds.get(code, ())]


def _costs(universe: Universe, told: list[list[FundHoldings]]) -> Floats:
    column = universe.assets.reindex(columns=["expense_ratio"])["expense_ratio"]
    typed = pd.to_numeric(column, errors="coerce").to_numpy(dtype=float)
    stated = [
        next((e.expense_ratio for e in each if e.expense_ratio is not None), np.nan)
        for each in told
    ]
    return np.where(np.isfinite(typed), typed, stated)

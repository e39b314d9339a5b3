"""What the rows above a table call each column."""

import re
from dataclasses import dataclass

import numpy as np

from fuzzyport_core.sources.reading.numbers import looks_numeric
from fuzzyport_core.sources.reading.stated_currency import names_currencies
from fuzzyport_core.sources.reading.table import Table
from fuzzyport_core.sources.reading.vocabulary import SERIES_ROLES, field_and_asset, role

_PERCENT = re.compile(r"\s*[(\[]?\s*(in\s+)?%\s*[)\]]?$")


@dataclass(frozen=True)
class Heading:
    #: The header's text: a field such as 'Close', or in a wide table the asset's name.
    field: str
    #: The asset, where the header gives it besides the field.
    asset: str = ""

    @property
    def percent(self) -> bool:
        return bool(_PERCENT.search(self.field)) and not re.search(r"\d\s*%$", self.field)

    @property
    def name(self) -> str:
        return (self.percent and _PERCENT.sub("", self.field)) or self.field


def headings(table: Table) -> list[Heading]:
    width = int(table.grid.lengths[table.rows].max())
    usual = int(np.median(table.grid.lengths[table.rows]))
    label = table.date_column or 0
    # A row with only the label column filled, such as yfinance's 'Date', names nothing.
    rows = [row for row in table.above if any(row[:label] + row[label + 1 :])]
    if len(rows) > 1 and any(map(names_currencies, rows[-1][label : label + 1])):
        rows.pop()
    if not rows:
        return [Heading("")] * width
    # R leaves out the header of its row names, which shifts all the others.
    if (
        table.date_column == 0
        and len(rows[-1]) == usual - 1
        and rows[-1][0]
        and role(rows[-1][0]) != "date"
    ):
        rows[-1] = ["", *rows[-1]]
    width = max(width, len(rows[-1]))
    last, *earlier = (row[:width] + [""] * (width - len(row)) for row in reversed(rows))
    if earlier:
        upper = earlier[0]
        for fields, assets in ((upper, last), (last, upper)):
            if _are_fields(fields[label + 1 :]) and _are_assets(assets, fields, label):
                return [
                    Heading(*pair) for pair in zip(_spread(fields), _spread(assets), strict=True)
                ]
        # Nor is a row that repeats itself, such as a currency under every name, the header.
        names = [cell for cell in last[label + 1 :] if cell]
        if len(set(names)) < len(names) and all(upper[label + 1 :]):
            last = upper
    split = {j: field_and_asset(cell) for j, cell in enumerate(last) if j != label and cell}
    if not any(role(last[j]) for j in split) and all(split.values()):
        pairs = {j: pair for j, pair in split.items() if pair}
        named = [field for field, _ in pairs.values()]
        # Simple returns for some assets and log returns for others are still one column each.
        mixed = len(set(named)) > 1 and len({asset for _, asset in pairs.values()}) == len(pairs)
        if any(role(field) in SERIES_ROLES[:5] for field in named) and not mixed:
            return [Heading(*pairs.get(j, (cell,))) for j, cell in enumerate(last)]
    return [Heading(cell) for cell in last]


def _are_fields(cells: list[str]) -> bool:
    roles = [role(cell) for cell in cells if cell]
    return any(r in SERIES_ROLES for r in roles) and sum(map(bool, roles)) > len(roles) / 2


def _are_assets(assets: list[str], fields: list[str], label: int) -> bool:
    """Whether the row names the columns' assets, and is not a title that happens to be there."""
    names = assets[label + 1 :]
    if not names or not names[0] or _are_fields(names):
        return False
    named = [field for field in _spread(fields)[label + 1 :] if field]
    repeats = len(set(named)) < len(named)
    titled = assets[label] and role(assets[label]) not in ("symbol", "name", "date")
    same = len(set(filter(None, names))) == 1 and not looks_numeric(names[0])
    return repeats or role(assets[label]) == "symbol" or (same and not titled)


def _spread(cells: list[str]) -> list[str]:
    """Merged cells leave their text in the first column alone."""
    spread: list[str] = []
    for cell in cells:
        spread.append(cell or (spread[-1] if spread else ""))
    return spread

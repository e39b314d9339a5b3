"""Whether a table's columns are assets, or fields such as open and close, and which to use."""

import numpy as np

from fuzzyport_core._text import unknown
from fuzzyport_core._types import Floats
from fuzzyport_core.errors import InputError
from fuzzyport_core.sources.reading.headers import Heading
from fuzzyport_core.sources.reading.options import Doubt, Log
from fuzzyport_core.sources.reading.vocabulary import SERIES_ROLES, role


def chosen_field(
    headings: list[Heading], first_columns: Floats, long: bool, log: Log
) -> str | None:
    """The header of the column to use, or None if each column is an asset."""
    fields = list(dict.fromkeys(heading.field for heading in headings))
    by_asset = long or any(heading.asset for heading in headings)
    if not (
        log.options.column in fields
        or by_asset
        or fields == [""]
        or _are_fields(fields)
        or _has_highs_and_lows(first_columns)
    ):
        return None
    log.offers["column"] = tuple(fields)
    if (asked := log.applying("column")) is not None:
        if asked not in fields:
            raise InputError(unknown("column", asked, fields))
        return asked
    if len(fields) == 1:
        return fields[0]
    wanted = {"returns": "return", "dividends": "dividend"}.get(log.options.kind or "", "adjusted")
    for preferred in (wanted, *SERIES_ROLES):
        for field in fields:
            if role(field) == preferred:
                return field
    raise Doubt("No header says which column holds the closing price.", "column", tuple(fields))


def _are_fields(headers: list[str]) -> bool:
    """A wide table may have the tickers LOW and NAV in it, but not many such words."""
    roles = [role(header) for header in headers]
    known = sum(map(bool, roles))
    mostly = known > len(headers) / 2 or (known >= 4 and len(headers) < 30)
    closing = any(role(header) in ("adjusted", "close") and len(header) > 3 for header in headers)
    return (mostly and any(r in SERIES_ROLES for r in roles)) or (closing and len(headers) < 8)


def _has_highs_and_lows(values: Floats) -> bool:
    """Whether four neighbouring columns are one asset's open, high, low and close."""
    complete = values[np.isfinite(values[:, :6]).all(axis=1), :6]
    if len(complete) < 5 or values.shape[1] > 15:
        return False
    for start in range(complete.shape[1] - 3):
        bars = complete[:, start : start + 4]
        high, low = bars.max(axis=1), bars.min(axis=1)
        topped, floored = ((bars == edge[:, None]).all(axis=0).any() for edge in (high, low))
        middle = bars[:, np.argsort(bars.sum(axis=0))[1:3]]
        crossing = 0.2 < np.mean(middle[:, 0] > middle[:, 1]) < 0.8
        if topped and floored and crossing and low.min() > 0 and np.median(high / low) < 1.15:
            return True
    return False

"""How files were read, before anything is aligned."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from fuzzyport_core._text import listed
from fuzzyport_core.account.household import Household
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.frequency import infer_frequency
from fuzzyport_core.market.oddities import oddities
from fuzzyport_core.market.series import row_name
from fuzzyport_core.notes import Note, Noted, files
from fuzzyport_core.sources.combine import joined
from fuzzyport_core.sources.downloads import notes_on_repeats, without_repeats
from fuzzyport_core.sources.positions.rows.descriptions import held_table
from fuzzyport_core.sources.read import PER_ASSET, Reading
from fuzzyport_core.sources.reading.options import Kind


@dataclass(frozen=True, eq=False)
class Inspection(Noted):
    kind: Kind
    values: pd.DataFrame
    descriptions: list[str]
    facts: tuple[Note, ...]
    account: Household | None = None
    #: For an issuer's file: its fund, and what that holds.
    fund: dict[str, Any] | None = None

    @property
    def per_asset(self) -> bool:
        return self.kind in (*PER_ASSET, "fund")

    @property
    def series(self) -> dict[str, dict[str, Any]]:
        columns = {} if self.per_asset else {str(n): c.dropna() for n, c in self.values.items()}
        return {
            name: {
                "count": len(known),
                "first_date": row_name(known.index[0]),
                "first": float(known.iloc[0]),
                "last_date": row_name(known.index[-1]),
                "last": float(known.iloc[-1]),
            }
            for name, known in columns.items()
            if len(known)
        }

    @property
    def table(self) -> pd.DataFrame:
        """The values, with their dates, periods or assets as the first column."""
        dated = isinstance(self.values.index, pd.DatetimeIndex)
        header = "asset" if self.per_asset else "date" if dated else "period"
        table = self.values.reset_index(drop=True)
        table.insert(0, header, list(map(row_name, self.values.index)), allow_duplicates=True)
        return table

    def to_dict(self) -> dict[str, Any]:
        frequency = None if self.kind == "dividends" else infer_frequency(self.values.index)
        result: dict[str, Any] = {
            "kind": self.kind,
            "periods_per_year": frequency.periods_per_year if frequency else 1,
            "series": self.series,
            "files": self.descriptions,
            "notes": list(self.notes),
        }
        if self.kind in PER_ASSET:
            result["assets"] = (
                self.values.astype(object).where(self.values.notna(), None).to_dict("index")
            )
        if self.fund:
            result["fund"] = self.fund
        return result | ({"account": self.account.as_read()} if self.account else {})


def inspection(readings: Sequence[Reading]) -> Inspection:
    kind = readings[0].kind
    if all(each.account for each in readings):
        lists = without_repeats(readings)
        account = Household.together([each.account for each in lists if each.account])
        table = lists[0].values if len(lists) == 1 else held_table(account)
        notes = [note.under("The list of positions:") for each in lists for note in each.log.notes]
        notes += notes_on_repeats(readings, lists)
        return Inspection(kind, table, [each.description for each in lists], tuple(notes), account)
    if any(reading.kind != kind for reading in readings) or (
        kind in (*PER_ASSET, "fund") and len(readings) > 1
    ):
        held = listed(f"{reading.file} ({reading.kind})" for reading in readings)
        raise InputError(f"These files do not make one table: {held}. Inspect each kind by itself.")
    if holdings := (first := readings[0]).holdings:
        fund = {"symbol": first.fund} | holdings.to_dict()
        return Inspection(kind, first.values, [first.description], tuple(first.facts), fund=fund)
    notes = [note for reading in readings for note in reading.facts]
    values = joined([(reading.file, reading.values) for reading in readings], notes)
    assert values is not None
    if kind == "rates":
        notes.append(files.rates_as_written())
    elif kind == "prices" and (values <= 0).any(axis=None):
        notes.append(files.price_not_positive(values.columns[(values <= 0).any()]))
    elif kind in ("prices", "returns"):
        returns = values / values.ffill().shift() - 1 if kind == "prices" else values
        notes += oddities(values, kind, returns.loc[:, returns.count() > 1], 1)
    return Inspection(kind, values, [reading.description for reading in readings], tuple(notes))

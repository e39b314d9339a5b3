"""A dataset or a file as JSON. Every float is written in full, so it reads back bit for bit."""

import zlib
from base64 import b64decode, b64encode
from typing import Any

import numpy as np
import pandas as pd

from fuzzyport_core.account.household import Household
from fuzzyport_core.market.dataset import Dataset
from fuzzyport_core.market.holdings import FundHoldings
from fuzzyport_core.session.storage import stored_notes
from fuzzyport_core.sources.read import File
from fuzzyport_core.sources.reading.grid import MOST_BYTES

_SERIES = ("history", "dividends", "closes", "covariance", "rates")
#: Formats 1 to 3 told the examples by these titles.
_EXAMPLES = {
    "Sample: 18 US stocks, 2013 to 2022": "sample",
    "Asset classes: US stocks, bonds and bills, 1928 to 2025": "asset_classes",
    "Islam and Chaudhury: 10 Indian stocks": "islam",
    "Nath, Banik and Bhatacharya: 20 Indian stocks": "nath",
    "Jana, Roy and Mazumder: 5 stocks and cash": "jana",
    "Aryanezhad, Malekly and Karimi-Nasab: 10 Iranian assets": "aryanezhad",
}


def packed(item: Dataset | File) -> dict[str, Any]:
    if isinstance(item, File):
        return {"file": item.name, "content": b64encode(zlib.compress(item.content)).decode()}
    return _packed_dataset(item)


def unpacked(stored: dict[str, Any]) -> Dataset | File:
    if "file" not in stored:
        return _dataset(stored)
    try:
        content = zlib.decompressobj().decompress(b64decode(stored["content"]), MOST_BYTES + 1)
    except zlib.error as error:
        raise ValueError("not a stored file") from error
    return File(str(stored["file"]), content)


def _packed_dataset(dataset: Dataset) -> dict[str, Any]:
    frames = {name: getattr(dataset, name) for name in (*_SERIES, "table")}
    frames["market"] = None if dataset.market is None else dataset.market.to_frame()
    optional = {
        "funds": {name: [e.to_dict() for e in known] for name, known in dataset.funds.items()},
        "currencies": dataset.currencies,
        "presumed_currencies": dataset.presumed_currencies,
    }
    return {
        "title": dataset.title,
        "kind": dataset.kind,
        "notes": [note.to_dict() for note in dataset.facts],
        "provenance": list(dataset.provenance),
        "account": dataset.account and dataset.account.to_dict(),
        "currency": dataset.currency,
        "example": dataset.example,
        **{name: content for name, content in optional.items() if content},
        **{name: _packed_frame(frame) for name, frame in frames.items() if frame is not None},
    }


def _dataset(stored: dict[str, Any]) -> Dataset:
    if stored["kind"] not in ("prices", "returns") or not stored.keys() & {"history", "table"}:
        raise ValueError("no data")
    series: dict[str, Any] = {n: _frame(stored[n], float) for n in _SERIES if n in stored}
    return Dataset(
        title=str(stored["title"]),
        kind=stored["kind"],
        table=_frame(stored["table"]) if "table" in stored else None,
        market=_frame(stored["market"], float).iloc[:, 0] if "market" in stored else None,
        facts=stored_notes.unpacked(stored["notes"]),
        provenance=tuple(map(str, stored["provenance"])),
        account=stored.get("account") and Household.from_dict(stored["account"]),
        currency=stored.get("currency"),
        example=stored.get("example", _EXAMPLES.get(stored["title"])),
        funds={
            name: tuple(map(FundHoldings.from_dict, known))
            for name, known in stored.get("funds", {}).items()
        },
        currencies=dict(stored.get("currencies", {})),
        presumed_currencies=dict(stored.get("presumed_currencies", {})),
        **series,
    )


def _packed_frame(frame: pd.DataFrame) -> dict[str, Any]:
    dated = isinstance(frame.index, pd.DatetimeIndex)
    labels = pd.DatetimeIndex(frame.index).strftime("%Y-%m-%d") if dated else frame.index
    return {
        "dates" if dated else "labels": labels.tolist(),
        "columns": [[str(name), _cells(column)] for name, column in frame.items()],
    }


def _cells(column: pd.Series) -> list[Any]:
    cells: list[Any] = column.tolist()
    for row in np.flatnonzero(column.isna()):
        cells[row] = None
    return cells


def _frame(stored: dict[str, Any], dtype: type | None = None) -> pd.DataFrame:
    if "dates" in stored:
        index: pd.Index = pd.DatetimeIndex(np.array(stored["dates"], dtype="datetime64[s]"))
    else:
        index = pd.Index(stored["labels"], dtype="str")
    return pd.DataFrame(dict(stored["columns"]), index=index, dtype=dtype)

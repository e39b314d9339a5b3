"""Sources as JSON. Their files and data stand elsewhere, once each, and are given by number."""

import datetime
from collections.abc import Callable
from typing import Any

from fuzzyport_core.account.household import Household
from fuzzyport_core.market.dataset import Dataset
from fuzzyport_core.sources import bundled
from fuzzyport_core.sources.read import File
from fuzzyport_core.sources.reading.options import ReadOptions
from fuzzyport_core.sources.sources import Sources, Tickers
from fuzzyport_core.sources.upload import Upload

_SAMPLE = "sample"


def packed(sources: Sources, place: Callable[[Dataset | File], int]) -> dict[str, Any]:
    base = sources.base
    return {
        "base": _SAMPLE if base is bundled.sample() else base and place(base),
        "tickers": sources.tickers and sources.tickers.to_dict(),
        "files": [
            {
                "data": place(each.file),
                "options": each.options.to_dict(),
                "is_market": each.is_market,
                **{name: getattr(each, name) for name in ("batch", "copy", "placed", "replaced")},
            }
            for each in sources.files
        ],
        "typed": sources.typed and sources.typed.to_dict(),
        "renames": sources.renames,
        "without": sources.without,
        "first_listed": sources.first_listed and sources.first_listed.isoformat(),
    }


def unpacked(stored: dict[str, Any], bulk: list[Any]) -> Sources:
    base = stored["base"]
    return Sources(
        bundled.sample() if base == _SAMPLE else None if base is None else bulk[base],
        stored["tickers"] and Tickers.from_dict(stored["tickers"]),
        tuple(
            Upload(
                bulk[each["data"]],
                ReadOptions.from_dict(each["options"]),
                bool(each["is_market"]),
                # Formats 2 and 3 numbered the investors, and had the latest one's lists alone.
                int(each["batch" if "batch" in each else "investor"]),
                int(each.get("copy", 1)),
                bool(each.get("placed", True)),
                tuple(map(str, each.get("replaced", ()))),
            )
            for each in stored["files"]
        ),
        stored["typed"] and Household.from_dict(stored["typed"]),
        tuple((str(given), str(known)) for given, known in stored["renames"]),
        tuple(map(str, stored["without"])),
        datetime.date.fromisoformat(day) if (day := stored.get("first_listed")) else None,
    )

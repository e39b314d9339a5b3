"""Issuers' files of holdings, each set against the fund that it is for."""

import re
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from fuzzyport_core.account.matching import Directory
from fuzzyport_core.account.position import ISIN, Position, symbol_key
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.asset_table import spelt_as
from fuzzyport_core.market.dataset import Dataset
from fuzzyport_core.market.inside.indexes import listed_as
from fuzzyport_core.notes.funds import file_of_another_fund
from fuzzyport_core.sources.read import Reading
from fuzzyport_core.sources.reading.options import Doubt


def with_fund_files(dataset: Dataset, readings: Sequence[Reading]) -> Dataset:
    """A later file comes before an earlier one, and both before what was fetched."""
    funds, facts = dict(dataset.funds), list(dataset.facts)
    for reading in readings:
        assert reading.holdings is not None
        for name in (names := funds_of(reading, dataset)):
            funds[name] = (reading.holdings, *funds.get(name, ()))
        if other := _another_fund(reading, names, dataset):
            facts.append(file_of_another_fund(reading.file, other, names[0]))
    provenance = (*dataset.provenance, *(each.provenance for each in readings))
    return replace(dataset, funds=funds, provenance=provenance, facts=tuple(facts))


def _another_fund(reading: Reading, names: Sequence[str], dataset: Dataset) -> str | None:
    """The fund in the file's name, where it is given for one that is not on the same index."""
    words = re.split(r"[\W_]+", reading.file.rpartition(".")[0].upper())
    own = {name.upper().partition(".")[0] for name in (*names, reading.fund or "")}
    if own.intersection(words):
        return None
    indexes = set(filter(None, map(listed_as, own)))
    held = {each.symbol for each in dataset.account.positions} if dataset.account else set()
    for word in words:
        # A word in small letters may be a ticker by chance, unless it is a well-known fund's.
        yours = len(word) > 2 and word in reading.file and (word in held or word in dataset.names)
        if (listed_as(word) or yours) and listed_as(word) not in indexes:
            return word
    return None


def funds_of(reading: Reading, dataset: Dataset) -> list[str]:
    """The asset or the position that the file is for. It may be both, under two names."""
    if not (told := reading.fund):
        question = f"{reading.file} lists what a fund holds, but does not say which fund."
        raise Doubt(question, "fund", ("SYMBOL",))
    table = pd.DataFrame() if dataset.table is None else spelt_as(dataset.table, dataset.names)
    assets = Directory(table.reindex(dataset.names))
    positions = [
        p for p in (dataset.account.positions if dataset.account else ()) if not p.derivative
    ]
    held = pd.DataFrame(
        {
            "name": [p.name for p in positions],
            "isin": [min(p.isins, default=None) for p in positions],
        },
        index=[p.symbol for p in positions],
    )
    wanted = Position(symbol=told, name=told)
    found = [d.matches([wanted]).get(told) for d in (assets, Directory(held))]
    if not any(found) and not ISIN.fullmatch(told):
        # An issuer leaves out the exchange, as in EUNL for EUNL.DE.
        stems = (name for name in (*dataset.names, *held.index) if "." in name)
        found = [name for name in stems if symbol_key(name.rpartition(".")[0]) == symbol_key(told)]
    if not any(found):
        finding = f"{reading.file} is for {told}, which is neither an asset nor a position."
        if reading.log.options.kind == "fund" and reading.log.options.fund:
            raise InputError(f"{finding} Correct the symbol, or add that fund.")
        raise Doubt(f"{finding} Add that fund, or say which of yours it is.", "fund", ("SYMBOL",))
    own = [each for each in positions if each.symbol in found]
    return list(dict.fromkeys(filter(None, [*assets.matches(own).values(), *found])))

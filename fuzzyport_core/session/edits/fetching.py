"""Real prices for the positions that have none."""

from dataclasses import replace

import pandas as pd

from fuzzyport_core.account.position import symbol_key
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.dataset import Dataset
from fuzzyport_core.notes import as_note
from fuzzyport_core.notes.fetched import kept_from_files
from fuzzyport_core.session.edits import data
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.sources.read import Reading
from fuzzyport_core.sources.sources import Sources, Tickers
from fuzzyport_core.sources.yahoo.broad_funds import MARKET, broad_funds
from fuzzyport_core.sources.yahoo.listings import held_under


def to_fetch(setup: Setup) -> Tickers | None:
    """None if Yahoo could add nothing. What the investor's own files have is not asked for."""
    dataset, ledger, before = setup.dataset, setup.universe.ledger, setup.sources.tickers
    if dataset.account is None or ledger is None:
        return None
    own_history = dataset.history is not None and not dataset.example
    if own_history and not (dataset.dated and dataset.kind == "prices"):
        return None
    # An example's prices are not today's, and go when real ones come.
    known = {
        each.symbol
        for each in ledger.entries
        if own_history and each.treatment == "same" and each.asset in dataset.names
    }
    if before:
        known |= {each.symbol for each in data.choices_of(setup).decisions}
    lacking = [s for s, each in held_under(dataset.account).items() if each.symbol not in known]
    if not lacking:
        return None
    if before:
        return before.changed(symbols=[*dict.fromkeys([*before.symbols, *lacking])])
    currency = dataset.account.currency
    return Tickers(
        symbols=tuple(dict.fromkeys([*lacking, *broad_funds(currency)])),
        market=None if own_history and dataset.market is not None else MARKET,
        currency=currency,
    )


def with_fetched(setup: Setup, asked: Tickers, fetched: Dataset) -> Setup:
    """Beside the files, none of which may fall out of use for it."""
    sources = beside_the_files(setup.sources, asked, fetched)
    for upload, trouble in sources.assembly.troubles.items():
        if upload not in setup.sources.assembly.troubles:
            raise InputError(
                as_note(trouble).under(
                    f"Yahoo's prices do not go together with {upload.name}, so nothing has changed."
                )
            )
    return data.on(setup, sources)


def beside_the_files(sources: Sources, asked: Tickers, fetched: Dataset) -> Sources:
    """A history that a file has stays the file's. Yahoo's names, codes and sectors still serve."""
    in_files = {
        symbol_key(name)
        for each in sources.files
        if each not in sources.assembly.troubles and not each.is_market
        if isinstance(each.reading, Reading) and each.reading.kind == "prices"
        for name in each.reading.renamed(dict(sources.renames)).values.columns
    }
    twice = [name for name in fetched.names if symbol_key(name) in in_files]

    def without(frame: pd.DataFrame | None) -> pd.DataFrame | None:
        rest = None if frame is None else frame.drop(columns=twice, errors="ignore")
        return rest if rest is not None and rest.shape[1] else None

    if twice:
        fetched = replace(
            fetched,
            history=without(fetched.history),
            market=fetched.market if len(twice) < len(fetched.names) else None,
            closes=without(fetched.closes),
            dividends=without(fetched.dividends),
            facts=(*fetched.facts, kept_from_files(twice)),
        )
    return replace(sources, base=fetched, tickers=asked)

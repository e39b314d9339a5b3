"""A dataset in the investor's currency."""

from collections import Counter, defaultdict
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fuzzyport_core.errors import InputError
from fuzzyport_core.market.asset_table import numeric_column, spelt_as
from fuzzyport_core.market.currencies.codes import (
    AS_LISTED,
    currency_code,
    currency_pair,
    whole_unit,
)
from fuzzyport_core.market.currencies.rates import Rate, as_rates, ecb_rates, rate_between
from fuzzyport_core.market.currencies.series import in_target
from fuzzyport_core.market.series import row_name
from fuzzyport_core.notes import Note, currencies

if TYPE_CHECKING:
    from fuzzyport_core.market.dataset import Dataset, Selection

#: The key of the market series among the assets' currencies. No asset has this name.
MARKET = ""
#: These examples begin long before any exchange rate.
NEVER_CONVERTED = ("asset_classes",)
#: A weekend with its holidays has no rates, and needs no note.
_DAYS_OFF = pd.Timedelta(days=5)


def investors_currency(dataset: "Dataset", selection: "Selection") -> str | None:
    """As the investor or their account says it."""
    said = selection.currency or _accounts_currency(dataset, selection)
    return said and whole_unit(currency_code(said))[0]


def _accounts_currency(dataset: "Dataset", selection: "Selection") -> str | None:
    return selection.account.currency or (dataset.account.currency if dataset.account else None)


def own_currencies(
    dataset: "Dataset", selection: "Selection"
) -> tuple[dict[str, str | None], list[Note]]:
    """By series: what its source says, else the asset table, else what the lists show."""
    typed, listed = _in_the_table(dataset, selection), _accounts_currency(dataset, selection)
    found, overruled = dict[str, str | None](), []
    for name in (*dataset.names, *([] if dataset.market is None else [MARKET])):
        stated = dataset.currencies.get(name, dataset.currency)
        presumed = dataset.presumed_currencies.get(name)
        found[name] = stated or typed.get(name) or (listed if presumed == AS_LISTED else presumed)
        # A fetched series was converted from the currency that the table may well name.
        fetched = name not in dataset.currencies and not dataset.example
        if (
            stated
            and not fetched
            and whole_unit(typed.get(name, stated))[0] != whole_unit(stated)[0]
        ):
            overruled.append(f"{name} ({stated})")
    others = {code and whole_unit(code)[0] for name, code in found.items() if name != MARKET}
    if dataset.market is not None and not found[MARKET]:
        found[MARKET] = typed.get(str(dataset.market.name))
        found[MARKET] = found[MARKET] or (others.pop() if len(others) == 1 else None)
    return found, [currencies.table_currency_overruled(overruled)] if overruled else []


def _in_the_table(dataset: "Dataset", selection: "Selection") -> dict[str, str]:
    table = dataset.edited_table(selection)
    if "currency" not in table:
        return {}
    cells = spelt_as(table, dataset.names)["currency"].dropna()
    return {
        str(name): currency_code(cell, f", the asset table's currency of {name},")
        for name, cell in cells.items()
    }


def converted(dataset: "Dataset", selection: "Selection") -> "Dataset":
    """With every series whose currency is known in one currency, and no exchange rate to buy."""
    if dataset.example in NEVER_CONVERTED:
        return dataset
    own, notes = own_currencies(dataset, selection)
    pairs = [name for name in dataset.names if currency_pair(name)]
    unused = {*pairs, *selection.left_out} - {selection.market, *dict(selection.backfill).values()}
    used = {name: code for name, code in own.items() if name not in unused}
    counts = Counter(whole_unit(code)[0] for code in used.values() if code)
    said = investors_currency(dataset, selection)
    target = said or dataset.currency or next((code for code, _ in counts.most_common(1)), None)
    foreign = {name: code for name, code in used.items() if code and code != target}
    if pairs and (foreign or said or dataset.account or selection.account.cash is not None):
        dataset = _with_pairs_as_rates(dataset, pairs, needed=bool(foreign))
    if target is None:
        return dataset
    abroad = counts.keys() - {target}
    if abroad and not (said or dataset.currency):
        notes.append(currencies.currency_chosen(sorted(counts), target))
    unknown = [name or "the market" for name, code in used.items() if not code]
    if unknown and (abroad or selection.currency):
        notes.append(currencies.currency_unknown(unknown, target))
    if selection.currency and (listed := _accounts_currency(dataset, selection)) not in (
        None,
        target,
    ):
        notes.append(currencies.not_the_accounts_currency(target, listed))
    conversion = _Conversion(dataset, selection, target)
    new = conversion.of_series(foreign) if foreign and dataset.history is not None else dataset
    table = conversion.of_table(unused)
    if foreign:
        shown = pd.Series(own, dtype="str").reindex(dataset.names)
        table = (
            pd.DataFrame(index=dataset.names) if table is None else spelt_as(table, dataset.names)
        )
        table = table.reindex(table.index.union(dataset.names, sort=False))
        table["currency"] = shown.combine_first(table.get("currency", shown))
    certain = not unknown or selection.currency or dataset.currency
    facts = (*dataset.facts, *notes, *conversion.notes)
    return replace(new, table=table, currency=target if certain else None, facts=facts)


def _with_pairs_as_rates(dataset: "Dataset", pairs: list[str], needed: bool) -> "Dataset":
    if dataset.history is None:
        return dataset
    if len(pairs) == len(dataset.names):
        raise InputError(currencies.only_exchange_rates(pairs))
    rates, notes = dataset.rates, [currencies.rates_not_bought(pairs)]
    # A fetched pair has been converted like any ticker, and is no longer that rate.
    of_files = [name for name in pairs if name in dataset.currencies]
    if needed and of_files and dataset.kind == "prices" and dataset.dated:
        more, said = as_rates(dataset.history[of_files])
        rates, notes = more if rates is None else rates.combine_first(more), notes + said

    def without(frame: pd.DataFrame | None) -> pd.DataFrame | None:
        rest = None if frame is None else frame.drop(columns=pairs, errors="ignore")
        return None if rest is None or rest.empty else rest.dropna(how="all")

    return replace(
        dataset,
        history=without(dataset.history),
        closes=without(dataset.closes),
        dividends=without(dataset.dividends),
        table=None if dataset.table is None else dataset.table.drop(pairs, errors="ignore"),
        rates=rates,
        facts=(*dataset.facts, *notes),
    )


class _Conversion:
    def __init__(self, dataset: "Dataset", selection: "Selection", target: str) -> None:
        self.dataset, self.selection, self.target = dataset, selection, target
        self.notes: list[Note] = []

    def of_series(self, foreign: dict[str, str]) -> "Dataset":
        dataset, groups = self.dataset, defaultdict(list)
        for name, code in foreign.items():
            groups[code].append(name)
        assert dataset.history is not None
        market = None if dataset.market is None else dataset.market.to_frame(MARKET)
        frames = [dataset.history, market, dataset.closes, dataset.dividends]
        kinds = (dataset.kind, dataset.kind, "prices", "dividends")
        for code, names in groups.items():
            shown = [name or "the market" for name in names]
            rate = self._rate(code, shown)
            if rate:
                self._note(rate, code, names, shown, [e for e in frames[:2] if e is not None])
            elif dataset.kind == "prices":
                self.notes.append(currencies.hundredths_converted(shown, code, self.target))
            frames = [
                None if frame is None else in_target(frame, kind, names, rate)
                for frame, kind in zip(frames, kinds, strict=True)
            ]
        history, market, closes, dividends = frames
        assert history is not None
        title = None if dataset.market is None else str(dataset.market.name)
        return replace(
            dataset,
            history=history.dropna(how="all"),
            market=None if market is None else market[MARKET].dropna().rename(title),
            closes=closes,
            dividends=dividends,
        )

    def of_table(self, unused: set[str]) -> pd.DataFrame | None:
        """A last price beside a currency is in that currency."""
        table = self.dataset.table
        if table is None or "last_price" not in table:
            return table
        typed = _in_the_table(self.dataset, self.selection)
        table = spelt_as(table, self.dataset.names)
        prices = numeric_column(table, "last_price").copy()
        codes = pd.Series(typed, dtype="str").reindex(prices.dropna().index).dropna()
        codes = codes[codes != self.target].drop(list(unused), errors="ignore")
        for code in codes.unique():
            names = codes.index[codes == code]
            rate = self._rate(code, list(names))
            prices[names] *= rate.by_day.iloc[-1] if rate else whole_unit(code)[1]
            if rate:
                day = row_name(rate.by_day.index[-1])
                self.notes.append(currencies.last_prices_converted(names, code, self.target, day))
        return table.assign(last_price=prices) if len(codes) else self.dataset.table

    def _rate(self, code: str, names: list[str]) -> Rate | None:
        """None for the hundredths of the investor's own currency."""
        source = whole_unit(code)[0]
        if source == self.target:
            return None
        if rate := rate_between(code, self.target, self.dataset.rates):
            return rate
        lacking = self.target if source in ecb_rates() else source
        raise InputError(currencies.no_exchange_rate(names, source, self.target, lacking))

    def _note(
        self, rate: Rate, code: str, names: list[str], shown: list[str], frames: list[pd.DataFrame]
    ) -> None:
        source, target = whole_unit(code)[0], self.target
        if not all(isinstance(each.index, pd.DatetimeIndex) for each in frames):
            raise InputError(currencies.no_dates_to_convert(shown, source, target))
        held = [each.filter(names).dropna(how="all").index for each in frames]
        days = held[0].union(held[-1])
        start, end = (
            day and pd.Timestamp(day) for day in (self.selection.start, self.selection.end)
        )
        days = days[days.slice_indexer(start, end)]
        if days.empty:
            return
        first, last = rate.by_day.index[[0, -1]]
        span, lacking = (row_name(first), row_name(last)), np.isnan(rate.on(days))
        if lacking.all() or days[0] > last + pd.Timedelta(days=366):
            raise InputError(currencies.rates_miss_the_history(shown, source, target, *span))
        own = bool(((rate.own_days >= days[0]) & (rate.own_days <= days[-1])).any())
        self.notes.append(currencies.history_converted(shown, code, target, own, *span))
        if lacking.any():
            lost = map(row_name, days[lacking][[0, -1]])
            self.notes.append(currencies.days_without_rate(shown, source, target, *lost))
        if days[-1] > last + _DAYS_OFF:
            self.notes.append(
                currencies.last_rate_kept(source, target, span[1], row_name(days[-1]))
            )

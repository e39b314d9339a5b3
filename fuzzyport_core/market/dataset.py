"""Data as it was loaded, and the choices that turn it into a Universe."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal, TypeVar

import pandas as pd
from pydantic import Field

from fuzzyport_core._memo import Memo
from fuzzyport_core._record import Flag, Number, Record
from fuzzyport_core._text import unknown
from fuzzyport_core.account.choices import Choices
from fuzzyport_core.account.household import Household
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.asset_table import CASH, account_in
from fuzzyport_core.market.backfill import Backfilled, backfilled
from fuzzyport_core.market.currencies.conversion import converted, investors_currency
from fuzzyport_core.market.estimated import with_estimates, without_false_alarms
from fuzzyport_core.market.holdings import Funds
from fuzzyport_core.market.series import HistoryKind
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.notes import Note, Noted, refusals

Table = TypeVar("Table", pd.DataFrame, pd.Series)


class Edit(Record):
    """One cell of the asset table, as the investor typed it. None clears the cell."""

    asset: str
    column: str
    value: Number | str | None = None


def with_edits(earlier: Iterable[Edit], later: Iterable[Edit]) -> tuple[Edit, ...]:
    """One edit per cell: the latest."""
    return tuple({(edit.asset, edit.column): edit for edit in (*earlier, *later)}.values())


class Selection(Record):
    left_out: tuple[str, ...] = ()
    start: datetime.date | None = None
    end: datetime.date | None = None
    resample: Literal["weekly", "monthly"] | None = None
    #: A series of the history that serves as the market, and cannot be held.
    market: str | None = None
    risk_free_rate: Number | None = None
    periods_per_year: Number | None = None
    edits: tuple[Edit, ...] = ()
    account: Choices = Choices()
    #: Pairs of a young asset and the older one that supplies its missing early returns.
    backfill: tuple[tuple[str, str], ...] = Field((), exclude_if=lambda pairs: not pairs)
    #: Whether a position with no history follows its mix, in place of being left outside.
    estimate_missing: Flag = Field(False, exclude_if=lambda on: not on)
    #: The investor's, in place of the account's. Histories are converted to it.
    currency: str | None = Field(None, exclude_if=lambda code: code is None)

    def renaming(self, old: str, new: str) -> "Selection":
        def named(name: str | None) -> str | None:
            return new if name == old else name

        return self.changed(
            left_out=[*map(named, self.left_out)],
            market=named(self.market),
            backfill=[[*map(named, pair)] for pair in self.backfill],
            edits=[edit.changed(asset=named(edit.asset)) for edit in self.edits],
        )

    def within(self, dataset: "Dataset") -> "Selection":
        """Without the choices that this dataset gives no meaning."""
        names = set(dataset.names)
        return self.changed(
            left_out=[name for name in self.left_out if name in names],
            backfill=[pair for pair in self.backfill if dataset.can_lend(*pair)],
            market=self.market if self.market in names else None,
            edits=[edit for edit in self.edits if edit.asset in names | {CASH}],
            risk_free_rate=None if CASH in names else self.risk_free_rate,
            **({} if dataset.dated else dict.fromkeys(("start", "end", "resample"))),
        )


@dataclass(frozen=True, eq=False, repr=False)
class Dataset(Noted):
    """Every series in full and on its own calendar, so that a selection loses nothing."""

    title: str
    kind: HistoryKind = "prices"
    history: pd.DataFrame | None = None
    table: pd.DataFrame | None = None
    #: Of the same kind as the history.
    market: pd.Series | None = None
    dividends: pd.DataFrame | None = None
    closes: pd.DataFrame | None = None
    covariance: pd.DataFrame | None = None
    #: What the investor should know about any result on this data.
    facts: tuple[Note, ...] = ()
    #: Where it came from and how it was read.
    provenance: tuple[str, ...] = ()
    account: Household | None = None
    #: Of the prices, where the source says.
    currency: str | None = None
    #: Which of the bundled examples it is. None for the investor's own data.
    example: str | None = None
    funds: Funds = field(default_factory=dict)
    #: By series of a file, in place of `currency`: what the file says, or None if it does not.
    currencies: dict[str, str | None] = field(default_factory=dict)
    #: By series: what a list of positions shows, or the investor answered. The table outranks it.
    presumed_currencies: dict[str, str] = field(default_factory=dict)
    #: The investor's own exchange rates, under names such as 'EUR/USD' for dollars per euro.
    rates: pd.DataFrame | None = None
    #: Whether it is in the investor's currency already.
    is_converted: bool = False
    #: As in `Universe`.
    real: Universe | None = None
    _universes: Memo = field(default_factory=lambda: Memo(3), init=False)
    _conversions: Memo = field(default_factory=lambda: Memo(2), init=False)

    @property
    def names(self) -> pd.Index:
        if self.history is not None:
            return self.history.columns
        assert self.table is not None
        return self.table.index

    @property
    def dated(self) -> bool:
        return self.history is not None and isinstance(self.history.index, pd.DatetimeIndex)

    def universe(self, selection: Selection) -> Universe:
        def built() -> Universe:
            dataset = self.converted(selection)
            return dataset._with_account(self._for(dataset, selection))

        return self._universes.get(selection, built)

    def converted(self, selection: Selection) -> "Dataset":
        """In the investor's currency. The dataset itself stays as it was loaded."""
        if self.is_converted:
            return self
        return self._conversions.get(
            selection, lambda: replace(converted(self, selection), is_converted=True)
        )

    def _for(self, converted: "Dataset", selection: Selection) -> Selection:
        """Without the choices about series that have come to serve as exchange rates."""
        if not (gone := set(self.names.difference(converted.names))):
            return selection
        return selection.changed(
            left_out=[name for name in selection.left_out if name not in gone],
            edits=[edit for edit in selection.edits if edit.asset not in gone],
        )

    def can_lend(self, young: str, old: str) -> bool:
        try:
            self._backfilled(((young, old),))
        except InputError:
            return False
        return True

    def _backfilled(
        self, pairs: tuple[tuple[str, str], ...], start: datetime.date | None = None
    ) -> "Dataset":
        if self.history is None:
            raise InputError("Early returns can be borrowed only within a history. Add one.")
        filled = backfilled(
            Backfilled(self.history, self.closes, self.dividends), self.kind, pairs, start
        )
        return replace(
            self,
            history=filled.history,
            closes=filled.closes,
            dividends=filled.dividends,
            facts=(*self.facts, *filled.facts),
        )

    def _with_account(self, selection: Selection) -> Universe:
        if pairs := tuple(pair for pair in selection.backfill if pair[0] not in selection.left_out):
            return self._backfilled(pairs, selection.start).universe(selection.changed(backfill=()))
        if selection.estimate_missing:
            dataset, selection = with_estimates(self, selection)
            return without_false_alarms(dataset._with_account(selection), dataset, self)
        table = self.edited_table(selection)
        # Taken from the whole table, so that leaving an asset out loses no position.
        account = self.account or account_in(table)
        if account:
            table = table.drop(columns="shares", errors="ignore")
        universe = replace(
            self._build(selection, table), currency=self.currency, funds=self.funds
        ).noting(*self.facts)
        if account is None and selection.account.cash is None:
            if selection.account.kinds or selection.account.reserve:
                raise InputError("A reserve and account kinds need an account. Give the holdings.")
            return universe
        return universe.with_account(self.household(selection), selection.account)

    def household(self, selection: Selection) -> Household:
        """The accounts as they were read, or one empty account."""
        account = self.account or account_in(self.edited_table(selection)) or Household()
        chosen = investors_currency(self, selection) if selection.currency else None
        return account.in_currency(chosen or self.currency)

    def chosen_history(self, selection: Selection) -> pd.DataFrame | None:
        """The chosen assets and dates, not yet aligned."""
        dataset = self.converted(selection)
        return dataset._chosen_history(self._for(dataset, selection))

    def _chosen_history(self, selection: Selection) -> pd.DataFrame | None:
        if self.history is None:
            return None
        history = (
            self._backfilled(selection.backfill).history if selection.backfill else self.history
        )
        assert history is not None
        return self._between(history[self._chosen(selection)], selection)

    def edited_table(self, selection: Selection) -> pd.DataFrame:
        table = pd.DataFrame(index=self.names) if self.table is None else self.table.copy()
        for edit in selection.edits:
            if edit.column not in table or isinstance(edit.value, str):
                table[edit.column] = (
                    table[edit.column].astype(object) if edit.column in table else None
                )
            elif pd.api.types.is_integer_dtype(table[edit.column]):
                table[edit.column] = table[edit.column].astype(float)
            table.loc[edit.asset, edit.column] = edit.value
        return table.infer_objects() if selection.edits else table

    def _chosen(self, selection: Selection) -> pd.Index:
        unwanted = [*selection.left_out, *filter(None, [selection.market])]
        for name in unwanted:
            if name not in self.names:
                raise InputError(unknown("asset", name, self.names))
        chosen = self.names.drop(list(set(unwanted)))
        if chosen.empty:
            raise InputError("No asset is left to hold. Keep at least one.")
        return chosen

    def _between(self, series: Table, selection: Selection) -> Table:
        if not (selection.start or selection.end):
            return series
        if not self.dated:
            raise InputError("The rows have no dates, so a range of dates cannot be chosen.")
        start, end = (day and pd.Timestamp(day) for day in (selection.start, selection.end))
        chosen = series.loc[start:end]
        if chosen.empty:
            raise InputError("The data has no rows between these dates. Choose a wider range.")
        return chosen

    def _build(self, selection: Selection, table: pd.DataFrame) -> Universe:
        chosen, rate = self._chosen(selection), selection.risk_free_rate
        dropped = self.names.difference(chosen).tolist()
        if rate is None and CASH not in self.names:
            dropped.append(CASH)
        table = table.drop(dropped, errors="ignore")
        history = self._chosen_history(selection)
        if history is None or self.history is None:
            if selection.start or selection.end or selection.resample or self.market is not None:
                raise InputError("Dates and a market need a history. Add prices or returns.")
            return Universe.from_assets(table, covariance=self.covariance, risk_free_rate=rate)
        market = self.history[selection.market] if selection.market else self.market
        closes = None if self.closes is None else self.closes.loc[: history.index[-1]]
        if self.kind == "returns":
            if self.dividends is not None:
                raise InputError(refusals.dividends_need_prices())
            return Universe.from_returns(
                history,
                selection.periods_per_year,
                assets=table,
                market=market,
                covariance=self.covariance,
                risk_free_rate=rate,
                resample=selection.resample,
            )
        dividends = self.dividends
        if dividends is not None:
            kept = dividends.drop(columns=dropped, errors="ignore")
            dividends = kept if kept.shape[1] else dividends.reindex(columns=chosen, fill_value=0.0)
        return Universe.from_prices(
            history,
            selection.periods_per_year,
            assets=table,
            market=market,
            dividends=dividends,
            closes=closes,
            covariance=self.covariance,
            risk_free_rate=rate,
            resample=selection.resample,
        )

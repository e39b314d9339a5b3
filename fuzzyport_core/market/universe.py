"""The assets that a portfolio may hold, and all that is known about them."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Self, TypeVar

import numpy as np
import pandas as pd

from fuzzyport_core._memo import Memo, memo_field
from fuzzyport_core._text import listed
from fuzzyport_core.account.choices import Choices
from fuzzyport_core.account.household import Household
from fuzzyport_core.account.ledger import Ledger
from fuzzyport_core.account.tax import Tax
from fuzzyport_core.errors import InputError
from fuzzyport_core.market import asset_table, frequency
from fuzzyport_core.market.align import align
from fuzzyport_core.market.asset_table import CASH
from fuzzyport_core.market.classes.guess import Classes, classes_of
from fuzzyport_core.market.classes.names import CLASS_COLUMN
from fuzzyport_core.market.clock import local_days
from fuzzyport_core.market.covariance import checked_covariance, covariance_notes
from fuzzyport_core.market.holdings import Funds
from fuzzyport_core.market.oddities import oddities
from fuzzyport_core.market.prices import last_prices
from fuzzyport_core.market.series import HistoryKind, check_history, tidy_series
from fuzzyport_core.market.slips import without_slips
from fuzzyport_core.market.zeros import without_zero_prices
from fuzzyport_core.notes import Note, Noted, market_data, refusals

if TYPE_CHECKING:
    from fuzzyport_core.forecast.choice import Forecast

Table = TypeVar("Table", pd.DataFrame, pd.Series)


@dataclass(frozen=True, eq=False, repr=False)
class Universe(Noted):
    """The assets and figures that a solve sees. It never changes, and threads may share it.

    Build one with `load_universe`, `from_prices`, `from_returns` or `from_assets`, and reuse it,
    since it keeps caches. `returns` and `market` are fractions per period, `covariance` is yearly,
    and `assets` is the asset table. Everything is matched by the assets' `names`.

    >>> universe.returns.shape == (119, len(universe.names))
    True
    """

    _table: pd.DataFrame
    _returns: pd.DataFrame | None = None
    periods_per_year: float = 1.0
    _market: pd.Series | None = None
    _covariance: pd.DataFrame | None = None
    _dividends: pd.DataFrame | None = None
    _prices: pd.DataFrame | None = None
    _closes: pd.DataFrame | None = None
    risk_free_rate: float | None = None
    facts: tuple[Note, ...] = ()
    #: Of the prices, where their source says.
    currency: str | None = None
    #: The investor's account, set against these assets. It is today's in every window too.
    ledger: Ledger | None = None
    funds: Funds = field(default_factory=dict)
    #: How the estimates look ahead. Without one, they are the history's own.
    forecast: "Forecast | None" = None
    #: The investor's rates, for what a sale costs.
    tax: Tax | None = None
    #: Where the assets were put onto the bundled classes, the universe of their own history.
    real: "Universe | None" = None
    #: Results that depend on this universe alone.
    memo: Memo = memo_field(128)

    @classmethod
    def from_prices(
        cls,
        frame: pd.DataFrame,
        periods_per_year: float | None = None,
        *,
        assets: pd.DataFrame | None = None,
        market: pd.Series | None = None,
        dividends: pd.DataFrame | None = None,
        closes: pd.DataFrame | None = None,
        covariance: pd.DataFrame | None = None,
        risk_free_rate: float | None = None,
        resample: str | None = None,
    ) -> Self:
        """A universe from prices, best adjusted for dividends.

        frame: dates down and assets across.
        periods_per_year: the rows in a year. The default follows from the dates.
        assets, covariance, risk_free_rate: as in `from_assets`.
        market: the market's prices, for beta and tracking.
        dividends, closes: cash per share, and unadjusted prices, both by date and asset.
        resample: "weekly" or "monthly".

        >>> import pandas as pd
        >>> prices = pd.DataFrame({"A": [50, 51, 49, 52], "B": [20, 21, 22, 21]})
        >>> Universe.from_prices(prices, periods_per_year=12).returns.shape
        (3, 2)
        """
        universe = cls._from_history(frame, "prices", periods_per_year, market, resample)
        if dividends is not None and not dividends.empty:
            universe = universe._with_dividends(dividends)
        if closes is not None and not closes.empty:
            closes = tidy_series(closes, "closing prices")
            # The history has shown that these assets kept a value.
            closes = without_slips(closes.mask(closes == 0), "prices")[0]
            universe = replace(universe, _closes=closes)
        return universe._completed(assets, covariance, risk_free_rate)

    @classmethod
    def from_returns(
        cls,
        frame: pd.DataFrame,
        periods_per_year: float | None = None,
        *,
        assets: pd.DataFrame | None = None,
        market: pd.Series | None = None,
        covariance: pd.DataFrame | None = None,
        risk_free_rate: float | None = None,
        resample: str | None = None,
    ) -> Self:
        """A universe from simple returns, as fractions per period.

        frame, market: periods down and assets across, and the market's returns.
        periods_per_year, resample: as in `from_prices`.
        assets, covariance, risk_free_rate: as in `from_assets`.

        >>> list(Universe.from_returns(universe.returns[["KO", "PG"]]).names)
        ['KO', 'PG']
        """
        universe = cls._from_history(frame, "returns", periods_per_year, market, resample)
        return universe._completed(assets, covariance, risk_free_rate)

    @classmethod
    def from_assets(
        cls,
        assets: pd.DataFrame,
        *,
        covariance: pd.DataFrame | None = None,
        risk_free_rate: float | None = None,
    ) -> Self:
        """A universe from an asset table alone, for goals that need no history.

        assets: a row per asset, with columns such as `expected_return`, `beta` or `sector`.
        covariance: yearly, with the assets' names on both axes.
        risk_free_rate: a yearly fraction. It adds the asset Cash.

        >>> import pandas as pd
        >>> table = pd.DataFrame({"expected_return": {"A": 0.06, "B": 0.04}})
        >>> list(Universe.from_assets(table, risk_free_rate=0.02).names)
        ['A', 'B', 'Cash']
        """
        table = asset_table.tidy_table(assets)
        if table.index.empty:
            raise InputError("The asset table lists no assets. Give it one row for each.")
        return cls(table[[]])._completed(table, covariance, risk_free_rate)

    # Shallow copies: pandas copies on write, so a caller's edit cannot reach the cached results.

    @property
    def names(self) -> pd.Index:
        return self._table.index

    @property
    def assets(self) -> pd.DataFrame:
        return self._table.copy(deep=False)

    @property
    def returns(self) -> pd.DataFrame | None:
        return None if self._returns is None else self._returns.copy(deep=False)

    @property
    def market(self) -> pd.Series | None:
        """The market's returns, over the same periods as the assets'."""
        return None if self._market is None else self._market.copy(deep=False)

    @property
    def covariance(self) -> pd.DataFrame | None:
        """The covariance table, if one was given."""
        return None if self._covariance is None else self._covariance.copy(deep=False)

    @property
    def prices(self) -> pd.DataFrame | None:
        """The prices as given, each on its own calendar."""
        return None if self._prices is None else self._prices.copy(deep=False)

    @property
    def closes(self) -> pd.DataFrame | None:
        return None if self._closes is None else self._closes.copy(deep=False)

    @property
    def dividends(self) -> pd.DataFrame | None:
        return None if self._dividends is None else self._dividends.copy(deep=False)

    @cached_property
    def period(self) -> str:
        """What one row spans: 'day', 'week', 'month' and so on."""
        return frequency.period_name(self.periods_per_year, self._dated)

    def __repr__(self) -> str:
        periods = 0 if self._returns is None else len(self._returns)
        return f"<Universe of {len(self.names)} assets and {periods} periods>"

    @cached_property
    def by_name(self) -> "Universe":
        """The same assets sorted by name, so that their order cannot sway a tie or a seed."""
        if self.names.is_monotonic_increasing:
            return replace(self)
        order = self.names.sort_values()
        return replace(
            self,
            _table=self._table.loc[order],
            _returns=None if self._returns is None else self._returns[order],
            _covariance=None if self._covariance is None else self._covariance.loc[order, order],
        )

    @property
    def classes(self) -> Classes:
        return self.memo.get("classes", lambda: classes_of(self))

    @property
    def asset_classes(self) -> pd.Series:
        """Each asset's class: as the asset table has it, or else guessed."""
        if self.classes.fault:
            raise InputError(self.classes.fault)
        return self.classes.table["class"].rename(CLASS_COLUMN)

    @property
    def account_currency(self) -> str | None:
        return self.ledger.currency if self.ledger else None

    def under(self, forecast: "Forecast | None", tax: Tax | None = None) -> "Universe":
        if (forecast, tax) == (self.forecast, self.tax):
            return self
        recent = self.memo.get("assumptions", lambda: Memo(3))

        def assuming() -> Universe:
            new = replace(self, forecast=forecast, tax=tax)
            if "classes" in self.memo:
                new.memo.put("classes", self.classes)
            return new

        return recent.get((forecast, tax), assuming)

    def noting(self, *notes: Note) -> Self:
        return replace(self, facts=tuple(dict.fromkeys((*self.facts, *notes))))

    def with_account(self, account: Household, choices: Choices) -> Self:
        """The asset table then shows the account's shares and prices too."""
        table = self._table if self.risk_free_rate is None else self._table.drop(CASH)
        prices = last_prices(self)["price"]
        if self.currency and (choices.currency or account.currency) not in (None, self.currency):
            prices = prices.where(last_prices(self)["source"] == "typed")
        ledger = Ledger.of(account, choices, table, prices, self.risk_free_rate is not None)
        table = asset_table.with_holdings(self._table, ledger)
        return replace(self, _table=table, ledger=ledger).noting(*ledger.facts)

    @classmethod
    def _from_history(
        cls,
        given: pd.DataFrame,
        kind: HistoryKind,
        periods_per_year: float | None,
        market: pd.Series | None,
        resample: str | None,
    ) -> Self:
        if resample is not None and resample not in frequency.ON_REQUEST:
            raise InputError(f"Cannot resample to '{resample}'. Choose weekly or monthly.")
        given, dating = _on_local_days(given)
        history, slips = _mended(tidy_series(given, kind), kind)
        names = history.columns
        both = history if market is None else _beside_market(history, market, kind, slips)
        check_history(both, kind)
        aligned = align(both, kind, frequency.ON_REQUEST.get(resample or ""))
        periods, notes = _periods_per_year(periods_per_year, aligned.periods_per_year)
        returns = aligned.returns[names]
        if len(history) < len(given):
            notes.append(market_data.duplicate_dates(len(given) - len(history)))
        return cls(
            _table=pd.DataFrame(index=names),
            _returns=returns,
            periods_per_year=periods,
            _market=None if market is None else aligned.returns.iloc[:, -1],
            _prices=history if kind == "prices" else None,
        ).noting(
            *dating, *slips, *aligned.facts, *notes, *oddities(history, kind, returns, periods)
        )

    def _with_dividends(self, given: pd.DataFrame) -> Self:
        paid = tidy_series(given, "dividends")
        if not isinstance(paid.index, pd.DatetimeIndex) or not self._dated:
            raise InputError("Dividends need dates, and so do the prices. Add them to both.")
        if (paid < 0).any(axis=None):
            payer = paid.columns[(paid < 0).any()][0]
            raise InputError(f"{payer} has a negative dividend. Correct or clear it.")
        strangers, silent = paid.columns.difference(self.names), self.names.difference(paid.columns)
        if len(strangers) == paid.shape[1]:
            raise InputError(
                f"The dividends are for {listed(strangers)}, but the prices are for "
                f"{listed(self.names)}. Name the assets alike in both."
            )
        notes = []
        if len(strangers):
            notes.append(market_data.dividends_without_prices(strangers))
        if len(silent):
            notes.append(market_data.no_dividends_given(silent))
        paid = paid.reindex(columns=self.names).fillna(0.0)
        return replace(self, _dividends=paid).noting(*notes)

    @property
    def _dated(self) -> bool:
        return self._returns is not None and isinstance(self._returns.index, pd.DatetimeIndex)

    def _completed(
        self, assets: pd.DataFrame | None, covariance: pd.DataFrame | None, rate: float | None
    ) -> Self:
        risky, returns = self.names, self._returns
        names = risky
        if rate is not None:
            if not isinstance(rate, Real) or not -1 < rate < 1:
                raise InputError(refusals.impossible_risk_free_rate(str(rate)))
            if returns is None:
                risky = risky.drop(CASH, errors="ignore")
            elif CASH in risky:
                raise InputError(
                    f"An asset is already named {CASH}. Rename it, or leave out the risk-free rate."
                )
            else:
                cash = pd.Series(rate / self.periods_per_year, index=returns.index, name=CASH)
                returns = pd.concat([returns, cash], axis=1)
            names = risky.append(pd.Index([CASH]))
        table, notes, account = pd.DataFrame(index=names), list[Note](), None
        if assets is not None:
            account = asset_table.account_in(table := asset_table.tidy_table(assets))
            table, notes = asset_table.matched_table(table, names)
            table = asset_table.with_checked_shares(table)
        if rate is not None:
            table = asset_table.with_cash(table, rate)
        if covariance is not None:
            covariance = checked_covariance(covariance, risky)
            notes += covariance_notes(covariance, self._returns, self.periods_per_year)
            covariance = covariance.reindex(index=names, columns=names, fill_value=0.0)
        completed = replace(
            self, _table=table, _returns=returns, _covariance=covariance, risk_free_rate=rate
        ).noting(*notes)
        return completed.with_account(account, Choices()) if account else completed


def _on_local_days(given: Table) -> tuple[Table, list[Note]]:
    index = getattr(given, "index", None)
    if (
        not isinstance(index, pd.DatetimeIndex)
        or str(index.tz) != "UTC"
        or index.hasnans
        or index.empty
    ):
        return given, []
    days, notes = local_days(index.tz_localize(None), in_utc=True)
    return given.set_axis(days), [note.under("The history:") for note in notes]


def _mended(series: pd.DataFrame, kind: HistoryKind) -> tuple[pd.DataFrame, list[Note]]:
    series, zeros = without_zero_prices(series) if kind == "prices" else (series, [])
    series, slips = without_slips(series, kind)
    return series, zeros + slips


def _beside_market(
    history: pd.DataFrame, market: pd.Series, kind: HistoryKind, notes: list[Note]
) -> pd.DataFrame:
    series = tidy_series(_on_local_days(market)[0], f"market {kind}")
    if series.shape[1] != 1:
        raise InputError(f"The market has {series.shape[1]} series. Give exactly one.")
    series.columns = pd.Index(["The market series"])
    series, slips = _mended(series, kind)
    notes += slips
    dated = [isinstance(each.index, pd.DatetimeIndex) for each in (history, series)]
    if all(dated):
        both = pd.concat([history, series], axis=1, sort=True)
        return both.loc[history.index[0] : history.index[-1]]
    if any(dated) or history.index.intersection(series.index).empty:
        raise InputError("The market and the assets share no rows. Label or date both alike.")
    return history.join(series)


def _periods_per_year(given: float | None, inferred: float | None) -> tuple[float, list[Note]]:
    if given is None:
        return (inferred, []) if inferred else (1.0, [market_data.undated()])
    if not isinstance(given, Real) or not 1e-3 <= given <= 1e6:
        raise InputError(
            f"Periods a year is {given}. Give a positive number, such as 252, 52 or 12."
        )
    if inferred and given > 400:
        # A history has one row a day at most, whatever its file had.
        daily = market_data.periods_overruled(inferred, given)
        return inferred, [daily]
    if inferred and abs(np.log(given / inferred)) > np.log(1.5):
        clash = market_data.periods_clash(inferred, given)
        return float(given), [clash]
    return float(given), []

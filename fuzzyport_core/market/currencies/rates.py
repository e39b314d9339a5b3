"""Exchange rates by day: the investor's own files, and else the European Central Bank's."""

from dataclasses import dataclass
from functools import cache, reduce

import numpy as np
import pandas as pd
from currency_converter import CURRENCY_FILE

from fuzzyport_core.market.currencies.codes import currency_pair, whole_unit
from fuzzyport_core.market.series import tidy_series
from fuzzyport_core.notes import Note, currencies

#: A rate stands for the days after it, as in a file with one rate a month, but no longer.
LONGEST_CARRY = pd.Timedelta(days=35)
#: Two sources' rates for the same days differ by less than this, as a logarithm.
_ALIKE = 0.05


@cache
def ecb_rates() -> pd.DataFrame:
    """Units of each currency for one euro."""
    table = pd.read_csv(CURRENCY_FILE, index_col=0, parse_dates=True).dropna(axis=1, how="all")
    return tidy_series(table, "exchange rates").assign(EUR=1.0)


def _of_ecb(source: str, target: str) -> pd.Series:
    table = ecb_rates().reindex(columns=[source, target])
    return (table.iloc[:, 1] / table.iloc[:, 0]).dropna()


def as_rates(series: pd.DataFrame) -> tuple[pd.DataFrame, list[Note]]:
    """Series that are named as pairs, under names such as 'EUR/USD' for dollars per euro.

    'USD/EUR' is written for either direction, so the ECB's rates settle which is meant.
    """
    found, notes = dict[str, pd.Series](), []
    for name, column in series.items():
        pair, rates = currency_pair(str(name)), column[column > 0]
        assert pair is not None
        own, official = (np.log(each) for each in rates.align(_of_ecb(*pair), join="inner"))
        direct, inverse = (pd.Series(own + sign * official).abs().median() for sign in (-1, 1))
        if inverse < min(_ALIKE, direct / 3):
            pair = (pair[1], pair[0])
            notes.append(currencies.rate_reversed(name, *pair))
        elif direct > _ALIKE:
            notes.append(currencies.rate_unlike_ecb(name, *pair))
        key = "/".join(pair)
        found[key] = rates.combine_first(found[key]) if key in found else rates
    return pd.concat(found, axis=1, sort=True), notes


@dataclass(frozen=True, eq=False)
class Rate:
    """What one unit of a currency is worth in another, on the days that have a rate."""

    by_day: pd.Series
    #: The days that come from the investor's files.
    own_days: pd.Index

    def on(self, days: pd.Index) -> np.ndarray:
        """The last rate stands for all later days. Before the first, or in a long gap, is NaN."""
        known = self.by_day
        rates = known.reindex(days, method="ffill", tolerance=LONGEST_CARRY).to_numpy()
        return np.where(days > known.index[-1], known.iloc[-1], rates)


def rate_between(source: str, target: str, given: pd.DataFrame | None) -> Rate | None:
    """`given` is from `as_rates`. It outranks the ECB on the days that it has."""
    source, scale = whole_unit(source)
    table = pd.DataFrame() if given is None else given

    def own(base: str, quote: str) -> pd.Series:
        both = table.reindex(columns=[f"{base}/{quote}", f"{quote}/{base}"])
        return both.iloc[:, 0].fillna(1 / both.iloc[:, 1]).dropna()

    def crossed(first: pd.Series, second: pd.Series) -> pd.Series:
        if first.empty or second.empty:
            return first[:0]
        days = first.index.union(second.index)
        days = days[days <= min(first.index[-1], second.index[-1]) + pd.Timedelta(days=4)]
        one, other = (
            each.reindex(days, method="ffill", tolerance=LONGEST_CARRY) for each in (first, second)
        )
        return (one * other).dropna()

    thirds = sorted({code for name in table for code in str(name).split("/")} - {source, target})
    files = [own(source, target)]
    files += [(own(source, via) * own(via, target)).dropna() for via in thirds]
    # A currency that the ECB lacks is often given against the dollar.
    mixed = [crossed(own(source, via), _of_ecb(via, target)) for via in thirds]
    mixed += [crossed(_of_ecb(source, via), own(via, target)) for via in thirds]
    mixed += [crossed(own(source, via), own(via, target)) for via in thirds]
    official = _of_ecb(source, target)
    if len(official):
        mixed = [
            each.drop(each[official.index[0] : official.index[-1]].index)
            for each in mixed
            if len(each)
        ]
    layers = [each for each in (*files, official, *mixed) if len(each)]
    if not layers:
        return None
    own_days = reduce(
        pd.Index.union, (e.index for e in layers if e is not official), official.index[:0]
    )
    return Rate(scale * reduce(pd.Series.combine_first, layers).sort_index(), own_days)

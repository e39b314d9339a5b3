"""What a table's series are: prices, returns, dividends or interest rates."""

import re

import numpy as np
import pandas as pd

from fuzzyport_core.errors import InputError
from fuzzyport_core.market.frequency import infer_frequency
from fuzzyport_core.market.oddities import looks_like_levels
from fuzzyport_core.notes import files
from fuzzyport_core.sources.reading.layout import Series
from fuzzyport_core.sources.reading.options import Doubt, Kind, Log
from fuzzyport_core.sources.reading.vocabulary import LOG_RETURN

_BY_ROLE: dict[str | None, Kind] = {
    "adjusted": "prices",
    "close": "prices",
    "price": "prices",
    "return": "returns",
    "dividend": "dividends",
    "rate": "rates",
}
_RATE_NAME = re.compile(
    r"(?i)TB\d+(MS|YR)|D?GS\d+(MO)?|DTB\d+\w*|FEDFUNDS|DFF|SOFR|SONIA|ESTR|EONIA|\^(IRX|FVX|TNX|TYX)"
    r"|.*(euribor|libor).*|.*(?<!high[ -])\b(yield|interest rate|policy rate)"
)
#: Kenneth French's library, and those modelled on it, write these for a missing return.
MISSING_RETURNS = (-99.99, -999)
# Yearly volatility, if the figures were fractions: believable up to here, absurd from there.
FRACTIONS_UP_TO, PERCENT_FROM = 1.2, 4.0


def kind_of(series: Series, file_name: str, log: Log) -> Kind:
    frame, asked = series.values, log.options.kind
    rates = _rates(frame) if series.role in (None, "value", "rate") else frame.columns[:0]
    if asked:
        if len(rates) and asked != "rates":
            log.notes.append(files.yields_used_as(rates, asked))
        elif _BY_ROLE.get(series.role, asked) != asked:
            log.notes.append(files.header_overruled(_BY_ROLE[series.role], asked))
        return asked
    if all(LOG_RETURN.search(str(name)) for name in frame):
        return "returns"
    if series.role in _BY_ROLE:
        return _BY_ROLE[series.role]
    if len(rates) == frame.shape[1]:
        return "rates"
    if re.search(r"(?i)divid|dywid", file_name) and _sparse(frame):
        return "dividends"
    values = frame.to_numpy()
    present = values[np.isfinite(values)]
    if series.percent or np.mean(present < 0) > 0.08:
        kind: Kind = "returns"
    elif _moves_like_prices(frame):
        kind = "prices"
    else:
        question = "Its figures could be prices, returns or dividends."
        raise Doubt(question, "kind", ("prices", "returns", "dividends"))
    if len(rates):
        log.notes.append(files.likely_yields(rates))
    return kind


def as_fractions(series: Series, file_name: str, log: Log) -> pd.DataFrame:
    """Returns as fractions, with the codes for 'missing' taken out."""
    coded = series.values.isin(MISSING_RETURNS)
    frame = series.values.mask(coded)
    if coded.any(axis=None):
        log.notes.append(files.coded_as_missing(frame.columns[coded.any()]))
    unmarked = frame.columns.difference(list(series.percent))
    percent = len(unmarked) > 0 and _in_percent(frame[unmarked], log)
    log.details.append("in percent" if percent or series.percent else "as fractions")
    frame = frame.div(np.where(frame.columns.isin(unmarked) & (not percent), 1, 100))
    return _as_simple(frame, series, file_name, log)


def _as_simple(frame: pd.DataFrame, series: Series, file_name: str, log: Log) -> pd.DataFrame:
    """Log returns are converted where a header, a title or the file's name says that they are."""
    asked = log.applying("returns_are")
    all_are = asked == "log" or any(map(LOG_RETURN.search, (*series.titles, file_name)))
    logs = [
        str(name)
        for name in frame
        if asked != "simple" and (all_are or LOG_RETURN.search(str(name)))
    ]
    if not logs:
        return frame
    if (frame[logs] > 50).any(axis=None):
        raise InputError("Its figures are too large to be log returns. Check the units.")
    log.details.append("converted from log returns")
    if not asked:
        log.notes.append(files.log_returns())
    names = {name: LOG_RETURN.sub("", str(name)).strip(" _-.:()[]") or name for name in logs}
    converted = frame.copy()
    converted.loc[:, logs] = np.expm1(frame[logs].to_numpy())
    renamed = converted.rename(columns=names)
    return renamed if renamed.columns.is_unique else converted


def _in_percent(frame: pd.DataFrame, log: Log) -> bool:
    if units := log.applying("units"):
        return units == "percent"
    frequency = infer_frequency(frame.index)
    per_year = frequency.periods_per_year if frequency else 1
    # The typical size, and not the spread: one stray cell must not decide, and a steady 0.3 must.
    size = float(frame.abs().median().median())
    volatility = 1.5 * size * np.sqrt(per_year)
    drift = abs(float(frame.median().median())) * per_year
    beyond_ruin = float((frame < -1).sum().sum() / max(frame.count().sum(), 1)) > 0.02
    if beyond_ruin or volatility > PERCENT_FROM:
        log.notes.append(files.read_as_percent())
        return True
    if (
        volatility > FRACTIONS_UP_TO
        or (drift > 1.5 and len(frame) > 30)
        or (frequency and drift > 2 and per_year <= 12)
    ):
        question = f"A typical return of {size:.3g} could be {size:.1%} or {size:.3g}%."
        raise Doubt(question, "units", ("fraction", "percent"))
    return False


def _rates(frame: pd.DataFrame) -> pd.Index:
    """Series named as interest rates, or small and steady ones that move as no price does."""
    named = np.array([bool(_RATE_NAME.fullmatch(name)) for name in frame.columns])
    small = frame.loc[:, (frame.max() < 25) & (frame.min() > -3)]
    found = []
    for name, column in small.items():
        values = column.dropna().to_numpy()
        steady = len(values) > 24 and np.std(np.diff(values)) < 0.4 * np.std(values)
        leaps = np.abs(np.diff(values)) > 0.4 * np.abs(values[:-1])
        wild = steady and leaps.sum() >= 4 and values.max() > 20 * max(values.min(), 0)
        if wild or named[frame.columns.get_loc(name)]:
            found.append(name)
    return pd.Index(found, dtype="str")


def _sparse(frame: pd.DataFrame) -> bool:
    paying = frame.iloc[:, 0][frame.iloc[:, 0] > 0]
    frequency = infer_frequency(paying.index)
    return frequency is None or frequency.periods_per_year <= 12


def _moves_like_prices(frame: pd.DataFrame) -> bool:
    """Mostly positive, and each figure near the one before."""
    some = frame.iloc[:, :50]
    steps = [np.abs(np.diff(np.log(v[v > 0]))) for v in (some[name].to_numpy() for name in some)]
    moves = np.concatenate(steps)
    if not len(moves) or (some == 0).to_numpy().mean() > 0.3:
        return bool(some.min().min() > 1)
    # Growth factors, such as 1.01 and 0.99, are as steady as prices but do not wander.
    factors = len(some) > 24 and (some.mean() - 1).abs().max() < 0.03 and (some.std() > 0).all()
    if factors and not looks_like_levels(some).any():
        return False
    return bool(np.median(moves) < (0.35 if some.median().median() > 1 else 0.15))

"""What was found, mended or assumed in the prices, the returns and the tables."""

from collections.abc import Iterable

from fuzzyport_core._text import counted, listed
from fuzzyport_core.notes.note import Names, Wordings, advice, caution, info


@info
def sparse_calendar(periods_per_year: float, usual: int) -> str:
    return (
        f"The shared dates come {periods_per_year:g} times a year, not {usual}, and yearly "
        "figures use that number."
    )


@info
def short_history(assets: Names, edges: Names, lost: int, gain: int, rows: int, few: bool) -> str:
    them = "it" if len(list(assets)) == 1 else "them"
    remedy = f" Leave {them} out to use {gain:,} more." if few else ""
    return (
        f"{listed(assets, 3)} {', and '.join(map(str, edges))}, which costs the others "
        f"{'' if gain == lost else 'up to '}{lost:,} of {counted(rows, 'row')}.{remedy}"
    )


@info
def coarsest_frequency(assets: Names, frequency: str, period: str) -> str:
    return (
        f"The data of {listed(assets)} is {frequency}, so every series is used {frequency}, with "
        f"each value taken as the close of its {period}."
    )


@info
def incomplete_period(period: str) -> str:
    return f"An incomplete {period} at the edge of the data is left out."


@info
def missing_rows(gaps: Iterable[tuple[object, int]], rows: int, of_prices: bool) -> str:
    effect = "; the next return spans each gap" if of_prices else ""
    return (
        f"Gaps in {listed(f'{name} ({count:,})' for name, count in gaps)} remove "
        f"{counted(rows, 'row')} for every asset{effect}. None is filled in."
    )


@info
def long_gaps(count: int, period: str, start: str, end: str) -> str:
    return (
        f"The shared history has {counted(count, 'gap')} of more than a {period}, the longest "
        f"from {start} to {end}."
    )


@info
def rows_without_history(assets: Names) -> str:
    return f"The asset table lists {listed(assets)}, which the history lacks: not used."


@info
def utc_midnights() -> str:
    return "Its times are local midnights written in UTC, so each row is dated the day after."


@info
def perhaps_utc_midnights() -> str:
    return "Its times may be local midnights written in UTC. If so, its dates are a day early."


@caution
def unit_diagonal() -> Wordings:
    return advice(
        "The covariance table has 1 all down its diagonal.",
        "Check that it is not a correlation table.",
    )


@caution
def covariance_scale(ratio: float) -> Wordings:
    return advice(
        f"The covariance table's variances are {ratio:.2g} times the history's.",
        "It must be yearly, in fractions.",
    )


@caution
def constant_series(assets: Names) -> str:
    return f"The series of {listed(assets)} is constant, so it looks free of risk."


@caution
def returns_like_levels(assets: Names) -> Wordings:
    return advice(
        f"The returns of {listed(assets)} never fall below zero and barely change from row to "
        "row, like prices or a yield series.",
        "Check that they are returns.",
    )


@caution
def returns_like_percent() -> Wordings:
    return advice("These returns swing by over 300% a year.", "Check that they are not percent.")


@caution
def likely_split(moves: Names) -> Wordings:
    return advice(
        f"A jump looks like an unadjusted split in {listed(moves, 5)}.",
        "If it is one, load adjusted prices, or choose dates after it.",
    )


@caution
def likely_change_of_unit(moves: Names) -> Wordings:
    return advice(
        f"A jump in {listed(moves, 5)} looks like a 100-fold change of unit, or an unadjusted "
        "split.",
        "Correct the prices, or choose dates after it.",
    )


@caution
def extreme_jump(moves: Names) -> Wordings:
    return advice(f"There is an extreme jump in {listed(moves, 5)}.", "Check it for a data error.")


@info
def unit_repaired(asset: str, fold: float, when: str) -> str:
    return (
        f"{asset} has a {fold:.0f}-fold change of unit {when}, as between pence and pounds. It "
        "was repaired."
    )


@info
def zero_prices(whose: str, first: str) -> str:
    return (
        f"Prices of zero in {whose}, first at {first}, were read as days without trading, and are "
        "not used."
    )


@caution
def zero_returns(runs: Names) -> Wordings:
    return advice(
        f"The returns of {listed(runs)} are exactly zero, which lowers the risk that is measured.",
        "If there was no trading then, clear those cells.",
    )


@caution
def borrowed_history(asset: str, proxy: str, start: str, rows: int) -> Wordings:
    return advice(
        f"Before {start}, the history of {asset} is borrowed from {proxy} "
        f"({counted(rows, 'row')}).",
        "Its forecast, its risk and any test on the past rest partly on that.",
    )


@info
def undated() -> str:
    return "The rows have no dates, so each counts as a year unless you set periods a year."


@info
def duplicate_dates(rows: int) -> str:
    return f"{rows:,} rows had duplicate dates, and count once."


@info
def dividends_without_prices(assets: Names) -> str:
    return f"There are dividends but no prices for {listed(assets)}: not used."


@info
def no_dividends_given(assets: Names) -> str:
    return f"No dividends were given for {listed(assets)}: taken to pay none."


@info
def periods_overruled(inferred: float, given: float) -> str:
    return f"Each row is a day or more, so {inferred:g} periods a year are used, not {given:g}."


@caution
def periods_clash(inferred: float, given: float) -> str:
    return f"The dates come about {inferred:g} times a year, but {given:g} was set and is used."


@info
def misspelt_column(header: str, meant: str) -> str:
    return (
        f"The column '{header}' of the asset table has no effect. If you meant '{meant}', rename "
        "it."
    )

"""Do the promises hold? Fit on a rolling window, hold for a year, and move on a year."""

import warnings
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
from skfolio.moments import EquilibriumMu, ShrunkMu

from benchmarks import data
from benchmarks.measure import Result, timed, within
from fuzzyport_core import Universe, preset, solve
from fuzzyport_core.criteria.years_ahead import BadYear

#: Returns, the rows in a window, and the rows in a year.
History = tuple[pd.DataFrame, int, int]
#: A forecast's name, or a peer's estimate of the returns per row.
Source = str | Callable[[pd.DataFrame], np.ndarray]
SOURCES: dict[str, Source] = {
    "tempered": "tempered",
    "history": "history",
    "skfolio shrunk": lambda past: ShrunkMu().fit(past).mu_,
    "skfolio equilibrium": lambda past: EquilibriumMu(risk_aversion=2.5).fit(past).mu_,
}
FRENCH = ("ff10_industries", "ff30_industries", "ff25_size_value")


def _table(name: str) -> pd.DataFrame:
    return pd.read_csv(data.SHARED / f"{name}.csv", index_col=0)


def _month_ends(prices: pd.DataFrame) -> pd.DataFrame:
    prices = prices.set_axis(pd.to_datetime(prices.index))
    return prices.resample("ME").last().pct_change().dropna().loc[:"2025"]


def _french(first: str, last: str) -> list[History]:
    tables = (_table(f"history/{name}_monthly_returns") for name in FRENCH)
    return [(table.loc[first : f"{last}-12-31"].dropna(axis=1), 60, 12) for table in tables]


def seven_histories() -> list[History]:
    weekly = _table("orlib/sp500_457_weekly_prices").drop(columns="Index").pct_change().iloc[1:]
    return [
        *_french("1970", "2025"),
        (_month_ends(_table("history/etf13_daily_prices")), 60, 12),
        (_month_ends(_table("us30/prices")), 60, 12),
        (_table("history/bruni_dowjones_weekly_returns"), 260, 52),
        (weekly, 130, 52),
    ]


def other_histories() -> list[History]:
    """The French portfolios before 1970, and stocks, bonds and bills over a century."""
    classes = _table("history/goyal_welch_monthly_returns").drop(columns="Inflation")
    return [*_french("1926", "1969"), (classes, 60, 12)]


def _year(fitted: pd.DataFrame, later: pd.DataFrame, per_year: int, source: Source) -> pd.DataFrame:
    typed = None
    if callable(source):
        # skfolio warns each time that it mends a singular covariance.
        with warnings.catch_warnings(action="ignore"):
            typed = pd.DataFrame({"expected_return": per_year * source(fitted)}, fitted.columns)
    universe = Universe.from_returns(fitted.reset_index(drop=True), per_year, assets=typed)
    starter = preset("starter", universe).changed(
        forecast={"name": "history" if callable(source) else source}
    )
    goals = [{"criterion": "return_at_probability", "probability": 0.9}, {"criterion": "return"}]
    first, sure = solve(universe, starter), solve(universe, starter.changed(goals=goals))
    gains, x = (1 + later).prod() - 1, first.weights
    bad_year = BadYear().formula(starter.applied_to(universe)).value(x.to_numpy())
    return pd.DataFrame(
        {
            "ours": later @ x,
            "equal": later.mean(axis=1),
            "promised": first.goals[0].value,
            "level": gains @ sure.weights >= sure.goals[0].value,
            "bad_year": gains @ x >= -bad_year,
        }
    )


def record(histories: list[History], source: Source) -> tuple[float, float, float, float]:
    """The median miss, the shares of years that held, and the reward beyond equal weight's."""
    rows = []
    for returns, window, year in histories:
        starts = range(window, len(returns) - year + 1, year)
        run = pd.concat(
            _year(returns.iloc[at - window : at], returns.iloc[at : at + year], year, source)
            for at in starts
        )
        means = run.mean()
        reward = np.sqrt(year) * means / run.std()
        miss = abs(means["promised"] - year * means["ours"])
        edge = reward["ours"] - reward["equal"]
        rows.append((len(starts), miss, means["level"], means["bad_year"], edge))
    years, misses, *others = np.array(rows).T
    level, bad_year, edge = (float(np.average(each, weights=years)) for each in others)
    return float(np.median(misses)), level, bad_year, edge


def what_if(universe: Universe, forecast: str = "tempered", goal: float | None = 1.25) -> Result:
    problems = [
        preset("starter", universe).changed(forecast={"name": n}) for n in (forecast, "history")
    ]
    for problem in problems:
        solve(universe, problem)
    times = [
        [timed(solve, universe, problem.with_goal(0, weight=weight))[0] for problem in problems]
        for weight in np.linspace(0.5, 2, 40).tolist()
    ]
    ours, theirs = np.median(times, axis=0)
    return within(
        f"What-if under `{forecast}`, {len(universe.names)} assets",
        (ours, theirs),
        "`history`",
        goal,
    )


def promises() -> Iterator[Result]:
    yield what_if(data.thirty())
    yield what_if(data.sp457())
    if not (data.SHARED / "history").is_dir():
        print("The promises need the public histories, which are absent.")
        return
    measures = (
        ("promised less delivered return, in points", "{:.1f}", 100, 0.0, 2.0),
        ("years in which the 90% level held", "{:.1f}%", 100, 86, 94),
        ("years in which the 95% bad year held", "{:.1f}%", 100, 92, 98),
        ("return per unit of volatility, less equal weight's", "{:+.3f}", 1, -0.02, np.inf),
    )
    for title, histories in (
        ("Seven histories", seven_histories()),
        ("Four others", other_histories()),
    ):
        records = {name: record(histories, source) for name, source in SOURCES.items()}
        for index, (what, form, factor, low, high) in enumerate(measures):
            shown = {name: form.format(factor * each[index]) for name, each in records.items()}
            ours = factor * records["tempered"][index]
            goal = (
                f"{form.format(low)} or more"
                if high == np.inf
                else f"{form.format(low)} to {form.format(high)}"
            )
            yield Result(
                f"{title}: {what}",
                shown.pop("tempered"),
                "; ".join(f"{name} {figure}" for name, figure in shown.items()),
                "",
                goal,
                low <= ours <= high,
            )

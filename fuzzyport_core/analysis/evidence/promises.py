"""Did the promises hold? Each year's figures as promised beforehand, and as they came."""

from dataclasses import dataclass, replace

import pandas as pd

from fuzzyport_core._text import counted, lowered
from fuzzyport_core._types import Progress, unreported
from fuzzyport_core.analysis.evidence import parallel
from fuzzyport_core.analysis.evidence.holdout import as_of_then, can_confirm, hindsight
from fuzzyport_core.criteria.averages import Return
from fuzzyport_core.criteria.base import Criterion
from fuzzyport_core.errors import FuzzyPortError, InputError
from fuzzyport_core.forecast.choice import HISTORY, Forecast
from fuzzyport_core.market import windows
from fuzzyport_core.market.series import row_name
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.notes import Note, Noted, as_note, evidence
from fuzzyport_core.solving.solve import solve

_COLUMNS = ["forecast", "date", "measure", "promised", "delivered", "held"]


@dataclass(frozen=True, eq=False)
class Promises(Noted):
    #: The return, and then whatever else the goals and bounds measure.
    measures: tuple[Criterion, ...]
    #: A row per `forecast`, `date` and `measure` (its index). `held` is as promised or better,
    #: or None where the year could not test it.
    years: pd.DataFrame
    facts: tuple[Note, ...]


def promises(
    universe: Universe, problem: Problem, train: int, progress: Progress = unreported
) -> Promises:
    """Fit on `train` rows and hold for a year, under the problem's forecast and under history."""
    rows = len(windows.returns_of(universe, "A check of the promises"))
    year = max(round(universe.periods_per_year), 1)
    if not 2 <= train <= rows - year:
        raise InputError(
            f"This needs rows to fit on and a year after them, and the history has {rows:,} rows. "
            "Fit on fewer, or add history."
        )
    chosen = Forecast(name="tempered") if problem.forecast == HISTORY else problem.forecast
    senses: dict[Criterion, str | None] = {Return(): "max"}
    senses |= {bound.criterion: bound.criterion.sense for bound in problem.constraints.bounds}
    senses |= {goal.criterion: goal.direction for goal in problem.goals}
    jobs = [
        (
            windows.window(universe, at - train, at),
            windows.window(universe, at, at + year),
            problem.changed(forecast=forecast),
            senses,
        )
        # Counted back from the end, so that the latest year is never the one left out.
        for at in range(train + (rows - train) % year, rows - year + 1, year)
        for forecast in (chosen, HISTORY)
    ]
    found = parallel.each(_one_year, jobs, "window", progress)
    failures = [each for each in found if isinstance(each, Note)]
    # A year counts only if both forecasts have it, so that they are judged on the same years.
    pairs = zip(found[::2], found[1::2], strict=True)
    whole = [a + b for a, b in pairs if not isinstance(a, Note) and not isinstance(b, Note)]
    if not whole:
        raise InputError(failures[0].under("No window could be solved."))
    lost = len(jobs) // 2 - len(whole)
    notes = [evidence.years_unsolved(lost, each) for each in failures[:1]]
    years = pd.DataFrame([row for each in whole for row in each], columns=_COLUMNS)
    return Promises(tuple(senses), years, (*notes, *hindsight(universe, problem), *universe.facts))


def _one_year(
    fitted: Universe, later: Universe, problem: Problem, senses: dict[Criterion, str | None]
) -> list[tuple[object, ...]] | Note:
    problem = as_of_then(problem, fitted)
    # Copies start with empty caches, which then end with this window.
    fitted, later = problem.applied_to(replace(fitted)), windows.history_alone(later)
    try:
        x = solve(fitted, problem).weights.to_numpy()
    except FuzzyPortError as error:
        return as_note(error)
    label = (
        f"{problem.forecast.name} with views" if problem.forecast.views else problem.forecast.name
    )
    date, rows = row_name(windows.returns_of(later, "A check").index[-1]), []
    for index, (criterion, sense) in enumerate(senses.items()):
        try:
            promised, came = (
                criterion.formula(fitted).value(x),
                criterion.realised(fitted, later, x),
            )
        except InputError:
            continue
        sign = {"max": 1, "min": -1}.get(sense or "")
        tested = sign and can_confirm(criterion, fitted, later, x)
        held = bool(sign * (came - promised) >= -1e-9) if sign and tested else None
        rows.append((label, date, index, promised, came, held))
    return list(rows)


def summary(found: Promises, period: str) -> pd.DataFrame:
    """Per measure and forecast: the average promise and delivery, and how often it held."""
    rows = []
    for index, of_measure in found.years.groupby("measure"):
        criterion = found.measures[int(str(index))]
        for forecast, years in of_measure.groupby("forecast", sort=False):
            held = [None if pd.isna(each) else bool(each) for each in years["held"]]
            held += [None] * (found.years["date"].nunique() - len(held))
            rows.append(
                {
                    "Measure": criterion.title,
                    "Forecast": str(forecast).capitalize(),
                    "Promised": criterion.unit.show(years["promised"].mean(), period),
                    "Delivered": criterion.unit.show(years["delivered"].mean(), period),
                    "As promised or better": evidence.tally(held, "year"),
                }
            )
    return pd.DataFrame(rows)


def in_a_sentence(found: Promises) -> str:
    returns = found.years[found.years["measure"] == 0]
    means = returns.groupby("forecast", sort=False)[["promised", "delivered"]].mean()
    parts = [
        f"{lowered(str(name))} promised {row['promised']:.1%} a year and delivered "
        f"{row['delivered']:.1%}"
        for name, row in means.iterrows()
    ]
    return f"Over {counted(returns['date'].nunique(), 'year')}, {'; '.join(parts)}."

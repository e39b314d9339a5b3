"""A solution in plain words."""

from collections.abc import Sequence

import pandas as pd

from fuzzyport_core._text import counted, listed, lowered, percent
from fuzzyport_core.criteria.base import PERCENT, Criterion, Unit
from fuzzyport_core.market.series import row_name
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.goal import Goal, Level
from fuzzyport_core.model.method import Method
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import GoalResult, Solution
from fuzzyport_core.notes import Note, Severity, funds, solver

ENGINE_LABELS = {"cvxpy": "CVXPY", "scipy": "SciPy"}
STATUS_LABELS = {
    "optimal": "Proven best",
    "local": "Best found, not proven",
    "time_limit": "Best found in time",
    "limits_unreachable": "Limits out of reach",
}
#: From this satisfaction up, a goal is nearly met.
NEARLY = 0.9495
#: A limit that is missed by less satisfaction than this is missed by rounding.
ROUNDING = 0.005
PAST_A_LIMIT = ", but with funds counted a limit is passed"


def verdict(solution: Solution, period: str) -> str:
    """One sentence: what the portfolio is, and what it delivers."""
    size = counted(int((solution.weights > 0).sum()), "holding")
    if solution.status == "limits_unreachable":
        return f"No portfolio found meets all your limits; this one of {size} comes closest."
    figures = [
        result.goal.criterion.phrase(
            result.unit.show(result.value, period),
            expected=solution.outlook.expected is not None,
        )
        for result in solution.goals
    ]
    if grave := troubles(solution):
        return f"{grave[0].finding} The portfolio has {size}: {listed(figures)}."
    doubt = f" {note.finding}" if (note := unchecked(solution)) else ""
    return f"{how_well(solution)}, with {size}: {listed(figures)}.{doubt}"


def unchecked(solution: Solution) -> Note | None:
    """What must follow any verdict, where a limit may be passed unseen."""
    return next((note for note in solution.facts if note.is_a(funds.limit_unchecked)), None)


def troubles(solution: Solution) -> list[Note]:
    """The grave notes, in the order in which they claim the headline."""
    grave = [note for note in solution.facts if note.severity == Severity.GRAVE]
    if solution.status == "limits_unreachable":
        grave.insert(0, solver.limits_out_of_reach())
    return [*grave, *past_limits(solution.goals)]


def past_limits(goals: Sequence[GoalResult], after_orders: bool = False) -> list[Note]:
    missed = [each.goal.title for each in goals if each.levels.uncapped(each.value) < -ROUNDING]
    return [solver.past_limits(missed, after_orders)] if missed else []


def how_well(solution: Solution) -> str:
    """For a solution without `troubles`. It claims no more than the weakest goal shows."""
    passed = any(limit.passed_by_funds for limit in solution.limits)
    if any(result.goal.has_typed_levels for result in solution.goals):
        least = min(result.satisfaction for result in solution.goals)
        if least > 0.9995:
            return "All your goals are met" + (PAST_A_LIMIT if passed else "")
        if solution.best_score is not None and least > NEARLY:
            if passed:
                return f"Your hopes are nearly met{PAST_A_LIMIT}"
            if unchecked(solution):
                return "Your hopes are nearly met"
            return "Every limit is kept, and your hopes are nearly met"
    if forgone(solution):
        return "This is the smallest change that is good enough"
    return "This is your best compromise"


def forgone(solution: Solution) -> bool:
    """Whether more change would buy a score that shows as better."""
    return solution.best_score is not None and abs(solution.best_score - solution.score) >= 5e-4


def show_margin(good_enough: float | None) -> str:
    if good_enough is None:
        return "the best, at any cost"
    points = f"{round(100 * good_enough, 6):g} point{'' if good_enough == 0.01 else 's'}"
    return f"within {points} of the best" if good_enough else "the best score"


def prospects(solution: Solution) -> str:
    """The expected return, an ordinary year and the past average, as far as each is known."""
    outlook, span = solution.outlook, ""
    if outlook.ordinary_year:
        low, high = (f"{100 * end:z.0f}%".replace("-", "−") for end in outlook.ordinary_year)
        span = f", and {low} to {high} in two years of three"
    past = "" if outlook.past_average is None else f"{PERCENT.show(outlook.past_average)} a year"
    if outlook.expected is None:
        warning = "Assets picked for their past usually earn less afterwards."
        return past and f"In the past: {past} on average{span}. {warning}"
    before = past and f" In the past these weights averaged {past}."
    return f"Expected: {PERCENT.show(outlook.expected)} a year{span}.{before}"


def proof(solution: Solution, with_engine: bool = True) -> str:
    """How sure it is that nothing better exists."""
    engine = f"Solved with {ENGINE_LABELS[solution.engine]}." if with_engine else ""
    if solution.status == "optimal":
        engine = f"That proves the arithmetic, not the future. {engine}"
    if solution.gap is None:
        margin = "a better portfolio may exist"
    elif solution.best_score is not None and solution.status != "optimal":
        margin = "a higher score, or a cheaper change, may exist"
    elif solution.gap >= 1e-4:
        margin = f"another could score up to {100 * solution.gap:.2g} points better"
    elif solution.status in ("local", "time_limit"):
        margin = (
            "none scores better at these levels, but a search behind it may have missed something"
        )
    elif solution.best_score is not None:
        margin = "no cheaper change is good enough"
    else:
        margin = "no portfolio satisfies these goals better"
    return f"{STATUS_LABELS[solution.status]}: {margin}. {engine}".strip()


def score_label(method: Method) -> str:
    if method.lower_is_better:
        return "Largest weighted miss"
    return "Weighted satisfaction" if method.as_published else "Overall satisfaction"


def what_satisfaction_is(problem: Problem) -> str:
    overall = {
        "max_min": "Overall, the weakest goal counts.",
        "weighted_max_min": _weakest_for_its_weight(problem),
        "additive": "Overall, the weighted average counts.",
        "min_max_deviation": "The score is the largest miss for its weight.",
        "compensatory": "Overall, the weakest goal and the average are blended.",
    }
    scale = (
        "A goal's satisfaction runs from 0% at its worst acceptable to 100% at its hoped-for level."
    )
    return f"{scale} {overall[problem.method.name]}"


def _weakest_for_its_weight(problem: Problem) -> str:
    if problem.method.as_published:
        return "The score is the least of each satisfaction times its share of the weights."
    lightest = min(problem.goals, key=lambda goal: goal.weight)
    enough = lightest.weight / max(goal.weight for goal in problem.goals)
    if enough == 1:
        return "Overall, the weakest goal counts."
    return (
        f"Overall, the weakest goal counts, but one with less weight needs less: for "
        f"{lowered(lightest.criterion.label)}, {100 * enough:.3g}% counts in full."
    )


def show_level(level: Level, unit: Unit) -> str:
    if isinstance(level, tuple):
        return " to ".join(dict.fromkeys(map(unit.show, level)))
    return unit.show(level)


def show_option(criterion: Criterion, name: str) -> str:
    value = getattr(criterion, name)
    if isinstance(value, float) and not criterion.marked(name, "percent"):
        return f"{value:g}"
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, tuple):
        return " ".join(map(percent, value))
    return (
        "automatic" if value is None else percent(value) if isinstance(value, float) else str(value)
    )


def options_of(goal: Goal) -> str:
    """'Possible return: possibility δ 80%, ...', or nothing for a goal without options."""
    criterion = goal.criterion
    options = [
        f"{lowered(criterion.option_label(name))} {show_option(criterion, name)}"
        for name, value in criterion
        if value
    ]
    if goal.curve:
        options.append(f"satisfaction curved ({goal.curve})")
    return f"{criterion.label}: {', '.join(options)}" if options else ""


def extent(universe: Universe) -> str:
    size, returns = counted(len(universe.names), "asset"), universe.returns
    if returns is None:
        return f"{size}, with no history."
    span = f"{row_name(returns.index[0])} to {row_name(returns.index[-1])}"
    return f"{size} over {counted(len(returns), universe.period)}, {span}."


def record(name: str, summary: pd.DataFrame, dates: pd.Index) -> str:
    """A backtest in one sentence, whichever way it fell."""

    def figures(track: str) -> str:
        gain, risk = summary["compound_return"][track], summary["volatility"][track]
        return f"{gain:.1%} a year with volatility {risk:.1%}"

    today = f"{figures('today')} for today's weights, and " if "today" in summary.index else ""
    return (
        f"{name}, {row_name(dates[0])} to {row_name(dates[-1])}: {figures('portfolio')}, "
        f"against {today}{figures('equal_weight')} for equal weight."
    )

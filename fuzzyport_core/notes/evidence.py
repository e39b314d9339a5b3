"""What a test on the past found, and what it could not tell."""

from collections.abc import Sequence

from fuzzyport_core._text import counted, listed, lowered
from fuzzyport_core.notes.note import Names, Note, Wordings, advice, caution, info

NOT_TESTED = "not tested"


@info
def survivorship() -> str:
    return (
        "Assets chosen today are the ones that survived and did well enough to be noticed. That "
        "flatters every result here, equal weight included."
    )


@info
def fixed_figures(figures: Names) -> str:
    return (
        f"The figures for {listed(figures)} are fixed in your tables, and the same in every "
        "window. They carry hindsight."
    )


@info
def typed_levels(goals: Names) -> str:
    return (
        f"The levels of {listed(lowered(str(goal)) for goal in goals)} are as you set them, in "
        "every window. If you chose them after seeing this history, they carry hindsight."
    )


@info
def rates_then(used: str) -> str:
    return f"Today's rates were not known in the past. In each window, {used}."


@info
def todays_risk_free_rate() -> str:
    return "Every window's forecast builds on today's risk-free rate, not on its own time's."


@info
def todays_views() -> str:
    return "Your views are today's, and the same in every window. They carry hindsight."


@info
def adjusted_yields() -> str:
    return "Past yields use the loaded prices. If these are adjusted, they carry hindsight."


@info
def todays_weights() -> str:
    return "Today's weights are largest in what has done best, so their record carries hindsight."


@info
def change_from_today() -> str:
    return (
        "Each window takes the smallest change from today's account, not from the window before. "
        "That carries hindsight too."
    )


@info
def stated_hindsight(text: str) -> str:
    """What a criterion or a constraint says of itself."""
    return text


def tally(held: Sequence[bool | None], noun: str = "") -> str:
    """'2 of 3 windows', with the untested ones, which are None, never among those that held."""
    if (untested := held.count(None)) == len(held):
        return NOT_TESTED
    rest = f" ({untested:,} {NOT_TESTED})" if untested else ""
    return f"{held.count(True):,} of {counted(len(held), noun) if noun else len(held)}{rest}"


@caution
def bound_broken(label: str, ends: str, held: tuple[bool | None, ...], worst: str) -> str:
    return (
        f"The bound on {lowered(label)} ({ends}) held in {tally(held, 'window')}. At worst it was "
        f"{worst}."
    )


@caution
def not_tested(label: str, untested: int, windows: int, yearly: bool) -> Wordings:
    where = "any window" if untested == windows else f"{untested:,} of {windows:,} windows"
    remedy = "That takes a window that is held for a whole year." if yearly else ""
    return advice(f"The limit on {lowered(label)} was {NOT_TESTED} in {where}.", remedy)


@caution
def track_broke(label: str, figure: str, ends: str) -> str:
    return (
        f"Over the whole backtest, {lowered(label)} was {figure}, which breaks its bound ({ends})."
    )


@info
def track_kept(label: str, figure: str, ends: str) -> str:
    return (
        f"Over the whole backtest, {lowered(label)} was {figure}, which keeps its bound ({ends})."
    )


@caution
def windows_unsolved(count: int, windows: int, first: bool, date: str, why: Note) -> Wordings:
    opening = " The first had none before it, and holds equal weights." if first else ""
    return why.wordings.after(
        f"{count} of {counted(windows, 'window')} could not be solved, and kept the previous "
        f"weights.{opening} At {date}:"
    )


@caution
def windows_with_status(status: str, count: int, windows: int) -> str:
    return f"{status}: {count} of {counted(windows, 'window')}."


@caution
def years_unsolved(years: int, why: Note) -> Wordings:
    return why.wordings.after(f"{counted(years, 'year')} could not be solved, and left out.")


@caution
def resamples_unsolved(count: int, resamples: int, why: Note) -> Wordings:
    return why.wordings.after(
        f"{count} of {resamples} resamples could not be solved, and are left out, so the weights "
        "look steadier than they are."
    )


@info
def fixed_in_resamples(figures: Names) -> str:
    return f"The figures for {listed(figures)} are fixed, so their own uncertainty is not shown."


@info
def recent_goal_resampled() -> str:
    return "Resampling mixes old periods with recent ones, which unsettles a goal on recent months."

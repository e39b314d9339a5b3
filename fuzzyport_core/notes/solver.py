"""What a solve has to say of its answer and its levels."""

from fuzzyport_core._text import listed, lowered, percent
from fuzzyport_core.notes.note import Names, Wordings, advice, caution, grave, info


@info
def first_answer() -> Wordings:
    return advice("This is a first answer.", "A longer search may prove it, or find a better one.")


@info
def unproven_level() -> Wordings:
    return advice(
        "An automatic level comes from a search, and is not proven.",
        "At these levels, no portfolio scores better.",
    )


@caution
def as_published() -> Wordings:
    return advice(
        "In the weighted max-min as published, more weight gives a goal less satisfaction.",
        "Use it only to reproduce the papers.",
    )


@caution
def time_limit_met(seconds: float, in_levels: bool) -> Wordings:
    stage = "The search for the automatic levels" if in_levels else "The search"
    return advice(
        f"{stage} met the time limit of {seconds:g} seconds.", "Raise the limit to let it finish."
    )


@info
def unproven_change() -> str:
    return "The best score is proven, but a cheaper change may be good enough too."


@caution
def limits_may_be_reachable() -> str:
    return "No portfolio was found that meets every limit, but one may exist."


@caution
def level_beyond_assets(goal: str, level: float, shown: str) -> Wordings:
    return Wordings(
        f"A level of {shown} for {lowered(goal)} is far beyond any asset. Check it.",
        f"A level of {level:g} for {lowered(goal)} means {shown}, far beyond any asset. For "
        f"{level:g}%, write {level / 100:g}.",
    )


@grave
def limit_missed(goal: str, limit: str, reached: str) -> str:
    return f"The limit of {limit} on {lowered(goal)} is missed: this portfolio has {reached}."


def new_levels(goal: str, lower: bool, limit: str, hope: str | None) -> str:
    also = "" if hope is None else f" (and its hoped-for level to {hope})"
    return f"{'lower' if lower else 'raise'} the limit on {lowered(goal)} to {limit}{also}"


@caution
def limits_to_relax(moves: Names) -> str:
    return (
        f"For a portfolio with room on every goal, {listed(moves, most=20)}. Any other limit can "
        "stay."
    )


@grave
def pins_out_of_reach() -> str:
    return "The pinned levels are out of reach at these settings."


@info
def levels_coincide(goal: str) -> str:
    return (
        f"The levels of {lowered(goal)} are too close to tell apart, so they act as one sharp "
        "limit."
    )


@info
def no_conflict(goal: str, best: str) -> str:
    return (
        f"{goal} is in no conflict with another goal: it is held at its best, {best}, with "
        "satisfaction 100%."
    )


@info
def level_moved(goal: str, limit_moved: bool, level: str) -> str:
    if limit_moved:
        reason, moved = "hoped-for level is met by every ideal portfolio", "worst acceptable"
    else:
        reason, moved = "worst acceptable level is at or past the best attainable", "hoped-for"
    return f"For {lowered(goal)}, the {reason}, so the {moved} one is set to {level}."


@info
def usual_least_holding(weight: float) -> str:
    return f"No least holding was set, so an asset counts as held from {percent(weight)}."


@grave
def locked_above_cap(assets: Names) -> str:
    return f"A locked account keeps the weight of {listed(assets)} above the cap."


@grave
def unsold_above_cap(assets: Names) -> str:
    return f"Without selling, the weight of {listed(assets)} stays above the cap."


@info
def carried_over() -> str:
    return (
        "These are the earlier weights, around what is not to be sold, and judged on the account "
        "and the data as they are now."
    )


@grave
def carried_over_breach(breach: str) -> str:
    return f"These weights are {breach}."


@caution
def front_timed_out() -> str:
    return "Some points met the time limit, so the true front may lie beyond."


@info
def front_unproven() -> str:
    return "The points are the best found, not proven: the true front may lie beyond."


@grave
def limits_out_of_reach() -> str:
    return "No portfolio found meets all your limits, and this one comes closest."


@grave
def past_limits(goals: Names, after_orders: bool) -> str:
    whose = "After these orders the portfolio misses" if after_orders else "These weights miss"
    return f"{whose} your limit on {listed(lowered(str(goal)) for goal in goals)}."


@grave
def plan_falls_short(wanted: float) -> str:
    return f"The money may run out: it lasts less often than the {percent(wanted)} you want."

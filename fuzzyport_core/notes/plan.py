"""What cannot be planned for, and which answers are kept but not in use."""

from fuzzyport_core._text import listed, sentence
from fuzzyport_core.notes.note import Names, Wordings, advice, caution, grave, info


@grave
def fee_beyond_belief(fee: float) -> Wordings:
    return Wordings("Give one from 0% to 20%.", "Give a fraction up to 0.2: 0.008 for 0.8%.").after(
        f"A fee of {100 * fee:g}% a year is beyond belief."
    )


@grave
def chance_out_of_range(chance: float) -> Wordings:
    return Wordings("Give one between 0% and 100%.", "Give a fraction: 0.85 for 85%.").after(
        f"A chance of {100 * chance:g}% cannot be planned for."
    )


@info
def levels_not_in_use(goal: str, levels: str) -> str:
    return f"This model has no goal on {goal}, so its levels ({levels}) are not in use."


@caution
def loss_limit_not_in_use(levels: str) -> Wordings:
    return advice(
        f"This model has no goal on a bad year, so what you said of it ({levels}) is not in use.",
        "To apply it, add that goal on the Portfolio page.",
    )


@caution
def tax_limit_not_in_use() -> str:
    return "Your limit on the tax is not in use, since it needs an account and your rate on gains."


@info
def positions_not_held(symbols: Names) -> str:
    return f"No account now holds {listed(symbols, last='or')}, which you asked to keep."


@info
def view_not_in_use(view: str) -> str:
    return sentence(f"your view that {view} is not in use, since the data lacks what it names.")


@caution
def dates_not_in_use() -> str:
    return "The dates and the frequency that you chose do not fit this data, and are not in use."


@caution
def growth_off_plan() -> str:
    return "Your growth target no longer matches your plan."


@grave
def pinned_past_limit(goal: str, value: str, limit: str) -> Wordings:
    return advice(
        f"{goal} is {value}, which is past your limit of {limit}.",
        "Pinned levels allow that. Let them go under Method, on the Portfolio page.",
    )


@caution
def file_not_in_use() -> Wordings:
    return advice(
        "A file that you added is not in use.", "The Data page says why, or has a question for you."
    )

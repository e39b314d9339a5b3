"""Notes on what a portfolio holds, with funds counted."""

from fuzzyport_core._text import listed
from fuzzyport_core.notes.note import Names, Wordings, advice, caution, info


@caution
def past_limit_with_funds(group: str, most: str, in_all: str) -> Wordings:
    return advice(
        f"With funds counted, {group} is {in_all}. Your limit of {most} leaves them out.",
        "To limit all of it, switch on “Count what funds hold” beside the limit.",
        'To limit all of it, give the group "inside_funds": true.',
    )


@caution
def sectors_unknown(stocks: Names) -> Wordings:
    return advice(
        f"No sector is known for {listed(stocks)}, which a limit on a sector therefore leaves out.",
        "Add the sectors to the asset table.",
    )


@caution
def limit_unchecked(groups: Names, stocks: Names) -> Wordings:
    limits = "limits" if len(tuple(groups)) > 1 else "limit"
    return advice(
        f"The {limits} on {listed(groups)} could not be checked, since no sector is known for "
        f"{listed(stocks)}.",
        "Give each its sector in the asset table on Data.",
        "Give each its sector in the asset table.",
    )


@caution
def file_of_another_fund(file: str, its_own: str, used_for: str) -> Wordings:
    return advice(
        f"{file} seems to list what {its_own} holds, but is counted as what {used_for} holds.",
        f"Unless the two hold the same, give the file of {used_for} instead.",
    )


@info
def limit_on_estimates(funds: Names) -> Wordings:
    return advice(
        f"The limits count an estimate of what is inside {listed(funds)}.",
        "For the true figures, add the issuer's file of holdings on Data.",
        "For the true figures, give the issuer's file with --fund-holdings.",
    )


@info
def only_largest_known(company: str, funds: Names) -> Wordings:
    return advice(
        f"Only the largest holdings of {listed(funds)} are known, so the limit misses any "
        f"smaller stake in {company} there.",
        "To count it, add the issuer's file of holdings on Data.",
        "To count it, give the issuer's file with --fund-holdings.",
    )


@info
def share_in_stocks(today: float, proposed: float) -> str:
    return f"With funds counted, {today:.0%} is in stocks today, and {proposed:.0%} as proposed."


@info
def much_in_one_company(today: Names, proposed: Names) -> str:
    """Each name comes with its share."""
    parts = ((today, "today"), (proposed, "as proposed"))
    said = "; ".join(f"{listed(names, 3)} {when}" for names, when in parts if names)
    return f"Over a tenth of the money is in one company: {said}."


@info
def funds_repeat(funds: Names, estimated: Names, when: str) -> str:
    guess = f" For {listed(estimated)} that is an estimate." if estimated else ""
    return f"{listed(funds)}, {when}, own the same large companies.{guess}"


@info
def fund_costs(today: str, proposed: str, unknown: Names) -> str:
    costs = f"{today} a year today, and {proposed} as proposed" if today else f"{proposed} a year"
    rest = f" That leaves out {listed(unknown, 3)}, whose cost is not known." if unknown else ""
    return f"The funds cost {costs}.{rest}"


#: Said of the weights, and so said afresh whenever those are judged.
ON_HOLDINGS = (share_in_stocks, much_in_one_company, funds_repeat, fund_costs)
ON_LIMITS = (
    past_limit_with_funds,
    limit_unchecked,
    sectors_unknown,
    limit_on_estimates,
    only_largest_known,
)

"""What the investor asked for, in sentences."""

from fuzzyport_core._text import lowered, sentence
from fuzzyport_core.analysis.portfolio.change_words import rates_in_words
from fuzzyport_core.analysis.portfolio.verdict import show_level
from fuzzyport_core.model.solution import GoalResult
from fuzzyport_core.session.reporting.plan_words import premise
from fuzzyport_core.session.reporting.proposal import Proposal


def asked(proposal: Proposal) -> list[str]:
    setup, plan = proposal.setup, proposal.plan
    kinds = setup.problem.constraints.by_kind(proposal.universe)
    limits = [f"{each.label}, {each.ends}" for each in setup.solution.limits]
    limits += [wish for kind, rules in kinds.items() for wish in kind.wishes(rules)]
    if setup.problem.tax and proposal.universe.ledger:
        limits.append(f"Tax rates: {rates_in_words(setup.problem.tax)}")
    if (ledger := proposal.universe.ledger) and ledger.reserve:
        limits.append(f"Keep {ledger.money(ledger.reserve)} in cash")
    said = (("Spending a year", plan.spendings), ("A sum to reach", plan.sums))
    in_money = [
        f"{subject}: {', '.join(f'{words} {amount:,.0f}' for words, amount in sums.items())}."
        for subject, sums in said
        if sums
    ]
    own = [each for each in setup.solution.goals if not proposal.stands_for_money(each.goal)]
    return [
        *in_money,
        *(_goal(result, proposal.universe.period) for result in own),
        *(f"{limit}." for limit in limits),
        premise(proposal),
    ]


def _goal(result: GoalResult, period: str) -> str:
    """Automatic levels are no wish of the investor's, so they are left to the table of goals."""
    goal, unit = result.goal, result.unit

    def shown(field: str) -> str:
        level = getattr(result, field)
        return show_level(level, unit) if isinstance(level, tuple) else unit.show(level, period)

    worst = {"max": "at least", "min": "no more than", "about": "within"}[goal.direction]
    wishes = [f"{worst} {shown('limit')}"] if goal.limit is not None or goal.tolerance else []
    if goal.aspiration is not None:
        wishes.append(f"aiming for {shown('aspiration')}")
    if not wishes:
        way = "high" if goal.sign > 0 else "low"
        return sentence(f"{lowered(goal.title)}: as {way} as the other goals allow.")
    return f"{goal.title}: {', '.join(wishes)}."

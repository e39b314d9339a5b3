"""What the investor asked for, in sentences."""

from fuzzyport_core._text import listed, lowered, sentence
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
    sums = [f"{amount:,.0f} ({words})" for words, amount in plan.sums.items()]
    return [
        *(_goal(result, proposal.universe.period) for result in setup.solution.goals),
        *([". ".join(limits) + "."] if limits else []),
        premise(proposal) + (f" To reach: {listed(sums, last='or')}." if sums else ""),
    ]


def _goal(result: GoalResult, period: str) -> str:
    """Automatic levels are no wish of the investor's, so they are left to the table of goals."""
    goal, unit = result.goal, result.unit

    def shown(field: str) -> str:
        level = getattr(result, field)
        return show_level(level, unit) if isinstance(level, tuple) else unit.show(level, period)

    if goal.aspiration is None and goal.limit is not None:
        return f"{goal.title}: {'at least' if goal.sign > 0 else 'no more than'} {shown('limit')}."
    wishes = [f"hoped for {shown('aspiration')}"] if goal.aspiration is not None else []
    if goal.limit is not None or goal.tolerance:
        wishes.append(f"worst acceptable {shown('limit')}")
    if not wishes:
        way = "high" if goal.sign > 0 else "low"
        return sentence(f"{lowered(goal.title)}: as {way} as the other goals allow.")
    return f"{goal.title}: {', '.join(wishes)}."

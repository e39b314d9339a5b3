"""What the investor asked for, in sentences. What FuzzyPort set by itself is no part of it."""

from fuzzyport_core._text import percent
from fuzzyport_core.analysis.plan.life import Life
from fuzzyport_core.analysis.portfolio.change_words import rates_in_words
from fuzzyport_core.analysis.portfolio.usual_rules import BOUGHT_UP_TO
from fuzzyport_core.analysis.portfolio.verdict import show_level
from fuzzyport_core.model.solution import GoalResult
from fuzzyport_core.session.answers.answers import Typed
from fuzzyport_core.session.answers.assumptions import singles_of, typed_constraints
from fuzzyport_core.session.reporting.plan_words import premise
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.solving.standing import limits_at

_SINGLES = {
    "none": "Buy no single stocks, commodities or crypto",
    "sparingly": "Buy each single stock, commodity or coin up to "
    f"{percent(BOUGHT_UP_TO['sparingly'])}",
    "freely": "Single stocks, commodities and crypto may be bought",
}


def asked(proposal: Proposal) -> list[str]:
    setup, plan, universe = proposal.setup, proposal.plan, proposal.universe
    answers, ledger = setup.answers, universe.ledger
    rules, x = typed_constraints(answers, universe), setup.solution.weights[universe.names]
    limits = [f"{each.label}, {each.ends}" for each in limits_at(universe, rules, x.to_numpy())]
    limits += [wish for kind, own in rules.by_kind(universe).items() for wish in kind.wishes(own)]
    if answers.singles and singles_of(answers, universe, setup.model):
        limits.append(_SINGLES[answers.singles])
    if setup.problem.tax and ledger:
        limits.append(f"Tax rates: {rates_in_words(setup.problem.tax)}")
    if ledger and ledger.reserve:
        limits.append(f"Keep {ledger.money(ledger.reserve)} in cash")
    aimed = plan.sums if answers.in_money else {}
    in_money = [
        f"{subject}: {', '.join(f'{words} {amount:,.0f}' for words, amount in sums.items())}."
        for subject, sums in (("Spending a year", plan.spendings), ("A sum to reach", aimed))
        if sums
    ]
    goals = (
        _goal(result, answers.goals.get(slot.key, {}), universe.period)
        for slot, result in zip(setup.derived.slots, setup.solution.goals, strict=True)
    )
    lived = [premise(proposal)] if plan != Life().plan() else []
    said = [*in_money, *filter(None, goals), *(f"{limit}." for limit in limits), *lived]
    said += (note.finding for note in setup.derived.unused)
    return said or ["No level or limit was given, so FuzzyPort set them all."]


def _goal(result: GoalResult, typed: Typed, period: str) -> str:
    """As it was typed, even where a pin holds another level."""
    goal, unit = result.goal, result.unit
    worst = {"max": "at least", "min": "no more than", "about": "within"}[goal.direction]
    wishes = []
    for key, words in (
        ("limit", worst),
        ("aspiration", "aiming for"),
        ("tolerance", "give or take"),
    ):
        match typed.get(key):
            case [float(low) | int(low), float(high) | int(high)]:
                wishes.append(f"{words} {show_level((low, high), unit)}")
            case float(level) | int(level):
                wishes.append(f"{words} {unit.show(level, period)}")
    return f"{goal.title}: {', '.join(wishes)}." if wishes else ""

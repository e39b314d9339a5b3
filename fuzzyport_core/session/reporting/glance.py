"""One sentence and a few figures, which lead the pages and the report."""

from contextlib import suppress
from dataclasses import dataclass

from fuzzyport_core._text import chance, counted, percent, satisfied
from fuzzyport_core.account.money import show_money, show_roughly
from fuzzyport_core.analysis.orders.result import Orders
from fuzzyport_core.analysis.portfolio.change_words import good_as_it_is, is_idle
from fuzzyport_core.analysis.portfolio.verdict import (
    how_well,
    past_limits,
    score_label,
    troubles,
    unchecked,
)
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.estimated import estimated_assets
from fuzzyport_core.model.method import Method
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.notes import Note, Severity, accounts, estimates, for_page, market_data, solver
from fuzzyport_core.session.reporting import plan_words
from fuzzyport_core.session.reporting.notes import past_typed_limits, pins_at_fault
from fuzzyport_core.session.reporting.proposal import PROPOSED, TODAY, Proposal


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    #: A few words under it.
    beside: str = ""


def gravest(proposal: Proposal, placed: Orders | None = None) -> Note | None:
    """Money that is left out comes first, since every other finding is about the rest."""
    if left_out := money_left_out(proposal):
        return left_out
    # The simulation has the last word on whether the spending is paid for.
    lasting = _lasting(proposal).get(PROPOSED)
    if lasting is not None and not proposal.plan.sure_enough(lasting):
        return solver.plan_falls_short(proposal.plan.chance)
    setup = proposal.setup
    found = [*pins_at_fault(setup), *troubles(setup.solution), *past_typed_limits(setup)]
    if placed:
        found += [note for note in placed.facts if note.severity == Severity.GRAVE]
        found += past_limits(placed.goals, after_orders=True)
    return next(iter(found), None)


def money_left_out(proposal: Proposal) -> Note | None:
    return next((n for n in proposal.universe.facts if n.is_a(accounts.mostly_outside)), None)


def sentence(proposal: Proposal, placed: Orders | None = None) -> str:
    """The gravest note, and only without one a verdict."""
    if note := gravest(proposal, placed):
        return note.finding
    setup = proposal.setup
    as_it_is = good_as_it_is(setup.universe, setup.problem, setup.solution)
    said = as_it_is or f"{how_well(setup.solution)}."
    return f"{said} {for_page(doubt)}" if (doubt := unchecked(setup.solution)) else said


def can_wait(proposal: Proposal) -> str:
    idle = is_idle(proposal.setup.universe, proposal.setup.problem, proposal.setup.solution)
    return "These orders only invest a little spare cash, and can wait." if idle else ""


def caution(proposal: Proposal) -> str:
    """What stands under the sentence."""
    if left_out := money_left_out(proposal):
        return left_out.remedy
    lasts = plan_words.lasts_less_often(proposal) if _lasting(proposal) else ""
    return f"{lasts} {only_estimated(proposal)}".strip()


def only_estimated(proposal: Proposal) -> str:
    count = len(estimated_assets(proposal.universe))
    return estimates.figures_estimated(count).finding if count else ""


def plan_lead(proposal: Proposal) -> tuple[str, list[Figure], str]:
    """The plan's sentence, figures and caution. A small part of the money gets no verdict."""
    if left_out := money_left_out(proposal):
        return left_out.finding, _left_out(proposal), left_out.remedy
    cautions = [note.finding for note in troubles(proposal.setup.solution)[:1]]
    cautions += [plan_words.lasts_less_often(proposal), only_estimated(proposal)]
    return plan_words.outcome(proposal), of_the_plan(proposal), " ".join(filter(None, cautions))


def _left_out(proposal: Proposal) -> list[Figure]:
    ledger = proposal.universe.ledger
    assert ledger is not None
    outside = (
        "Not known" if None in ledger.outside.values() else proposal.roughly(ledger.outside_value)
    )
    return [
        Figure("Left out", outside, counted(len(ledger.outside), "position")),
        Figure("Allocated", proposal.roughly(ledger.to_allocate)),
    ]


def of_the_answer(proposal: Proposal) -> list[Figure]:
    solution = proposal.setup.solution
    if money_left_out(proposal):
        figures = _left_out(proposal)
    else:
        figures = scores(solution, proposal.setup.problem.method)
        figures += _lasts(proposal) or _returns(solution)
    if (change := solution.change) is None:
        return [*figures, Figure("Holdings", str(int((solution.weights > 0).sum())))]
    share = change.sold / proposal.amount
    part = "under 1%" if change.sold >= 1 and share < 0.01 else f"{share:.0%}"
    figures.append(Figure("To sell", proposal.roughly(change.sold), f"{part} of the money"))
    if change.tax is not None:
        return [*figures, Figure("Tax", proposal.roughly(change.tax), "before losses")]
    ledger = proposal.universe.ledger
    taxable = ledger and any(each.kind == "taxable" for each in ledger.accounts)
    untold = [Figure("Tax", "Not counted", "no rates given")]
    return figures + untold if taxable and change.sold >= 1 else figures


def scores(solution: Solution, method: Method) -> list[Figure]:
    """A score that is above a goal's own satisfaction never stands alone."""
    weakest = min(result.satisfaction for result in solution.goals)
    today = f"today {satisfied(solution.today.score)}" if solution.today else ""
    if method.lower_is_better or solution.score < weakest + 0.005:
        return [Figure(score_label(method), satisfied(solution.score), today)]
    return [
        Figure("Weighted score", satisfied(solution.score), today),
        Figure("Weakest goal", satisfied(weakest)),
    ]


def of_the_plan(proposal: Proposal) -> list[Figure]:
    plan, found = proposal.plan, proposal.projections[PROPOSED]
    figures, ends = _lasts(proposal), found.percentiles.iloc[-1]
    if plan.lives_on_it:
        most = plan_words.most_spending(proposal, found.paths)
        figures.append(Figure("You can spend", most, f"a year, {percent(plan.chance)} sure"))
    if plan.draws:
        figures.append(
            Figure("If it goes badly", plan_words.bad_case(plan, found.paths), "1 in 20")
        )
    else:
        figures.append(Figure("The middle outcome", proposal.roughly(ends[50])))
        figures.append(Figure("If it goes badly", proposal.roughly(ends[5]), "1 in 20"))
    if plan.fee:
        now = show_roughly(plan.fee * proposal.starts[PROPOSED], None)
        paid = plan_words.fees(proposal, found.paths)
        figures.append(Figure("Fees in all", paid, f"{now} this year"))
    return figures


def of_the_orders(proposal: Proposal) -> list[Figure]:
    placed, ledger = proposal.orders, proposal.universe.ledger
    sums = {"Tax bill": placed.tax, "Fees": placed.table["fee"].sum() or None}
    reserve = "with the reserve" if ledger and ledger.reserve else ""
    return [
        Figure("Orders", str(placed.count)),
        *(Figure(k, show_money(v, placed.currency)) for k, v in sums.items() if v is not None),
        Figure("Cash left", show_money(placed.cash_left, placed.currency), reserve),
    ]


def _lasting(proposal: Proposal) -> dict[str, float]:
    """Nothing where the money cannot run out, or where the data cannot tell."""
    if (
        proposal.plan.draws
        and proposal.has_money
        and market_data.undated() not in proposal.universe.facts
    ):
        with suppress(InputError):
            return {name: each.lasting for name, each in proposal.projections.items()}
    return {}


def _lasts(proposal: Proposal) -> list[Figure]:
    if not (lasting := _lasting(proposal)):
        return []
    today = f"today {chance(lasting[TODAY])}" if TODAY in lasting else ""
    return [Figure(f"Lasts {proposal.plan.span}", chance(lasting[PROPOSED]), today)]


def _returns(solution: Solution) -> list[Figure]:
    outlook, span = solution.outlook, ""
    if outlook.ordinary_year:
        low, high = (f"{100 * end:z.0f}%".replace("-", "−") for end in outlook.ordinary_year)
        span = f"{low} to {high} in 2 years of 3"
    known = {"Expected a year": outlook.expected, "A year, in the past": outlook.past_average}
    return [Figure(k, f"{v:z.1%}", span) for k, v in known.items() if v is not None][:1]

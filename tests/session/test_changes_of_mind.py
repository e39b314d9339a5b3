"""What was said stays as it was said, and everything else follows it."""

import datetime
import json
import re
from dataclasses import replace

import pytest

from fuzzyport_core import InputError, Session, report, solve
from fuzzyport_core.analysis.plan.life import When
from fuzzyport_core.analysis.tradeoffs.frontier import frontier
from fuzzyport_core.analysis.tradeoffs.reconsidering import reconsider
from fuzzyport_core.analysis.tradeoffs.steering import adopt
from fuzzyport_core.model.examples import EXAMPLES
from fuzzyport_core.session.edits import goals
from fuzzyport_core.session.edits.data import (
    choices_of,
    choosing,
    living,
    on,
    selecting,
    with_cash_rate,
)
from fuzzyport_core.session.edits.problems import taking
from fuzzyport_core.session.reporting import glance
from fuzzyport_core.session.reporting.asked import asked
from fuzzyport_core.session.reporting.consequences import brought_back, consequences
from fuzzyport_core.session.reporting.proposal import PROPOSED, Proposal
from fuzzyport_core.session.reporting.review import Review
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.sources.read import File
from tests.clients import JOINT, PRICE_TABLE, PRICES, RETIREMENT, joint_after, told, with_files
from tests.households import LISTS
from tests.setups import LIFE, of_example, uploading
from tests.support import ROOT, problem

FIXTURES = ROOT / "tests" / "fixtures"


def lasting(setup):
    return Proposal.of(Session(setup)).projections[PROPOSED].lasting


def monthly():
    return selecting(Setup.starting(), resample="monthly")


def with_an_offer(setup):
    offer = reconsider(setup.universe, setup.problem, setup.solution, ["better", "may give"])[0]
    return taking(setup, offer.problem), offer


@pytest.mark.parametrize(
    ("name", "slip"),
    [("age", 71), ("age", 99), ("age", None), ("pension", None), ("spends", False)],
)
def test_an_answer_that_is_taken_back_leaves_no_trace(name, slip):
    setup = told()
    back = living(living(setup, **{name: slip}), **{name: LIFE[name]})
    assert back.answers == setup.answers and back.problem == setup.problem
    flows = back.plan.net_flows(65_000).tolist()
    assert flows == [20_000] * 4 + [-65_000] * 2 + [-29_000] * 28


def test_answers_that_conflict_are_kept_and_give_no_portfolio():
    setup = living(told(), end=When(age=63))
    assert "The spending is set for age 65, but the plan runs from age 61 through age 62" in str(
        setup.outcome
    )
    reopened = Session.from_json(Session(setup).to_json())
    with pytest.raises(InputError, match="The spending is set for age 65"):
        reopened.keep()
    assert living(reopened.setup, end=None).problem == told().problem


def test_spending_that_starts_now_ends_the_saving():
    now, soon = (living(told(), spending_from=When(age=age)) for age in (61, 62))
    assert now.plan.net_flows(65_000)[:2].tolist() == [-65_000, -65_000]
    assert soon.plan.net_flows(65_000)[:2].tolist() == [20_000, -65_000]
    assert lasting(now) < lasting(soon)


def test_spending_is_as_sure_after_a_sum_to_reach_as_without_one():
    for_a_sum = living(with_files().saying(in_money=True, model="wishes"), hoped_sum=1_500_000)
    assert dict(for_a_sum.problem.goals[0].criterion)["probability"] == 0.5
    spending = living(goals.typing(for_a_sum, 0, probability=0.6), **LIFE)
    assert dict(spending.problem.goals[0].criterion)["probability"] == 0.85
    direct = living(with_files().saying(in_money=True), **LIFE, hoped_sum=1_500_000)
    assert spending.problem == direct.problem
    assert goals.typing(direct, 0, probability=0.9).answers == living(direct, chance=0.9).answers


@pytest.mark.parametrize("months", [3, 6, 12, 36])
def test_three_years_of_reviews_make_the_investor_three_years_older(months):
    session = Session(told())
    for passed in range(months, 37, months):
        session.accept_current()
        session.use(uploading(session.setup, joint_after(passed)))
    plan = session.setup.plan
    assert (plan.age, plan.span) == (64, "to age 95")
    assert plan.net_flows(65_000)[:4].tolist() == [20_000, -65_000, -65_000, -29_000]
    assert living(session.setup, age=64).answers == session.setup.answers


def test_a_life_that_was_told_before_the_lists_came_moves_alike():
    first = uploading(living(Setup.starting(), **LIFE), PRICES, JOINT, RETIREMENT)
    assert uploading(first, joint_after(36)).plan == uploading(told(), joint_after(36)).plan


def test_changing_the_plan_at_a_review_leaves_what_was_said_then():
    session = Session(told())
    session.accept_current()
    then = f"against {lasting(session.setup):.0%} then"
    session.use(uploading(session.setup, joint_after(12)))
    before = Review.of(session).findings
    session.use(living(session.setup, hoped_spending=90_000))
    after = Review.of(Session.from_json(session.to_json())).findings
    assert then in before[0] and f"{then}. The plan has been changed since." in after[0]
    assert before[-1] == after[-1] and "The plan expected" in after[-1]


def test_a_round_takes_the_plan_when_it_is_accepted_and_then_holds_it():
    session = Session(monthly().saying(amount=50_000))
    session.keep("First")
    session.use(living(session.setup, saving=7000))
    session.accept("First")
    session.use(living(session.setup, saving=9000))
    assert "adding 7,000" in report(session, "First") and "adding 9,000" in report(session)
    session.restore("First")
    assert session.setup.plan.yearly_saving == 9000


def test_a_papers_cash_and_limits_stay_with_its_data():
    for example in EXAMPLES:
        own = uploading(of_example(example), PRICES)
        fresh = uploading(Setup.starting(), PRICES)
        assert (own.selection, own.problem) == (fresh.selection, fresh.problem)


def test_a_models_cash_leaves_with_it_and_typed_cash_stays():
    jana = monthly().saying(model="jana_4")
    assert jana.selection.risk_free_rate == 0.02
    assert jana.saying(model="islam").selection.risk_free_rate is None
    assert with_cash_rate(jana, None).selection.risk_free_rate is None
    assert with_cash_rate(jana, 0.03).saying(model="islam").selection.risk_free_rate == 0.03


def test_an_offer_pins_its_levels_openly_and_they_stay_with_the_data():
    setup = monthly()
    taken, offer = with_an_offer(setup)
    assert taken.pinned and taken.problem == offer.problem and taken.answers.goals == {}
    assert goals.pinning(taken, False).problem == setup.problem
    moved = uploading(taken, PRICES)
    assert not moved.pinned and moved.problem == uploading(setup, PRICES).problem


def test_a_pin_gives_way_to_a_typed_level_and_to_another_plan():
    taken, _ = with_an_offer(told())
    assert taken.pinned and taken.answers.goals == {"bad_year": {"limit": 0.15}}
    assert goals.wishing(taken, "bad_year", limit=0.08).problem.goals[1].limit == 0.08
    assert (
        living(taken, hoped_spending=70_000).problem
        == living(told(), hoped_spending=70_000).problem
    )


def test_a_point_past_a_typed_limit_is_the_headline():
    setup = goals.typing(monthly(), 1, limit=0.15)
    boldest = max(frontier(setup.universe, setup.problem, 3).values.tolist())
    taken = taking(setup, adopt(setup.problem, setup.solution, boldest))
    assert boldest[1] > 0.15
    assert "past your limit of 15.0%" in glance.sentence(Proposal.of(Session(taken)))


def test_only_what_was_typed_is_what_was_asked_for():
    def listed(setup):
        return asked(Proposal.of(Session(setup)))

    nothing = ["No level or limit was given, so FuzzyPort set them all."]
    assert listed(monthly()) == listed(with_an_offer(monthly())[0]) == nothing
    assert listed(goals.wishing(with_files(), "bad_year", limit=0.15)) == [
        "Loss in a bad year (95% sure): no more than 15.0%."
    ]
    figures = set(re.findall(r"[\d.]+%", " ".join(listed(with_an_offer(told())[0]))))
    assert figures == {"95%", "15.0%", "15%", "24%"}


def test_a_limit_that_is_not_in_use_is_said():
    islam = told().saying(model="islam")
    assert "(worst acceptable 15.0%) is not in use" in report(Session(islam))


def test_a_goal_that_is_removed_and_added_again_has_its_levels():
    typed = goals.typing(monthly(), 1, limit=0.2)
    fewer = goals.removing(typed, 1)
    assert len(fewer.problem.goals) == 1 and fewer.derived.unused == ()
    assert goals.adding(fewer, monthly().problem.goals[1]).answers == typed.answers


def test_two_goals_on_one_measure_keep_their_own_levels():
    cvar = problem("cvar").goals[0]
    both = goals.typing(goals.adding(goals.adding(monthly(), cvar), cvar), 3, limit=0.2)
    assert [goal.limit for goal in goals.removing(both, 2).problem.goals] == [None, None, 0.2]


@pytest.mark.parametrize(
    ("asked_for", "message"),
    [
        (problem("return", keep=["AAPL"]), "needs your holdings"),
        (problem("return", {"criterion": "tax"}), "needs"),
        (problem("return", method={"good_enough": 0.02}), "needs your holdings"),
    ],
)
def test_what_a_program_asks_is_never_put_aside(asked_for, message):
    session = Session.start(asked_for, sample=True, resample="monthly")
    for opened in (session, Session.from_json(session.to_json())):
        with pytest.raises(InputError, match=message):
            opened.keep()


def test_a_life_and_its_wishes_of_format_3_become_answers():
    content = (FIXTURES / "session-format-3-life.json").read_bytes()
    session = Session.from_json(content)
    for kept, stored in zip(session.rounds, json.loads(content)["rounds"], strict=True):
        assert kept.solution.weights.to_dict() == stored["result"]["weights"]
        again = Setup.of(kept.setup.answers, kept.setup.dataset)
        goals = list(kept.problem.goals)
        if kept is session.rounds[2]:
            # Its levels were stored as rates that compound by the month, and are yearly ones now.
            goals[0] = goals[0].changed(aspiration=0.024721, limit=-0.009559)
        assert again.problem == kept.problem.changed(goals=goals)
        assert again.selection == kept.setup.selection
    jana, pinned, wishes = (each.setup for each in session.rounds)
    assert jana.answers.risk_free_rate is None and pinned.pinned and pinned.answers.goals == {}
    assert [(s.aspiration, s.limit) for s in wishes.derived.slots] == [
        ("plan", "plan"),
        ("automatic", "typed"),
    ]
    assert wishes.plan.net_flows(65_000)[:7].tolist() == [
        20_000,
        20_000,
        -20_000,
        20_000,
        -65_000,
        -65_000,
        -29_000,
    ]
    # The guided start was under way, with another loss typed.
    assert session.setup.problem.goals[1].limit == 0.12
    assert living(living(session.setup, age=71), age=61).plan == wishes.plan


def test_format_4_opens_whole():
    content = (FIXTURES / "session-format-4.json").read_bytes()
    session, stored = Session.from_json(content), json.loads(content)
    for kept, written in zip(session.rounds, stored["rounds"], strict=True):
        assert kept.solution.weights.to_dict() == written["result"]["weights"]
    # The second round pinned a growth that the risk under `rates` no longer allows.
    scores = [solve(kept.setup.universe, kept.problem).score for kept in session.rounds]
    assert scores == pytest.approx([0.98, 0.921], abs=1e-4)
    setup = session.setup
    assert setup.pinned and setup.answers.goals["bad_year"] == {"limit": 0.15}
    assert [each.setup.plan.age for each in session.rounds] == [61, 62]
    assert [each.name for each in setup.sources.assembly.troubles] == ["prices (2).csv"]
    again = on(setup, setup.sources.removing("prices (2).csv"))
    growth, loss = setup.problem.goals
    assert again.problem == setup.problem.changed(goals=[growth.changed(limit=-0.012489), loss])
    assert [each.name for each in again.universe.ledger.accounts][1] == "Pat's"


def test_a_wish_brings_back_its_goal_and_until_then_is_said_to_be_unused():
    fewer = goals.removing(told(), 1)
    assert [note.code for note in fewer.derived.unused] == ["loss_limit_not_in_use"]
    assert goals.wishing(fewer, "bad_year", limit=0.15).answers == told().answers.changed(
        sources=fewer.sources
    )


def test_typed_years_take_the_goal_off_the_plan_until_it_follows_again():
    setup = told()
    other = goals.typing(setup, 0, years=5.0)
    assert not Proposal.of(Session(other)).follows_the_plan
    assert goals.following_the_plan(other).answers == setup.answers


def test_a_program_keeps_its_rounds_and_its_errors():
    session = Session.start(problem("return", "variance"), example="asset_classes")
    kept = session.keep()
    session.accept(kept.name)
    assert session.rounds == (kept,)
    with pytest.raises(InputError, match=r"3 accounts .* and 1 kind"):
        Session.start(problem("return"), sample=True, holdings=LISTS, account_kinds="locked").keep()


@pytest.mark.parametrize("age_first", [False, True])
def test_replacing_an_old_list_in_one_sitting_makes_nobody_older(age_first):
    dated = JOINT.content.partition(b"as of ")[2][:10]
    old = replace(JOINT, content=JOINT.content.replace(dated, b"10/28/2025"))
    setup = living(Setup.starting(), age=61) if age_first else Setup.starting()
    setup = uploading(living(uploading(setup, PRICES, old), age=61), JOINT)
    assert setup.listed_on == datetime.date.today() and setup.plan.age == 61


def test_a_sum_that_is_switched_off_is_no_wish():
    abandoned = living(told(), hoped_sum=9_000_000)
    assert abandoned.problem == told().problem
    assert "9,000,000" not in " ".join(asked(Proposal.of(Session(abandoned))))


def test_restoring_a_round_loses_no_file_and_names_the_facts_that_it_changes():
    session = Session(told())
    session.keep("First")
    more = File("gold.csv", PRICE_TABLE[["KO"]].rename(columns={"KO": "GLD"}).to_csv().encode())
    later = living(uploading(session.setup, more).saying(tax_rate=0.2), fee=0.01)
    session.use(later)
    session.restore("First")
    assert "GLD" in session.setup.dataset.names
    assert brought_back(later, session.setup) == ["the plan", "the tax rates"]
    session.keep("With gold")
    session.restore("First")
    assert session.setup.answers_as(session.round("First").setup)


def test_corrected_cash_that_a_later_list_replaces_is_named():
    setup = with_files()
    setup = choosing(setup, choices_of(setup).correcting(setup.dataset.account, 0, cash=40_000.0))
    assert "that you corrected" in consequences(setup, uploading(setup, joint_after(3)))[0]

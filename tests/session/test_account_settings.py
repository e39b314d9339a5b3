"""What comes with an account, goes with it, and is said of the change."""

import re
from dataclasses import replace

import pytest

from fuzzyport_core import orders, solve
from fuzzyport_core.account.choices import Choices
from fuzzyport_core.account.household import Household
from fuzzyport_core.account.tax import Tax
from fuzzyport_core.analysis.plan.plan import Plan
from fuzzyport_core.analysis.plan.remedies import advice
from fuzzyport_core.analysis.plan.wishes import Prospect, Wishes
from fuzzyport_core.analysis.portfolio.change_words import answer_line, change_line
from fuzzyport_core.analysis.portfolio.tax_limits import with_most_tax
from fuzzyport_core.analysis.portfolio.verdict import how_well
from fuzzyport_core.analysis.tradeoffs.explanation import explain
from fuzzyport_core.analysis.tradeoffs.steering import improve
from fuzzyport_core.session.edits.data import afresh, choosing, on
from fuzzyport_core.session.reporting.report import report
from fuzzyport_core.session.reporting.review import Review
from fuzzyport_core.session.session import Session
from fuzzyport_core.session.state.rounds import changes
from fuzzyport_core.session.state.setup import Setup
from tests.households import LISTS, account, asking, new_household, on_the_sample, priced_universe
from tests.setups import uploading, wished, with_margin, with_model, with_tax
from tests.support import POSITIONS, ROOT, meeting_files, problem

RATES = Tax(rate=0.15, short_rate=0.24)
TECHNOLOGY = {"column": "sector", "value": "Information Technology"}
EASY = {"criterion": "volatility", "aspiration": 0.5, "limit": 0.6}
CALMER = {"criterion": "volatility", "aspiration": 0.16, "limit": 0.2}
GAIN = {"criterion": "return", "aspiration": 0.05, "limit": 0.03}


def margin(setup):
    return setup.problem.method.good_enough


def taxed_at_most(asked, most):
    return asked.changed(constraints=with_most_tax(asked.constraints, most))


def without_lists(setup):
    return on(setup, replace(setup.sources, files=()))


def test_the_margin_comes_and_goes_with_the_account_and_stays_as_it_was_set():
    setup = new_household()
    assert margin(Setup.starting()) is None and margin(setup) == 0.02
    assert margin(with_model(setup, "islam")) is None
    assert (
        margin(with_model(with_model(setup, "islam"), "starter")) == margin(afresh(setup)) == 0.02
    )
    for chosen in (0.02, 0.1, 0.0, None):
        bare = without_lists(with_margin(setup, chosen))
        assert margin(bare) is None and bare.solution.status == "optimal"
        assert margin(uploading(Session.from_json(Session(bare).to_json()).setup, *LISTS)) == chosen


def test_a_session_from_before_or_from_python_gets_no_margin_and_keeps_its_cap():
    stored = (ROOT / "tests" / "fixtures" / "session-format-1.json").read_bytes()
    old = Session.from_json(stored).round("Edited").setup
    for setup in (old, Session.start(Setup.starting().problem, sample=True).setup):
        assert uploading(setup, *LISTS).problem == setup.problem


def test_the_first_models_cap_forces_no_sale_but_the_investors_own_does():
    start = on_the_sample()
    usual, own = (uploading(asking(start, EASY, max_weight=cap), *LISTS) for cap in (None, 0.25))
    assert usual.solution.change.sold == 0 and usual.solution.weights["AAPL"] > 0.25
    bought = usual.solution.weights > usual.solution.today.weights.drop("Cash") + 1e-9
    assert usual.solution.weights[bought].max() <= 0.2 + 1e-9
    assert own.solution.weights.max() == pytest.approx(0.25)


@pytest.mark.parametrize("goals", [[{"criterion": "tax"}], [GAIN, {"criterion": "tax"}]])
def test_goals_and_bounds_on_tax_go_with_the_account_or_the_rates(goals):
    setup = asking(
        with_tax(new_household(), RATES), *goals, bounds=[{"criterion": "tax", "max": 900}]
    )
    assert setup.solution.limits[0].ends == "at most 900 USD"
    for left in (without_lists(setup), with_tax(setup, None)):
        assert left.solution.status == "optimal" and left.solution.limits == ()
    assert with_model(setup, "islam").solution.change.tax <= 900.01


def test_rounds_name_the_rates_the_margin_and_the_reserve():
    before = asking(new_household(), EASY)
    after = choosing(with_margin(with_tax(before, RATES), 0.05), Choices(reserve=25000))
    assert changes(before, after) == [
        "Reserve 0 → 25,000",
        "Good enough: within 2 points of the best → within 5 points of the best",
        "Tax rates: 15% on long-term gains and 24% on short-term ones, selling least tax first",
    ]


@pytest.mark.parametrize(
    ("cash", "reserve", "rules", "lead"),
    [
        (0, 0, {}, "Nothing needs selling: today's portfolio is good enough."),
        (5000, 0, {}, "Nothing needs selling: investing the cash is enough."),
        (5000, 5000, {}, "All your goals are met"),
        (5000, 0, {"no_selling": True}, "All your goals are met"),
        (0, 0, {"max_weight": 0.3}, "All your goals are met"),
    ],
)
def test_the_headline_says_that_nothing_needs_selling_only_where_it_is_so(
    cash, reserve, rules, lead
):
    universe = priced_universe()
    prices, lot = universe.assets["last_price"], [(500, 1000, None)]
    both = account("taxable", 0, prices, A000=lot), account("sheltered", cash, prices, A001=lot)
    universe = universe.with_account(Household.of(*both), Choices(reserve=reserve))
    asked = problem(EASY, method={"good_enough": 0.02}, **rules)
    solution = solve(universe, asked)
    assert answer_line(universe, asked, solution).startswith(lead)
    sells = any(each.sold_lots for each in orders(universe, asked, solution).accounts)
    assert sells == (bool(reserve) or "max_weight" in rules)
    assert ("Taxable must raise cash" in change_line(solution, universe.ledger)) == bool(reserve)


def test_a_goal_that_the_margin_leaves_short_is_not_called_met():
    setup = asking(new_household(), GAIN, CALMER)
    lines = [
        how_well(each.solution) for each in (with_margin(setup, each) for each in (0.0, 0.02, 0.2))
    ]
    assert "All your goals are met" in lines[0] and "nearly met" in lines[1]
    assert lines[2].startswith("This is the smallest change that is good enough")


def test_a_review_leads_with_whether_anything_needs_selling():
    session = Session(asking(new_household(), EASY))
    session.accept_current()
    session.use(uploading(without_lists(session.setup), POSITIONS))
    assert Review.of(session).headline.startswith("Nothing needs selling")
    session.use(asking(session.setup, CALMER))
    assert Review.of(session).headline.startswith("A fresh proposal sells")
    assert "A fresh proposal sells" in report(session)


def test_the_next_thousand_of_tax_buys_what_a_bound_that_much_higher_does():
    tax = {"criterion": "tax", "aspiration": 0, "limit": 6000}
    setup = asking(
        with_tax(new_household(), RATES), CALMER | {"aspiration": 0.12, "limit": 0.25}, tax
    )
    said = explain(setup.universe, setup.problem, setup.solution).trades[1]
    alone = setup.problem.changed(goals=[{"criterion": "volatility"}], method={})
    now, then = (
        solve(setup.universe, taxed_at_most(alone, setup.solution.change.tax + more)).goals[0].value
        for more in (0, 1000)
    )
    points = re.fullmatch(
        r"1,000 USD more tax on sales buys (\S+) less points of volatility.", said
    )
    assert float(points[1]) == pytest.approx(100 * (now - then), rel=0.05)


def test_a_goal_can_be_improved_although_it_is_good_enough():
    setup = asking(new_household(), GAIN, CALMER)
    ways = improve(setup.universe, setup.problem, setup.solution, 1)
    assert ways and all(w.solution.goals[1].value < setup.solution.goals[1].value for w in ways)
    assert all(way.solution.change.sold < 2 * setup.solution.change.sold for way in ways)


def test_more_tax_is_offered_where_its_bound_is_in_the_way():
    setup = with_tax(new_household(), RATES)
    calmest = Prospect(setup.universe, setup.problem, Wishes(), Plan(), 1000).calmest.bad_year

    def advised(most):
        asked, wishes = taxed_at_most(setup.problem, most), Wishes(bad_year=calmest + 0.01)
        return advice(wished(Prospect(setup.universe, asked, wishes, Plan(), 1000)), None)

    needed = float(re.search(r"Allow more tax: ([\d,]+)", str(advised(0)))[1].replace(",", ""))
    assert advised(needed).met and not advised(needed - 101).met


@pytest.mark.shared_data
@pytest.mark.slow
def test_the_household_gets_a_modest_proposal(tmp_path):
    prices, assets = meeting_files(tmp_path)
    setup = with_tax(uploading(Setup.starting(), *LISTS, *prices, assets), RATES)
    setup = asking(choosing(setup, Choices(reserve=25000)), groups=[TECHNOLOGY | {"max": 0.2}])
    wishes = Wishes(hoped_return=0.065, least_return=0.05, bad_year=0.15)
    asked = Prospect(setup.universe, taxed_at_most(setup.problem, 10_000), wishes, Plan(), 1)
    solution = solve(setup.universe, wished(asked).problem)
    placed = orders(setup.universe, wished(asked).problem, solution)
    # The bad year must come down from 21% to 13.5%. At this tax, less trading misses the goals.
    assert solution.change.sold == pytest.approx(257_567, rel=0.01)
    assert solution.change.tax == pytest.approx(8138.65)
    less = {"criterion": "turnover", "max": 0.97 * solution.change.sold / 963_388.90}
    same_tax = taxed_at_most(wished(asked).problem, 8139)
    limits = same_tax.constraints
    tighter = same_tax.changed(constraints=limits.changed(bounds=[*limits.bounds, less]))
    assert solve(setup.universe, tighter).change.best_score < 0.98
    assert placed.count <= 12 and placed.tax <= 8138.65

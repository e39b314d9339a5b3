"""Flows, the fee, how much can be spent, and the replay since 1928."""

import datetime
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fuzzyport_core import (
    InputError,
    Universe,
    load_universe,
    project,
    replay,
    solve,
    sustainable_spending,
)
from fuzzyport_core.analysis.plan.life import Life
from fuzzyport_core.analysis.plan.projection import projection_of
from fuzzyport_core.analysis.plan.remedies import advice
from fuzzyport_core.analysis.plan.wishes import Prospect, Wishes
from tests.setups import LIFE, wished
from tests.support import ROOT, first_problem, problem

FEE, *REPLAYS, OWL = json.loads((ROOT / "tests/cases/costs/cases.json").read_text())["plan"]
CLASSES = load_universe(example="asset_classes")
ASKED = first_problem(CLASSES)
PLAN = Life(**LIFE).plan()


def certain(rate):
    universe = Universe.from_returns(pd.DataFrame({"Deposit": [rate] * 5}), 1)
    return universe, problem("return"), solve(universe, problem("return"))


def holding(weights, universe=CLASSES):
    mix = pd.Series(weights).reindex(universe.names, fill_value=0.0)
    return replace(solve(universe, problem("return")), weights=mix)


def by_hand(amount, rate, fee, inflation, years, flows):
    """In each year's own money, and only at the end in today's."""
    for year in range(1, years + 1):
        amount *= (1 + rate) * (1 - fee)
        for flow in flows:
            if flow.get("first", 1) <= year <= flow.get("last", years):
                amount += flow["amount"] * (1 + inflation * flow.get("indexed", True)) ** year
    return amount / (1 + inflation) ** years


def test_what_a_fee_costs():
    given = {key: FEE[key] for key in ("amount", "years", "fee")}
    found = project(*certain(FEE["certain_rate"]), **given)
    assert found.percentiles.iloc[-1].tolist() == pytest.approx([FEE["ends"]] * 5, abs=0.5)
    paid = sum(100_000 * (1.04 * 0.99) ** year * 1.04 * 0.01 for year in range(20))
    assert found.paths.fees == pytest.approx(paid)


def test_overlapping_flows_add_up_and_a_fixed_one_loses_its_worth():
    flows = [
        {"amount": 20_000, "last": 4},
        {"amount": -60_000, "first": np.int64(3)},
        {"amount": 30_000, "first": 7, "indexed": False},
        {"amount": 100_000, "first": 9, "last": 9},
    ]
    given = {"amount": 900_000, "years": 12, "fee": 0.008, "inflation": 0.03}
    found = project(*certain(0.05), flows=flows, yearly_saving=500, **given)
    right = by_hand(rate=0.05, flows=[*flows, {"amount": 500}], **given)
    assert found.percentiles.loc[12, 50] == pytest.approx(right) and found.chance == 1


def test_at_a_certain_rate_the_spending_is_the_annuity():
    most = sustainable_spending(*certain(0.04), amount=1e6, years=30, first=6)
    assert most == pytest.approx(1e6 * 1.04**5 * 0.04 / (1 - 1.04**-25))
    for spent, chance in ((most, 1), (most + 1, 0)):
        flows = [{"amount": -spent, "first": 6}]
        assert project(*certain(0.04), amount=1e6, years=30, flows=flows).chance == chance
    debt = [{"amount": -2e6, "last": 1}]
    assert sustainable_spending(*certain(0.04), amount=1e6, years=9, first=3, flows=debt) == 0


@pytest.mark.parametrize("chance", [0.5, 0.85, 0.99])
def test_the_spending_agrees_with_the_projections_own_chance(chance):
    case = (CLASSES, ASKED, holding({"Stocks": 0.6, "Treasuries": 0.4}))
    given = {"amount": 950_000, "years": 34, "fee": 0.008, "inflation": 0.02, "seed": 3}
    flows = [{"amount": 20_000, "last": 4}, {"amount": 36_000, "first": 7}]
    most = sustainable_spending(*case, first=5, chance=chance, flows=flows, **given)
    at, above = (
        project(*case, flows=[*flows, {"amount": -spent, "first": 5}], **given).chance
        for spent in (most, 1.01 * most)
    )
    assert above < chance <= at == pytest.approx(chance, abs=1e-4)


@pytest.mark.parametrize("case", REPLAYS, ids=lambda case: case["name"])
def test_the_replay_names_the_years_in_which_the_money_ran_out(case):
    given = {key: case[key] for key in ("amount", "years", "yearly_saving", "fee")}
    found = replay(CLASSES, holding(case["weights"]), **given)
    assert found.ends.index[found.ends == 0].tolist() == found.failed == case["ran_out"]
    assert found.chance == pytest.approx(1 - len(case["ran_out"]) / case["starts"])
    ends = {year: found.ends[int(year)] for year in case["ends"]}
    assert ends == pytest.approx(case["ends"], abs=0.5)


def test_the_most_that_1966_could_bear_with_funds_taken_by_their_class():
    funds = Universe.from_returns(CLASSES.returns.set_axis(["VTI", "AGG", "IEF", "GLD"], axis=1))
    mix = holding({"VTI": 0.5, "AGG": 0.2, "IEF": 0.3}, funds)
    left = [
        replay(funds, mix, amount=1e6, years=30, yearly_saving=-spent).ends[OWL["first_year"]]
        for spent in (OWL["most"] - 1, OWL["most"] + 1)
    ]
    assert left[0] > 0 == left[1]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"flows": [{"amount": 1, "first": 11}]}, "Flow 1 is set for year 11, but the plan runs"),
        ({"flows": [{"amount": 1, "first": 0}]}, "Flow 1 is set for year 0"),
        ({"flows": [{"amount": 1, "last": 11}]}, "through year 10"),
        ({"flows": [{"amount": 1, "first": 5, "last": 4}]}, "ends before it starts"),
        ({"flows": [{"amount": 1, "frist": 5}]}, "Did you mean 'first'"),
        ({"flows": {"amount": 1}}, "as a list"),
        ({"fee": 0.8}, "0.008 for 0.8%"),
        ({"chance": 85}, "0.85 for 85%"),
        ({"first": 11}, "The spending is set for year 11"),
    ],
)
def test_bad_input_is_named(given, message):
    with pytest.raises(InputError, match=message):
        sustainable_spending(*certain(0.04), amount=1000, years=10, **given)


def test_the_levels_of_spending_are_the_rates_that_just_pay_for_it():
    prospect = Prospect(CLASSES, ASKED, Wishes(), PLAN, 950_000)
    for rate, spent in zip(prospect.levels, (65_000, 50_000), strict=True):
        flows = [
            {"amount": 20_000, "last": 4},
            {"amount": -spent, "first": 5},
            {"amount": 36_000, "first": 7},
        ]
        assert by_hand(950_000, rate, 0.008, 0.02, 34, flows) == pytest.approx(0, abs=50)


@pytest.mark.parametrize("spent", [70_000, 80_000, 90_000])
def test_a_spending_goal_that_is_just_met_lasts_about_as_often_as_was_asked(spent):
    universe, x = ASKED.applied_to(CLASSES), np.array([0.5, 0, 0.5, 0])
    plan = PLAN.changed(spending={"first": 5, "hoped": spent})

    def room(amount):
        prospect = Prospect(CLASSES, ASKED, Wishes(), plan, amount)
        return prospect.measure.formula(universe).value(x) - prospect.levels[0]

    enough = next(amount for amount in range(500_000, 3_000_000, 5000) if room(amount) >= 0)
    assert projection_of(universe, x, enough, plan).lasting == pytest.approx(0.85, abs=0.05)


def test_too_much_spending_is_no_wish_met_and_its_remedy_does():
    def advised(spent):
        plan = PLAN.changed(spending={"first": 5, "hoped": spent})
        return advice(wished(Prospect(CLASSES, ASKED, Wishes(bad_year=0.15), plan, 950_000)), None)

    found = advised(110_000)
    assert not found.met and "may run out" in found.finding
    assert advised(float(found.remedies[0].split()[2].replace(",", ""))).met


def test_a_life_moves_on_by_whole_years_from_its_start():
    life = Life(**LIFE, told_on=datetime.date(2026, 5, 29))
    assert life.years_passed(datetime.date(2026, 12, 1)) == 0
    for years in (1, 4, 9):
        later = life.plan(life.years_passed(datetime.date(2026 + years, 5, 20)))
        assert (later.age, later.span) == (61 + years, "to age 95")
        assert later.net_flows(65_000).tolist() == PLAN.net_flows(65_000)[years:].tolist()

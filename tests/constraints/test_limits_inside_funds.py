"""Limits that count what funds hold, and what is said of those that do not."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fuzzyport_core import InputError, Session, Universe, load_universe, orders, preset, solve
from fuzzyport_core.analysis.portfolio.verdict import how_well, verdict
from fuzzyport_core.market.holdings import FundHoldings
from fuzzyport_core.notes import funds
from tests.analysis.mathematics.test_formulas import printed_rules_allow
from tests.households import LISTS, the_household
from tests.support import ROOT, market_data, problem

IT = "Information Technology"
#: Technology in each of the household's assets, from the issuers' own figures.
TECHNOLOGY = {"AAPL": 1, "MSFT": 1, "NVDA": 1, "SPY": 0.349, "EFA": 0.083, "IWM": 0.149}
TECHNOLOGY |= {"EEM": 0.253, "QQQ": 0.544}


def group(value=IT, column="sector", **keys):
    return {"column": column, "value": value, "inside_funds": True, **keys}


def with_funds(seed):
    """Four stocks and three made-up funds, with each asset's share in technology and in A000."""
    rng, returns = np.random.default_rng(seed), market_data(seed, 7)[0]
    returns["A000"] += 0.02
    tech, first = np.array([[1, 0, 1, 0, *rng.uniform(0.1, 0.9, 3)], [1, 0, 0, 0, 0.1, 0, 0.05]])
    table = pd.DataFrame(
        {
            "asset_class": ["stock"] * 4 + ["stock_fund"] * 3,
            "sector": ["Tech", "Energy", "Tech", "Energy", None, None, None],
            "last_price": rng.uniform(20, 300, 7).round(2),
            "expense_ratio": [None] * 4 + [0.001, 0.002, 0.005],
        },
        returns.columns,
    )
    told = {
        name: (
            FundHoldings(
                source="a file",
                mix={"stocks": 1.0},
                sectors={"technology": tech[k], "utilities": 1 - tech[k]},
                companies={"A000": first[k], "OTHER": 0.3},
            ),
        )
        for k, name in enumerate(returns.columns)
        if k > 3
    }
    universe = replace(Universe.from_returns(returns, assets=table), funds=told)
    return universe, pd.Series(tech, table.index), pd.Series(first, table.index)


@pytest.mark.parametrize("seed", range(4))
def test_the_weights_and_the_orders_keep_limits_inside_funds(seed):
    universe, tech, first = with_funds(seed)
    groups = [group(max=0.4), group("A000", "company", max=0.12), group("Utilities", min=0.1)]
    asked = problem("return", "volatility", groups=groups)
    solution = solve(universe, asked)
    x, exposure = solution.weights, solution.to_dict()["exposure"]
    assert x @ tech <= 0.4 + 1e-6 and x @ first == pytest.approx(0.12, abs=1e-5)
    assert x[4:] @ (1 - tech[4:]) >= 0.1 - 1e-6
    assert (exposure["sector"][IT], exposure["company"]["A000"]) == pytest.approx(
        (x @ tech, x @ first)
    )
    assert [each.value for each in solution.limits[:2]] == pytest.approx([x @ tech, x @ first])
    cost = next(note for note in solution.facts if note.is_a(funds.fund_costs))
    assert float(cost.values["proposed"][:-1]) == pytest.approx(x[4:] @ [0.1, 0.2, 0.5], abs=0.006)
    table = orders(universe, asked, solution, cash=20_000).table
    after = (table["shares"] * table["price"]).reindex(x.index, fill_value=0) / 20_000
    assert after @ tech <= 0.4 and 0.1 < after @ first <= 0.12


def test_the_printed_rule_counts_the_funds():
    universe, tech, _ = with_funds(0)
    allow = printed_rules_allow(universe, problem("return", groups=[group(max=0.4)]).constraints)
    points = np.random.default_rng(0).dirichlet(np.ones(7), 12)
    assert [allow(x) for x in points] == (kept := (points @ tech.to_numpy() <= 0.4).tolist())
    assert len(set(kept)) == 2


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (group("Technolgy"), "Unknown sector 'Technolgy'. Did you mean 'Information Technology'"),
        (group("Semiconductors"), "only by whole sectors"),
        (group("A0000", "company"), "Unknown company 'A0000'. Did you mean 'A000'"),
        (group("NVDA", "company"), "Unknown company 'NVDA'"),
        (group("Europe", "region"), "not known by region"),
        (group("A000", "company", inside_funds=False), '"inside_funds": true'),
    ],
)
def test_what_cannot_be_counted_is_refused(given, words):
    with pytest.raises(InputError, match=words):
        solve(with_funds(0)[0], problem("return", groups=[given | {"max": 0.5}]))


def test_the_households_technology_with_and_without_its_funds():
    universe, shares = the_household(), pd.Series(TECHNOLOGY)
    goals = ({"criterion": "return", "aspiration": 0.02, "limit": 0.0},)
    method = {"name": "max_min", "good_enough": 0.02}
    asked = problem(*goals, method=method, groups=[group(max=0.3)])
    solution = solve(universe, asked)
    today = solution.to_dict()["today"]["exposure"]["sector"][IT]
    assert today == pytest.approx(0.42, abs=0.005)
    assert today == pytest.approx((solution.today.weights * shares).sum(), abs=1e-3)
    assert (solution.weights * shares).sum() == pytest.approx(0.3, abs=1e-3)
    assert all(each.held for each in orders(universe, asked, solution).limits)
    assert how_well(solution) == "All your goals are met"
    large = next(note for note in solution.facts if note.is_a(funds.much_in_one_company))
    assert large.values["today"][0] == "AAPL (14.4%)"

    direct = solve(
        universe, asked.changed(constraints={"groups": [group(max=0.2, inside_funds=None)]})
    )
    (limit,) = direct.limits
    assert limit.with_funds == pytest.approx((direct.weights * shares).sum(), abs=1e-3)
    assert limit.held and f"{limit.with_funds:.1%} with funds counted" in limit.shown
    assert any(note.is_a(funds.past_limit_with_funds) for note in direct.facts)
    assert "with funds counted" in how_well(direct)


def test_a_kept_round_opens_with_its_exposure_and_says_each_thing_once():
    session = Session.start(problem("return", "volatility"), sample=True, holdings=LISTS[0])
    kept = session.keep("First").solution.to_dict()
    opened = Session.from_json(session.to_json()).round("First").solution
    assert opened.to_dict()["today"]["exposure"] == kept["today"]["exposure"]
    assert opened.to_dict()["exposure"] == kept["exposure"]
    assert sum(note.is_a(funds.much_in_one_company) for note in opened.facts) == 1


def test_a_study_of_single_stocks_gets_no_advice():
    universe = load_universe(sample=True)
    solution = solve(universe, preset("starter", universe).changed(constraints={"max_weight": 0.2}))
    assert solution.exposure.company.iloc[0] > 0.15
    assert not any(note.is_a(*funds.ON_HOLDINGS, *funds.ON_LIMITS) for note in solution.facts)


def test_the_saver_hears_what_an_adviser_would_say():
    positions = ROOT / "tests" / "cases" / "saver" / "positions.csv"
    universe = load_universe(holdings=positions, estimate_missing=True)
    said = {note.code: note.values for note in solve(universe, problem("volatility")).facts}
    assert said["much_in_one_company"]["today"] == ("CAT (12.9%)",)
    assert said["share_in_stocks"]["today"] == pytest.approx(0.89, abs=0.012)
    assert said["funds_repeat"]["funds"] == ("FDEWX", "FXAIX", "QQQ", "VTI")
    assert said["funds_repeat"]["estimated"] == ("FDEWX",)


@pytest.mark.parametrize("inside", [True, None])
def test_a_limit_that_stocks_of_no_known_sector_could_pass_is_not_called_kept(inside):
    table = pd.DataFrame(
        {"sector": [None, "Tech", "Energy"], "expected_return": [0.1, 0.08, 0.05]},
        ["ORCL", "CHIP", "WELL"],
    )
    universe = Universe.from_assets(table.assign(asset_class="stock", max_weight=[0.3, 0.1, 1]))
    for most, doubted in ((0.39, True), (0.4, False)):
        groups = [group("Tech", max=most, inside_funds=inside)]
        solution = solve(universe, problem("return", groups=groups))
        assert solution.weights.tolist() == pytest.approx([0.3, 0.1, 0.6], abs=1e-6)
        words = "The limit on Tech could not be checked, since no sector is known for ORCL."
        assert (words in verdict(solution, "year")) == doubted
        assert (f"{words} Give each its sector in the asset table." in solution.notes) == doubted

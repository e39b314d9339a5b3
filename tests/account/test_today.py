import math

import cvxpy as cp
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fuzzyport_core import (
    InfeasibleError,
    InputError,
    Session,
    Universe,
    backtest,
    holdout,
    load_universe,
    report,
    solve,
    stability,
)
from fuzzyport_core.account.account import Account
from fuzzyport_core.account.choices import Choices, Decision
from fuzzyport_core.account.household import Household
from fuzzyport_core.account.ledger import Ledger
from fuzzyport_core.account.matching import Directory
from fuzzyport_core.account.position import Position
from tests.support import POSITIONS, market_data, meeting_files, problem

RETURNS, TABLE, _ = market_data()
TABLE = TABLE.drop(columns="current_weight")
TODAY = pd.Series({"A000": 0.45, "A001": 0.1, "A002": 0.25}).reindex(RETURNS.columns, fill_value=0)
TECH = {"column": "sector", "value": "Tech", "max": 0.2}


def holding(cash=2000, **options):
    positions = [
        Position(symbol=name, shares=10, value=1e4 * w) for name, w in TODAY[TODAY > 0].items()
    ]
    universe = Universe.from_returns(RETURNS, assets=TABLE, **options)
    return universe.with_account(Household(positions=tuple(positions), cash=cash), Choices())


@pytest.mark.slow
def test_the_meetings_facts(tmp_path):
    prices, assets = meeting_files(tmp_path)
    asked = problem("return", "volatility", max_weight=0.2, keep=["AAPL", "BRK.B"])
    session = Session.start(asked, prices=prices, assets=assets, holdings=POSITIONS)
    ledger, result = session.setup.universe.ledger, session.solve(asked).to_dict()
    assert (ledger.total, ledger.to_allocate) == pytest.approx((254_151.83, 240_151.83))
    assert result["outside"] == {"VTI": 14_000}
    assert result["today"]["weights"]["Cash"] == pytest.approx(15_000 / 240_151.83)
    assert result["weights"]["AAPL"] == pytest.approx(62_412 / 240_151.83, abs=1e-12)
    assert result["weights"]["BRK-B"] == pytest.approx(23_724 / 240_151.83, abs=1e-12)
    html = report(session)
    assert (
        "VTI" in html
        and "254,151.83 USD" in html
        and "Z00000001" not in html
        and "positions.csv" not in html
    )


positions = st.builds(
    Position,
    symbol=st.sampled_from(["A000", "a000", "A001", "A002", "B.C", "B/C", "OTHER", "Cash"]),
    shares=st.sampled_from([-3.0, 0.5, 20.0]),
    price=st.sampled_from([None, 7.25]),
    value=st.sampled_from([None, 145.0]),
    derivative=st.booleans(),
)
decisions = st.one_of(
    st.builds(
        Decision,
        symbol=st.sampled_from(["A000", "OTHER", "B.C"]),
        treatment=st.sampled_from(["sell", "leave"]),
        asset=st.none(),
    ),
    st.builds(
        Decision,
        symbol=st.sampled_from(["A001", "OTHER"]),
        treatment=st.sampled_from(["same", "stand_in"]),
        asset=st.sampled_from(["A002", "GONE"]),
    ),
)


@given(
    st.lists(positions, max_size=8),
    st.lists(decisions, max_size=3),
    st.sampled_from([None, -50.0, 900.0]),
)
def test_the_value_is_what_is_allocated_plus_what_is_outside(lots, chosen, cash):
    account = Household.of(Account.of(lots, cash))
    prices = pd.Series(7.25, ["A000", "A001", "A002", "B-C"])
    choices = Choices(decisions=tuple(chosen))
    ledger = Ledger.of(account, choices, prices.to_frame("x"), prices, cash_is_an_asset=False)
    assert sum(each.shares for each in account.positions) == pytest.approx(
        sum(lot.shares for lot in lots)
    )
    placed = [*(each.symbol for each in ledger.allocated), *ledger.outside]
    assert sorted(placed) == sorted(each.symbol for each in account.positions)
    assert {
        p.symbol for p in account.positions if p.derivative or p.shares < 0
    } <= ledger.outside.keys()
    value = (cash or 0) + sum(each.value or 0 for each in ledger.entries)
    assert value == pytest.approx(ledger.to_allocate + sum(filter(None, ledger.outside.values())))
    assert all(e.value == e.position.value for e in ledger.entries if e.position.value is not None)
    if ledger.weights is not None:
        idle = (cash or 0) + sum(e.value for e in ledger.entries if e.treatment == "sell")
        assert math.fsum(ledger.weights.values()) + idle / ledger.to_allocate == pytest.approx(1)


@pytest.mark.parametrize(
    ("position", "sure", "offered"),
    [
        *(({"symbol": written}, "BRK-B", None) for written in ("BRK.B", "BRK/B", "BRK B", "brk-b")),
        ({"symbol": "US0000000011"}, "GOOGL", None),
        ({"symbol": "XX1", "codes": ["US0000000011"]}, "GOOGL", None),
        ({"symbol": "ALPHABET INC", "name": "ALPHABET INC"}, "GOOGL", None),
        ({"symbol": "GOOG", "name": "Alphabet Inc"}, None, "GOOGL"),
        ({"symbol": "US0000000099", "name": "Alphabet Inc"}, None, "GOOGL"),
        ({"symbol": "VOD"}, None, "VOD.L"),
        ({"symbol": "VTI", "name": "Vanguard Total"}, None, None),
    ],
)
def test_matches_are_sure_or_only_offered(position, sure, offered):
    table = pd.DataFrame(
        {"name": [None, "Alphabet Inc.", None], "ISIN": [None, "US0000000011", None]},
        ["BRK-B", "GOOGL", "VOD.L"],
    )
    directory, position = Directory(table), Position.from_dict(position)
    assert directory.matches([position]).get(position.symbol) == sure
    assert sure or directory.suggestion(position) == offered
    # Another ticker or another ISIN is another security, and can only stand in.
    assert not offered or directory.could_be(position, offered) == (offered == "VOD.L")


@pytest.mark.parametrize("rate", [None, 0.03])
def test_today_by_plain_arithmetic(rate):
    asked = problem(
        {"criterion": "return", "aspiration": 0.3, "limit": -0.1},
        {"criterion": "volatility", "aspiration": 0.05, "limit": 0.25},
        "entropy",
        max_weight=0.4,
        groups=[TECH],
        bounds=[{"criterion": "cvar", "max": 0.5}],
    )
    solution = solve(holding(risk_free_rate=rate), asked)
    series, today = RETURNS @ TODAY + 0.2 * (rate or 0) / 12, solution.today
    gain, risk = 12 * series.mean(), np.sqrt(12) * series.std()
    spread = -sum(w * np.log(w) for w in (0.45, 0.1, 0.25, 0.2))
    assert [goal.value for goal in today.goals] == pytest.approx([gain, risk, spread])
    assert [g.satisfaction for g in today.goals[:2]] == pytest.approx(
        [(gain + 0.1) / 0.4, (0.25 - risk) / 0.2]
    )
    assert today.score == min(goal.satisfaction for goal in today.goals)
    assert today.weights[today.weights > 0].to_dict() == pytest.approx(
        {**TODAY[TODAY > 0], "Cash": 0.2}
    )
    assert today.broken == (
        "over the cap for A000 (45.0% against 40.0%)",
        "over the ceiling on weight in Tech (25.0% against 20.0%)",
    )
    group, bound = solution.to_dict()["limits"]
    tech = solution.weights[["A002", "A005"]].sum()
    assert group == {"label": "Sector: Tech", "value": pytest.approx(tech), "min": None, "max": 0.2}
    assert bound["max"] == 0.5 > bound["value"] > 0


def test_today_does_not_satisfy_a_lone_goal_that_it_falls_short_of():
    assert solve(holding(), problem("return")).today.score == 0


@pytest.mark.parametrize(
    "rules", [{"keep": ["A000"]}, {"no_selling": True}, {"keep": ["A001"], "no_selling": True}]
)
def test_kept_and_unsold_positions_against_a_plain_model(rules):
    weights = solve(holding(), problem("variance", max_weight=0.3, **rules)).weights
    x, kept = cp.Variable(8, nonneg=True), np.asarray(TODAY.index.isin(rules.get("keep", [])))
    floor = TODAY.to_numpy() * (kept | rules.get("no_selling", False))
    ceiling = np.where(kept, TODAY, np.maximum(floor, 0.3))
    cp.Problem(
        cp.Minimize(cp.quad_form(x, 100 * RETURNS.cov().to_numpy())),
        [cp.sum(x) == 1, x >= floor, x <= ceiling],
    ).solve(cp.CLARABEL)
    np.testing.assert_allclose(weights, x.value, atol=1e-4)


def test_without_cash_or_selling_the_answer_is_today():
    solution = solve(holding(cash=0), problem("return", "cvar", no_selling=True, max_weight=0.3))
    np.testing.assert_allclose(solution.weights, TODAY / 0.8, atol=1e-12)
    assert solution.status == "optimal" and "stays above the cap" in " ".join(solution.notes)


def test_a_kept_position_may_be_below_the_least_holding():
    weights = solve(
        holding(), problem("return", keep=["A001"], min_holding=0.25, max_weight=0.5)
    ).weights
    assert (
        weights["A001"] == pytest.approx(0.1)
        and weights.drop("A001")[lambda w: w > 0].min() > 0.249
    )


def test_rules_on_positions_explain_themselves():
    with pytest.raises(
        InfeasibleError, match=r"kept A002 \(25%\) and the ceiling on weight in Tech"
    ):
        solve(holding(), problem("return", keep=["A002"], groups=[TECH]))
    for universe, keep, message in (
        (holding(), "A005", "holds no A005"),
        (holding(), "A0001", "Did you mean"),
        (Universe.from_returns(RETURNS), "A000", "needs your holdings"),
    ):
        with pytest.raises(InputError, match=message):
            solve(universe, problem("return", keep=[keep]))


def test_an_asset_that_is_left_out_is_outside_and_not_lost():
    universe = load_universe(sample=True, holdings=POSITIONS, leave_out="KO", cash=100)
    assert universe.ledger.outside["KO"] == 23_703
    assert universe.ledger.total == pytest.approx(254_151.83 - 14_900)


def test_held_tickers_are_fetched(yahoo, tmp_path):
    (path := tmp_path / "held.csv").write_text("Symbol,Qty,Last price\nBBB,2,$50\nNOPE,1,$9\n")
    universe = load_universe(tickers="AAA", holdings=path, start="2023-01-02", end="2024-03-28")
    assert list(universe.names) == ["AAA", "BBB"] and universe.ledger.outside == {"NOPE": 9}


def test_todays_track_and_the_limits_out_of_sample():
    bound = {"criterion": "max_drawdown", "max": 0.13}
    universe, asked = holding(), problem("return", "variance", groups=[TECH], bounds=[bound])
    tested = backtest(universe, asked, 30, 12, cost=0)
    first_year = ((1 + RETURNS[30:42]).cumprod() @ TODAY + 0.2).iloc[-1]
    assert (1 + tested.returns["today"][:12]).prod() == pytest.approx(first_year)

    def fall(series):
        path = np.append(0, series.cumsum())
        return (np.maximum.accumulate(path) - path).max()

    later = [
        (RETURNS[at : at + 12], r.weights)
        for at, r in zip(range(30, 90, 12), tested.rebalances, strict=True)
    ]
    falls = np.array([fall(rows @ weights) for rows, weights in later])
    ends = [weights * (1 + rows).prod() for rows, weights in later]
    tech = np.array([end[["A002", "A005"]].sum() / end.sum() for end in ends])
    assert [(each.held, each.worst.value) for each in tested.limits] == [
        pytest.approx((np.mean(tech <= 0.2), tech.max())),
        pytest.approx((np.mean(falls <= 0.13), falls.max())),
    ]
    whole = fall(tested.returns["portfolio"])
    assert whole > 0.13 and f"whole backtest, worst summed drawdown was {whole:.1%}" in " ".join(
        tested.notes
    )

    checked = holdout(universe, asked, 30)
    assert checked.today[0] == pytest.approx(12 * (RETURNS[30:] @ TODAY).mean())
    delivered = fall(RETURNS[30:] @ checked.solution.weights)
    assert (checked.limits[1].value, checked.limits[1].held) == (
        pytest.approx(delivered),
        delivered <= 0.13,
    )


def test_stability_counts_the_resamples_that_have_no_portfolio():
    universe = holding()
    least = solve(universe, problem("volatility")).goals[0].value
    found = stability(
        universe, problem("return", bounds=[{"criterion": "volatility", "max": 1.01 * least}]), 20
    )
    assert 0 < found.unsolved == 20 - len(found.weights) and "steadier" in found.notes[0]

"""The answer at once, and the proof behind it."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from fuzzyport_core import Session, load_universe, solve
from fuzzyport_core._workers import Worker, WorkerLost
from fuzzyport_core.session.edits.data import selecting
from fuzzyport_core.session.edits.problems import stating
from fuzzyport_core.session.state.proving import Proof, awaits_proof
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.solving.searches.mixed_integer import search
from tests import reference
from tests.pages import labelled, opened, shown, words_of
from tests.support import METHODS, problem, random_universe

RULES = {"max_weight": 0.25, "min_holding": 0.03, "max_assets": 6}


def with_rules(risk, weight=1, **rules):
    return problem(
        {"criterion": "return", "weight": weight}, risk, method="weighted_max_min", **RULES | rules
    )


@pytest.mark.slow
@pytest.mark.parametrize("risk", ["volatility", "cvar"])
def test_a_first_answer_keeps_the_rules_is_near_the_best_and_claims_no_more(sample, risk):
    for weight in (0.4, 0.7, 1.5):
        proven = solve(sample, with_rules(risk, weight))
        first = solve(sample, with_rules(risk, weight), prove=False)
        held = first.weights[first.weights > 0]
        assert proven.status == "optimal" and first.levels == proven.levels
        assert len(held) <= 6 and 0.03 - 1e-9 <= held.min() <= held.max() <= 0.25 + 1e-9
        assert (
            proven.score - 0.002
            < first.score
            <= proven.score + 1e-5
            <= first.score + first.gap + 2e-5
        )
        assert (first.status == "optimal") == (first.gap <= 1e-4)


@pytest.mark.slow
def test_a_first_answer_leaves_no_trace_on_a_proven_one(sample):
    used, fresh = replace(sample), replace(sample)
    assert solve(used, with_rules("cvar"), prove=False).status == "local"
    proven = solve(used, with_rules("cvar")).weights
    assert proven.tolist() == pytest.approx(
        solve(fresh, with_rules("cvar")).weights.tolist(), abs=1e-6
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_our_search_agrees_with_an_integer_solver(monkeypatch, seed):
    risk = ["volatility", "cvar", "mad", "max_drawdown", "variance"][seed % 5]
    groups = [{"column": "sector", "value": "Tech", "max_assets": 1, "min": 0.1}]
    rules = {"max_assets": 4, "min_holding": 0.08, "max_weight": 0.4, "groups": groups}
    rules |= {"fixed_cost_budget": 16} if seed % 2 else {}
    # Many assets bring in the working set, and many periods the relaxations.
    size = {1: (45, 60), 3: (7, 600), 6: (7, 600)}.get(seed, (12, 80))
    asked = problem("return", risk, "dividend_yield", method=METHODS[seed // 2], **rules)
    ours = solve(random_universe(seed, *size), asked)
    monkeypatch.setattr(search, "_suits_tree", lambda *_: False)
    theirs = solve(
        random_universe(seed, *size), asked.changed(method=asked.method.changed(time_limit=300))
    )
    assert ours.status == theirs.status == "optimal"
    assert ours.score == pytest.approx(theirs.score, abs=1e-4)


def test_a_tie_between_holdings_goes_to_the_other_goal():
    """Every pair of the first four has the best return, and they differ in risk."""
    universe = random_universe(3, assets=7)
    table = universe.assets.assign(expected_return=[0.1] * 4 + [0.02] * 3)
    universe = type(universe).from_returns(universe.returns, assets=table)
    solution = solve(universe, problem("return", "variance", max_assets=2, max_weight=0.5))
    pairs = (np.isin(range(7), pair) / 2 for pair in combinations(range(4), 2))
    least = min(reference.value({"criterion": "variance"}, universe, x) for x in pairs)
    assert solution.payoff[0] == pytest.approx((0.1, least))


@pytest.mark.parametrize("other", ["volatility", "entropy"])
def test_a_crash_costs_the_proof_and_not_the_answer(monkeypatch, other):
    def crash(worker, *_, **__):
        search.POOL.release(worker)
        raise WorkerLost

    search.POOL.release(search.POOL.wait_for(float("inf")))
    monkeypatch.setattr(Worker, "run", crash)
    solution = solve(load_universe(sample=True, resample="monthly"), with_rules(other, 0.5))
    assert solution.status == "local" and (solution.weights > 0).sum() <= 6


def first_answer(weight):
    setup = selecting(Setup.starting(), start="2013-01-05")
    asked = with_rules("volatility", weight)
    return stating(setup, asked.with_levels(solve(setup.universe, asked).levels)).answered_at_once()


@pytest.mark.slow
def test_a_proof_confirms_the_weights_that_are_shown_and_leaves_a_kept_round_as_it_was():
    session = Session(first_answer(0.6))
    best = solve(session.setup.universe, session.setup.problem)
    session.setup = session.setup.solved_as(
        replace(
            session.setup.solution, **{k: getattr(best, k) for k in ("weights", "goals", "score")}
        )
    )
    kept, proof = session.keep(), Proof(session.setup)
    proof.wait()
    assert proof.conclude() is None and session.setup.solution.weights is kept.solution.weights
    assert (session.setup.solution.status, kept.solution.status) == ("optimal", "local")
    assert awaits_proof(Session.from_json(session.to_json()).rounds[0].setup)
    assert not awaits_proof(session.setup)
    assert not awaits_proof(Session.from_json(session.to_json()).setup)


@pytest.mark.slow
def test_a_better_portfolio_is_offered_and_a_new_move_cancels_the_proof(monkeypatch):
    monkeypatch.setattr(search, "FIRST_SOLVES", 1)
    monkeypatch.setattr(search, "primal_heuristic", lambda *_: None)
    monkeypatch.setattr("fuzzyport_core.session.state.proving.DELAY_SECONDS", 120)
    app = opened(setup=first_answer(0.5))
    stale = app.session_state["proof"]
    monkeypatch.setattr("fuzzyport_core.session.state.proving.DELAY_SECONDS", 0)
    labelled(app.slider, "Weight *Return*").set_value(0.25).run()
    stale.wait()
    session = app.session_state["session"]
    first = session.setup.solution
    app.session_state["proof"].wait()
    assert stale.found is None and "found a better portfolio" in words_of(shown(app))
    assert session.setup.solution is first
    labelled(app.button, "Use it").click()
    assert "Proven best" in words_of(shown(app)) and session.setup.solution.score > first.score

"""Problems that could crash the process, outlast their time, or drown in their own numbers."""

import json
import subprocess
import sys
from dataclasses import replace

import cvxpy as cp
import numpy as np
import pytest

from fuzzyport_core import InfeasibleError, InputError, Problem, explain, load_universe, solve
from fuzzyport_core.solving.engines.conic import interior_point
from fuzzyport_core.solving.questions import ties, workspace
from tests.support import FAULTS, ROOT, SHARED_DATA, problem, random_universe


def case(name):
    return Problem.from_json((FAULTS / f"{name}.json").read_bytes())


@pytest.fixture
def clock(monkeypatch):
    """Time that passes only when a test says so."""

    class Clock:
        now = 0.0

        def monotonic(self):
            return self.now

    fake = Clock()
    for module in (
        "formulation.context",
        "questions.levels",
        "questions.attempts",
        "engines.smooth.augmented_lagrangian",
    ):
        monkeypatch.setattr(f"fuzzyport_core.solving.{module}.time", fake)
    return fake


@pytest.mark.slow
@pytest.mark.parametrize("repair", [True, False])
def test_numerical_trouble_in_scip_does_not_end_the_process(repair):
    """The slip in its returns is what troubles SCIP, so it is also left in."""
    script = (
        "import sys; from fuzzyport_core.cli import main; from fuzzyport_core.market import slips\n"
        + ("" if repair else "slips.FOLDS = ()\n")
        + "sys.exit(main(sys.argv[1:]))"
    )
    data = ["--returns", FAULTS / "crash_returns.csv", "--risk-free-rate", "0.03"]
    words = ["solve", FAULTS / "crash_problem.json", *data, "--format", "json"]
    done = subprocess.run([sys.executable, "-c", script, *words], cwd=ROOT, capture_output=True)
    assert done.returncode == 0, done.stderr
    result = json.loads(done.stdout)
    assert sum(result["weights"].values()) == pytest.approx(1)
    assert any("was repaired" in note for note in result["notes"]) == repair


def test_dust_is_no_holding():
    weights = solve(load_universe(assets=FAULTS / "dust_assets.csv"), case("dust")).weights
    assert sorted(weights[weights != 0]) == pytest.approx([0.1] * 10)


def test_a_least_weight_of_dust_does_not_make_every_asset_held():
    asked = problem("return", "variance", min_weight=1e-300, min_holding=0.2)
    weights = solve(random_universe(), asked).weights
    assert weights.sum() == pytest.approx(1) and weights[weights > 0].min() >= 0.2 - 1e-8


def test_a_huge_time_limit_is_no_limit(sample):
    solution = solve(sample, case("huge_time_limit"))
    assert solution.status == "optimal" and (solution.weights > 0).sum() == 3


def test_huge_weights_count_by_their_ratio(sample):
    huge, equal = case("weight1e308"), problem("return", "variance", method="weighted_max_min")
    ours, theirs = solve(sample, huge), solve(sample, equal)
    np.testing.assert_allclose(ours.weights, theirs.weights, atol=1e-9)
    assert explain(sample, huge, ours).sentences == explain(sample, equal, theirs).sentences


def test_levels_too_close_to_tell_apart_are_one_sharp_limit(sample):
    solution = solve(sample, case("narrow_levels"))
    x, returns = cp.Variable(len(sample.names), nonneg=True), sample.returns
    least = cp.Problem(
        cp.Minimize(cp.quad_form(x, 252 * returns.cov().to_numpy())),
        [cp.sum(x) == 1, 252 * returns.mean().to_numpy() @ x >= 0.2],
    ).solve(cp.CLARABEL)
    assert [goal.value for goal in solution.goals] == pytest.approx([0.2, least], rel=1e-3)
    assert "too close to tell apart" in " ".join(solution.notes)


def test_absurd_numbers_are_named(sample):
    with pytest.raises(InputError, match="No history is as long"):
        case("huge_months")
    with pytest.raises(InputError, match="not that many assets"):
        problem("return", max_assets=10**400)
    with pytest.raises(InputError, match=r"1e\+308 for return is beyond anything"):
        solve(sample, problem({"criterion": "return", "aspiration": 1e308}, "variance"))
    with pytest.raises(InfeasibleError, match="floor on return"):
        solve(sample, problem("variance", bounds=[{"criterion": "return", "min": 1e308}]))
    loose = solve(sample, problem("variance", bounds=[{"criterion": "return", "max": 1e308}]))
    np.testing.assert_allclose(loose.weights, solve(sample, problem("variance")).weights, atol=1e-4)


def slow_searches(monkeypatch, clock, needs):
    """The search for the least variance needs this many seconds. Every other is instant."""
    optimise = workspace.optimise

    def timed(program, holdings, known, context, explore):
        outcome = optimise(program, holdings, known, context, explore)
        row = program.rows[0]
        if len(program.rows) > 1 or row.slope > 0 or row.formula.curvature == "linear":
            return outcome
        has = context.seconds_left
        clock.now += min(has, needs)
        return outcome if needs <= has else replace(outcome, bound=np.inf, timed_out=True)

    monkeypatch.setattr(workspace, "optimise", timed)


@pytest.mark.parametrize("levels", ["payoff", "range"])
@pytest.mark.parametrize(("needs", "status"), [(50, "optimal"), (500, "time_limit")])
def test_a_slow_level_gets_the_time_that_the_rest_left(monkeypatch, clock, levels, needs, status):
    slow_searches(monkeypatch, clock, needs)
    universe = random_universe()
    asked = problem("variance", "return", method={"time_limit": 100, "levels": levels})
    assert solve(universe, asked).status == status
    assert (50 if status == "optimal" else 85) <= clock.now <= 100
    # A what-if does not spend that time again.
    before = clock.now
    assert solve(universe, asked).status == status and clock.now == before


@pytest.mark.slow
def test_many_short_solves_do_not_add_up_past_the_limit(monkeypatch, clock):
    real = interior_point.run

    def tenth_of_a_second(*given):
        clock.now += 0.1
        return real(*given)

    monkeypatch.setattr(interior_point, "run", tenth_of_a_second)
    solution = solve(random_universe(), case("goals200"))
    assert solution.status == "time_limit" and 3 < clock.now <= 5


@pytest.mark.slow
@pytest.mark.shared_data
@pytest.mark.parametrize("name", ["overruns", "stops_early"])
def test_a_search_that_the_clock_ends_keeps_the_constraints(name):
    folder, asked = SHARED_DATA / "us30", case(name)
    universe = load_universe(
        assets=[folder / "assets.csv", FAULTS / "us30_extra_columns.csv"],
        **{kind: folder / f"{kind}.csv" for kind in ("prices", "dividends", "market")},
    )
    weights, rules = solve(universe, asked).weights, asked.constraints
    assert weights.sum() == pytest.approx(1) and weights.max() <= (rules.max_weight or 1) + 1e-9
    assert (weights > 0).sum() <= (rules.max_assets or 30)
    assert universe.assets["fixed_cost"][weights > 0].sum() <= (rules.fixed_cost_budget or np.inf)


def test_an_optimum_that_entropy_makes_unique_needs_no_second_phase(monkeypatch):
    """Among hundreds of assets, looking for its ties would outlast the time limit."""
    universe = random_universe(assets=110)
    never_binds = {"criterion": "variance", "aspiration": 0.0, "limit": 10.0}
    asked = problem("return", "entropy", never_binds)
    by_cones = solve(universe, asked, "cvxpy")
    monkeypatch.setattr(ties, "break_ties", lambda *_: pytest.fail("It looked for ties."))
    solution = solve(universe, asked)
    assert solution.status == "optimal"
    assert solution.weights.to_numpy() == pytest.approx(by_cones.weights.to_numpy(), abs=1e-4)

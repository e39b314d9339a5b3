"""The papers' cases, with the figures that they print or that were recomputed for them."""

import json

import numpy as np
import pytest

from fuzzyport_core import (
    Problem,
    adopt,
    load_universe,
    solve,
)
from fuzzyport_core.model.examples import EXAMPLES
from fuzzyport_core.model.goal import Levels
from fuzzyport_core.model.method import Method
from tests.support import BUNDLED, ROOT

PAPERS = {
    paper: json.loads((ROOT / "tests" / "cases" / f"{paper}.json").read_text())
    for paper in ("islam", "nath", "jana", "aryanezhad")
}


@pytest.mark.parametrize(
    ("paper", "case"),
    [
        pytest.param(paper, case, id=f"{paper}: {case['name']}")
        for paper, content in PAPERS.items()
        for case in content["cases"]
    ],
)
def test_case(paper, case):
    given = PAPERS[paper]["data"].items()
    data = {key: BUNDLED / paper / v if isinstance(v, str) else v for key, v in given}
    solution = solve(load_universe(**data), Problem.from_dict(case["problem"]))
    assert solution.score == pytest.approx(case["score"], abs=2e-4)
    if "weights" in case:
        expected = dict.fromkeys(solution.weights.index, 0) | case["weights"]
        assert solution.weights.to_dict() == pytest.approx(expected, abs=2e-3)
    if "levels" in case:
        levels = [[goal.aspiration, goal.limit] for goal in solution.goals]
        np.testing.assert_allclose(levels, case["levels"], atol=2e-3)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.folder)
def test_each_example_opens_on_its_papers_first_case(example):
    solution = solve(example.dataset.universe(example.selection), example.problem)
    assert solution.score == pytest.approx(PAPERS[example.folder]["cases"][0]["score"], abs=2e-4)


@pytest.mark.parametrize(
    ("z1", "z2", "printed"),
    [
        (3.447, 0.714, 0.985),
        (3.405, 0.706, 0.939),
        (3.360, 0.697, 0.891),
        (3.322, 0.687, 0.842),
        (3.295, 0.685, 0.820),
        (3.285, 0.667, 0.760),
    ],
)
def test_aryanezhad_table_5_follows_from_its_z_values(z1, z2, printed):
    mu = [Levels(3.4607, 2.5393).satisfaction(z1), Levels(0.7162, 0.54075).satisfaction(z2)]
    # Z2 is printed to 0.001, which is 0.003 of its satisfaction either way.
    score = Method(name="compensatory", tau=0.4).score(mu, [0.75, 0.25])
    assert score == pytest.approx(printed, abs=2e-3)


NATH = EXAMPLES[1]


def test_naths_table_3_and_adopting_its_rows():
    universe = load_universe(example="nath")
    solution = solve(universe, NATH.problem)
    table = np.array(solution.to_dict()["payoff"])
    printed = [
        [3.51, 1.14, 7, 3.18],
        [2.54, 4.06, 5, 2.76],
        [1.57, 0.69, 60, 1.98],
        [1.57, 0.69, 60, 1.98],
    ]
    # The table of assets has each one's shortfall summed over 36 months.
    assert table / [1, 1, 1, 36] == pytest.approx(np.array(printed), abs=0.005)
    for row in solution.payoff:
        adopted = solve(universe, adopt(NATH.problem, solution, row))
        assert [goal.value for goal in adopted.goals] == pytest.approx(row, abs=1e-4)
        assert "payoff" not in adopted.to_dict()

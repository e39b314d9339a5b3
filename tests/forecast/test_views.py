"""Equilibrium returns, and views on top of any forecast."""

import json

import numpy as np
import pytest

from fuzzyport_core import InputError, Problem, Universe, expected_returns, load_universe, solve
from fuzzyport_core.forecast.choice import View
from tests.support import ROOT, market_data, problem, random_universe

FOLDER = ROOT / "tests" / "cases" / "views"
CASES = json.loads((FOLDER / "cases.json").read_bytes())["cases"]


def viewing(*views, name="tempered"):
    written = [{"weights": w, "return": r, "confidence": c} for w, r, c in views]
    return problem("return", "volatility").changed(forecast={"name": name, "views": written})


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_the_published_examples(case):
    universe = load_universe(**{kind: FOLDER / name for kind, name in case["data"].items()})
    asked = problem("return", "variance").changed(forecast=case["forecast"])
    found = expected_returns(universe, asked)
    assert found.to_dict() == pytest.approx(case["expected_returns"], abs=case["tolerance"])
    solution = solve(universe, asked)
    assert solution.goals[0].value == pytest.approx(found @ solution.weights)


@pytest.mark.parametrize("name", ["history", "tempered"])
@pytest.mark.parametrize("confidence", [0, 0.3, 1])
def test_a_lone_view_moves_its_own_figure_by_its_confidence(name, confidence):
    universe = random_universe(risk_free_rate=0.02)
    prior = expected_returns(universe, viewing(name=name))
    moved = expected_returns(universe, viewing(({"A001": 1}, 0.3, confidence), name=name))
    shift = confidence * (0.3 - prior["A001"])
    covariances = universe.returns.cov()["A001"]
    np.testing.assert_allclose(moved - prior, shift * covariances / covariances["A001"], atol=1e-12)
    assert moved["Cash"] == pytest.approx(0.02)


def test_a_view_may_name_groups():
    universe = random_universe()
    found = expected_returns(universe, viewing(({"health": 1, "Energy": -1}, 0.02, 1)))
    by_sector = found.groupby(universe.assets["sector"]).mean()
    assert by_sector["Health"] - by_sector["Energy"] == pytest.approx(0.02)


@pytest.mark.parametrize("name", ["history", "tempered", "equilibrium"])
def test_a_typed_return_stands(name):
    returns, table, _ = market_data()
    table = table.assign(market_weight=np.arange(1, 9), expected_return=[0.123] + [np.nan] * 7)
    universe = Universe.from_returns(returns, assets=table)
    found = expected_returns(universe, viewing(({"A001": 1, "A000": -1}, 0.05, 1), name=name))
    assert found[["A000", "A001"]].tolist() == pytest.approx([0.123, 0.173])
    with pytest.raises(InputError, match="has nothing to move"):
        solve(universe, viewing(({"A000": 1}, 0.05, 0.5), name=name))


@pytest.mark.parametrize(
    ("views", "says"),
    [
        ([({"A01": 1}, 0.1, 0.5)], "In a view: .*A01"),
        ([({"A001": 1}, 8, 0.5)], "Write 0.08 for 8%"),
        ([({"A001": 0}, 0.1, 0.5)], "Give an asset a weight"),
        ([({"A001": 1}, 0.1, 1.5)], "confidence"),
        ([({"A001": 1}, 0.1, 1), ({"A001": 1}, 0.2, 1)], "contradict each other"),
    ],
)
def test_a_mistaken_view_is_explained(views, says):
    with pytest.raises(InputError, match=says):
        solve(random_universe(), viewing(*views).changed(goals=[{"criterion": "variance"}]))


def test_equilibrium_says_what_it_lacks():
    with pytest.raises(InputError, match="needs a market_weight"):
        solve(random_universe(), viewing(name="equilibrium"))


def test_views_are_written_as_they_are_read_and_spoken_plainly():
    asked = viewing(({"MSFT": 1}, 0.08, 0.5), ({"Health Care": 1, "Energy": -1}, 0.02, 0.7))
    assert Problem.from_json(asked.to_json()) == asked
    assert asked.to_dict()["forecast"]["views"][0] == {
        "weights": {"MSFT": 1},
        "return": 0.08,
        "confidence": 0.5,
    }
    assert list(map(View.__str__, asked.forecast.views)) == [
        "MSFT will earn 8% a year",
        "Health Care will beat Energy by 2 points a year",
    ]
    assert "forecast" not in problem("return").to_dict()


def test_what_may_be_a_slip_gets_a_note():
    universe = Universe.from_returns(
        market_data()[0], assets=market_data()[1].assign(market_weight=1)
    )
    notes = solve(universe, viewing(({"A001": 1, "A002": 1}, 0.08, 0.5), name="equilibrium")).notes
    assert "A001 plus A002 will earn 8% a year, the weights add up to 2" in " ".join(notes)
    assert "those above cash" in " ".join(notes)

import pytest
from pydantic import ValidationError

from fuzzyport_core import InputError, Problem
from tests.support import ROOT

RETURN = {"criterion": "return"}


def test_a_format_1_file_opens_whole_and_round_trips():
    problem = Problem.from_json(
        (ROOT / "tests" / "fixtures" / "problem-format-1.json").read_bytes()
    )
    assert problem.goals[2].limit == (0.7, 1.2)
    assert problem.goals[1].criterion.level == 0.9
    assert problem.constraints.bounds[0].max == 0.18
    assert Problem.from_json(problem.to_json()) == problem
    with pytest.raises(ValidationError):
        problem.goals = ()


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ({}, "In goals: This is required"),
        ([], "Write this as an object"),
        ({"goals": []}, "at least one goal"),
        ({"goals": ["return"]}, "In goals 1: Write this as an object"),
        ({"goal": [RETURN]}, "Did you mean 'goals'"),
        ({"goals": [{"criterion": "varience"}]}, "Did you mean 'variance'"),
        ({"goals": [RETURN | {"aspiraton": 1}]}, "Did you mean 'aspiration'"),
        ({"goals": [RETURN | {"level": 0.9}]}, "Unknown return option 'level'"),
        (
            {"goals": [RETURN, {"criterion": "cvar", "level": 95}]},
            "In goals 2 level: .* less than 1",
        ),
        ({"goals": [RETURN | {"aspiration": 0.05, "limit": 0.1}]}, "must be above"),
        ({"goals": [RETURN | {"aspiration": float("nan")}]}, "Give a number"),
        ({"goals": [RETURN | {"limit": 0.1, "tolerance": 0.1}]}, "not both"),
        ({"goals": [RETURN | {"weight": True}]}, "valid number"),
        ({"goals": [RETURN | {"weight": 0}]}, "greater than 0"),
        ({"goals": [RETURN | {"aspiration": [1, 2]}]}, "needs the sense 'about'"),
        ({"goals": [RETURN | {"sense": "about", "aspiration": 1, "limit": [2, 3]}]}, "Widen"),
        ({"goals": [{"criterion": "column", "column": "esg"}]}, "sense max, min or about"),
        ({"goals": [{"criterion": "skewness_approx", "knots": [-1, -2, 0]}]}, "ascending"),
        ({"goals": [RETURN], "method": {"name": "maxmin"}}, "Did you mean 'max_min'"),
        ({"goals": [RETURN], "constraints": {"max_wieght": 1}}, "Did you mean 'max_weight'"),
        ({"goals": [RETURN], "constraints": {"max_weight": 25}}, "less than or equal to 1"),
        ({"goals": [RETURN], "format": 2}, "Upgrade"),
    ],
)
def test_bad_problems_are_refused_with_the_cause(written, message):
    with pytest.raises(InputError, match=message):
        Problem.from_dict(written)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'{"goals": [}', "line 1, column 12"),
        (b'{"goals": 1, "goals": 2}', "twice"),
        (b"\xff\x00\xfe", "JSON"),
    ],
)
def test_bad_json_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        Problem.from_json(content)

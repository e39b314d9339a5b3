"""A frozen value is never written to. What is derived from one lives in a cache beside it."""

import ast

import pytest

from fuzzyport_core.session.edits.data import on, selecting
from fuzzyport_core.session.edits.problems import stating
from fuzzyport_core.session.state.setup import Setup
from tests.support import ROOT

BACK_DOORS = {"__dict__", "__setattr__", "__delattr__"}


def ways_round_frozen(source):
    """The lines that reach into an instance. `vars(cls)` cannot be written to, so it may stay."""
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Attribute(attr=name) if name in BACK_DOORS:
                yield node.lineno
            case ast.Call(func=ast.Name(id="vars")) if ast.unparse(node) != "vars(cls)":
                yield node.lineno


@pytest.mark.parametrize(
    "write", ["vars(a)['b'] = 1", "a.__dict__.update(b=1)", "object.__setattr__(a, 'b', 1)"]
)
def test_each_way_round_is_seen(write):
    assert list(ways_round_frozen(write)) == [1]


def test_no_source_reaches_into_a_value():
    files = [ROOT / "app.py", *ROOT.glob("pages/*.py"), *ROOT.glob("fuzzyport_core/**/*.py")]
    found = [
        f"{path.relative_to(ROOT)}:{line}"
        for path in files
        for line in ways_round_frozen(path.read_text(encoding="utf-8"))
    ]
    assert len(files) > 100 and found == []


def test_solving_leaves_a_setup_as_it_was():
    setup = selecting(Setup.starting(), resample="monthly")
    before = dict(vars(setup))
    solution = setup.solution
    other = stating(setup, setup.problem.with_goal(0, weight=5)).solution
    assert setup.solved_as(other).solution is other
    assert setup.solution is solution and vars(setup) == before


def test_sources_that_give_the_same_data_keep_the_answer():
    setup = selecting(Setup.starting(), resample="monthly").answered_at_once()
    assert on(setup, setup.sources.adding([])).result.known is setup.solution

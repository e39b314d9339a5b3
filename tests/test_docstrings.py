"""`help()` is enough for each public name, and its example runs."""

import doctest
import inspect
import re
from operator import attrgetter

import pytest

import fuzzyport_core
from fuzzyport_core.sources.load import KEYWORDS
from fuzzyport_core.sources.reading.options import ReadOptions

METHODS = {
    "Universe": "from_prices from_returns from_assets",
    "Problem": "from_dict from_json to_dict to_json changed with_goal with_levels",
    "Solution": "to_dict",
    "Session": "start from_json to_json solve keep round restore rename remove accept",
}
UNDOCUMENTED = {"__version__"}
NAMES = [name for name in fuzzyport_core.__all__ if name not in UNDOCUMENTED]
NAMES += [f"{owner}.{name}" for owner, names in METHODS.items() for name in names.split()]
#: The package's docstring explains `progress`, and an error names the answer to a file's doubt.
EXPLAINED_ELSEWHERE = {"self", "progress", "data", *ReadOptions.model_fields, "repeated_list"}


def run(text, names):
    """The names that its examples leave behind."""
    test = doctest.DocTestParser().get_doctest(text, names, "example", None, 0)
    said = []
    result = doctest.DocTestRunner(verbose=False).run(test, out=said.append, clear_globs=False)
    assert result.attempted and not result.failed, "".join(said) or "It has no example."
    return test.globs


@pytest.fixture(scope="module")
def opening():
    return run(fuzzyport_core.__doc__, {})


@pytest.mark.parametrize("name", NAMES)
def test_a_public_name_explains_its_parameters_and_has_an_example_that_runs(name, opening):
    public = attrgetter(name)(fuzzyport_core)
    assert public.__doc__
    prose = public.__doc__.partition(">>>")[0]
    if inspect.isroutine(public):
        wanted = KEYWORDS if name == "load_universe" else inspect.signature(public).parameters
        headed = ", ".join(re.findall(r"(?m)^ *([\w, ]+): ", prose)).split(", ")
        assert set(wanted) - {*headed, *re.findall(r"`(\w+)`", prose)} <= EXPLAINED_ELSEWHERE
    if fuzzyport_core.FuzzyPortError not in getattr(public, "__bases__", ()):
        run(public.__doc__, opening)

"""The LaTeX text, and what it says of the papers."""

import re
import shutil
import subprocess

import pytest

from fuzzyport_core import Universe, formulation, load_universe, preset, solve
from fuzzyport_core.analysis.mathematics.latex import as_document
from fuzzyport_core.analysis.mathematics.programme import mathematics
from fuzzyport_core.constraints.base import Rule
from fuzzyport_core.constraints.max_weight import MaxWeight
from fuzzyport_core.criteria.base import Criterion
from fuzzyport_core.criteria.entropy import Entropy
from fuzzyport_core.model.examples import EXAMPLES
from fuzzyport_core.model.papers import PAPERS, changes_from, paper_behind
from fuzzyport_core.model.presets import PRESETS
from tests.criteria.test_definitions import GOALS
from tests.support import market_data, problem, random_universe

UNIVERSE = random_universe(assets=10, periods=40)
NAMES = [r"}\input{x}", "A$/US$ 5% & #1_^~", "![x](http://x/)", "</math><img src=x>", "é\n\\\\ [a]"]


def hostile_case():
    """Names that mean something in LaTeX, Markdown or HTML, wherever a name can appear."""
    returns, table, _ = market_data(assets=5, periods=40)
    table = table.set_axis(NAMES).assign(
        sector=[*NAMES[:4], NAMES[0]], **{NAMES[1]: table["esg"].values}
    )
    asked = problem(
        "return",
        {"criterion": "column", "column": NAMES[1], "sense": "max"},
        groups=[{"column": "sector", "value": name, "max": 0.6} for name in NAMES[:4]],
    )
    views = [{"weights": {NAMES[3]: 1}, "return": 0.1}]
    universe = Universe.from_returns(returns.set_axis(NAMES, axis=1), assets=table)
    return universe, asked.changed(forecast={"views": views})


def every_shape():
    """A problem that states every criterion, which a loose bound does without a long solve."""
    bounds = [{k: v for k, v in g.items() if k != "sense"} | {"min": -1e3} for g in GOALS]
    goals = (
        {"criterion": "return", "curve": {"name": "exponential"}},
        {"criterion": "variance", "shrinkage": True, "curve": {"name": "s_curve"}},
        {"criterion": "beta", "sense": "about", "aspiration": 1, "tolerance": 1},
    )
    asked = problem(*goals, method="weighted_max_min")
    solution = solve(UNIVERSE, asked)
    floor = {"ratio": 0.1, "variance": "credibilistic"}
    rules = {"bounds": bounds, "min_assets": 2, "min_return_to_variance": floor}
    return mathematics(UNIVERSE, asked.changed(constraints=rules), solution)


def test_names_stay_out_of_the_formulas_and_are_escaped_in_the_text():
    universe, asked = hostile_case()
    stated = mathematics(universe, asked, solve(universe, asked))
    entries = [entry for section in stated.sections for entry in section.entries]
    latex = " ".join(t for e in entries for t in (*e.formulas, *(s.latex for s in e.symbols)))
    assert not re.search(r"input|US|http|img", latex)
    text = formulation(universe, asked)
    assert r"\}\textbackslash{}input\{x\}" in text and r"\input" not in text
    assert r"A\$/US\$ 5\% \& \#1\_\textasciicircum{}\textasciitilde{}" in text


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_document_compiles_and_fits_its_pages(tmp_path):
    cases = [hostile_case(), *((UNIVERSE, preset(name, UNIVERSE)) for name in PAPERS)]
    for stated in [every_shape(), *(mathematics(*case, solve(*case)) for case in cases)]:
        (tmp_path / "text.tex").write_text(as_document(stated), "utf-8")
        command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "text.tex"]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
        assert run.returncode == 0 and "Overfull" not in run.stdout, run.stdout[-1500:]


def test_a_criterion_or_a_rule_without_a_formula_says_so(monkeypatch):
    monkeypatch.setattr(Entropy, "statement", Criterion.statement)
    monkeypatch.setattr(MaxWeight, "statement", Rule.statement)
    text = formulation(UNIVERSE, problem("return", "entropy", max_weight=0.5))
    assert "f_{2} = F(x)" in text and r"x \in \Omega" in text
    assert text.lower().count("no formula is given") == 2


def test_a_preset_is_known_by_its_goals_and_differs_by_its_cap_alone():
    assert set(PAPERS) == set(PRESETS) - {"starter"}
    assert paper_behind(preset("starter", UNIVERSE)) is None
    with_cash = random_universe(assets=10, risk_free_rate=0.02)
    for name in PAPERS:
        asked = preset(name, with_cash)
        assert paper_behind(asked) == name
        *levels, cap = changes_from(name, with_cash, asked)
        assert cap.startswith("The cap of 20% per asset") and len(levels) == (name == "kazemi")
    assert "Kazemi" in formulation(UNIVERSE, preset("kazemi", UNIVERSE))


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda each: each.folder)
def test_a_papers_own_example_changes_nothing(example):
    assert paper_behind(example.problem) == example.preset
    assert not changes_from(example.preset, load_universe(example=example.preset), example.problem)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"goals": [{"criterion": "return"}, {"criterion": "cvar"}]}, "not the paper's"),
        ({"method": {"name": "compensatory"}}, "does not use this method"),
        ({"method": {"levels": "range"}}, "pay-off table"),
        ({"forecast": {"name": "rates"}}, "the forecast 'rates'"),
        ({"constraints": {"max_assets": 3}}, "the greatest number of holdings (3)"),
    ],
)
def test_a_change_to_a_papers_model_is_named(change, said):
    (found,) = changes_from("islam", UNIVERSE, problem("return", "variance").changed(**change))
    assert said in found


def test_weights_depart_from_the_paper_unless_they_are_as_published():
    equal = problem("return", "variance", method="weighted_max_min")
    weighted = equal.with_goal(0, weight=3)
    published = weighted.changed(method=equal.method.changed(as_published=True))
    counts = [len(changes_from("islam", UNIVERSE, each)) for each in (equal, weighted, published)]
    assert counts == [0, 1, 0]

from pathlib import Path

import pytest
import streamlit

from fuzzyport_core import formulation
from fuzzyport_core.analysis.mathematics.latex import as_latex
from fuzzyport_core.model.papers import PAPERS
from fuzzyport_core.model.presets import PRESETS
from tests.analysis.mathematics.test_text import every_shape, hostile_case

pytestmark = [pytest.mark.browser, pytest.mark.slow]
#: Formulas that reach past the column that holds them.
OVERFLOWING = """bases => bases.filter(base => base.getBoundingClientRect().right
    > base.closest("[data-testid=stColumn]").getBoundingClientRect().right + 1).length"""
#: It throws at an error, and gives the text that a reader sees.
TYPESET = """async ([file, latex]) => {
    const katex = Object.values(await import(`/static/js/${file}`)).find(each => each.render);
    const box = document.createElement("div");
    katex.render(latex, box, {displayMode: true, output: "html", strict: "error"});
    return box.textContent.replaceAll("\\u00a0", " ");
}"""


def test_each_papers_mathematics_is_typeset_and_fits(dashboard):
    page = dashboard.page
    for name in ("jana_4", "kazemi", "aryanezhad"):
        dashboard.go("Portfolio")
        dashboard.choose("Model", PRESETS[name].label)
        dashboard.go("Trade-offs")
        tab = page.get_by_role("tab", name="Mathematics")
        if tab.get_attribute("aria-selected") != "true":
            dashboard.click("Mathematics", role="tab")
        page.locator(".katex-display").first.wait_for()
        assert PAPERS[name].equations in dashboard.text
        assert not page.locator(".katex-error").count()
        assert page.locator(".katex-html .base").evaluate_all(OVERFLOWING) == 0
    assert r"\begin{align*}" in dashboard.download("The mathematics (LaTeX)").read_text("utf-8")


def test_katex_sets_the_whole_text_and_keeps_names_as_text(dashboard):
    file = next(Path(streamlit.__file__).parent.glob("static/static/js/katex.*.js")).name
    assert "Ulcer" in dashboard.page.evaluate(TYPESET, [file, as_latex(every_shape())]).title()
    shown = dashboard.page.evaluate(TYPESET, [file, formulation(*hostile_case())])
    assert all(name in shown for name in (r"}\input{x}", "A$/US$ 5% & #1_^~", "<img src=x>"))

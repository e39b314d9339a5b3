"""With no account and no plan, the report is a study."""

import lxml.html
import pytest

from fuzzyport_core import Session, report
from fuzzyport_core.model.examples import EXAMPLES
from fuzzyport_core.session.reporting.study import mathml
from fuzzyport_core.ui.common import text
from tests.analysis.mathematics.test_text import NAMES, every_shape, hostile_case
from tests.households import new_household
from tests.pages import opened
from tests.setups import LIFE
from tests.support import problem, sample_prices


def read(session, name=None):
    return lxml.html.fromstring(report(session, name))


def test_a_study_has_every_round_the_mathematics_and_the_references_and_no_money():
    example = EXAMPLES[-1]
    session, deltas = Session.start(example.problem, example=example.preset), range(70, 100, 5)
    for delta in deltas:
        session.solve(example.problem.changed(constraints={}).with_goal(0, delta=delta / 100))
        session.keep(f"At {delta}")
    page = read(session, "At 80")
    words = page.find(".//main").text_content()
    assert page.findtext(".//h1") == "Portfolio study" and page.find(".//script") is None
    assert not any(word in words for word in ("signature", "100,000", "roposal", "past's averages"))
    blocks = page.get_element_by_id("rounds").findall("section")
    for delta, kept, block in zip(deltas, session.rounds, blocks, strict=True):
        cells, goal = (
            [cell.text for cell in block.findall(".//tbody/tr")[0]],
            kept.solution.goals[0],
        )
        assert block.findtext("h3") == kept.name and f"δ {delta}%" in cells[1]
        assert (cells[2], cells[-1]) == (f"{goal.value:.1%} a year", f"{goal.satisfaction:.1%}")
    figures = {each.text for each in page.iter("mn")}
    assert f"{session.round('At 80').solution.goals[0].aspiration:.7g}" in figures
    assert f"{session.round('At 95').solution.goals[0].aspiration:.7g}" not in figures
    cited = page.get_element_by_id("references").text_content()
    assert "Aryanezhad" in cited and "Torabi" in cited


def test_a_grave_note_is_a_studys_headline():
    beyond = {"criterion": "return", "aspiration": 0.9, "limit": 0.8}
    page = read(Session.start(problem(beyond, "variance"), example="islam"))
    assert "limits" in page.get_element_by_id("headline").text_content()
    assert "The closest portfolio" in page.text_content()
    assert "best compromise" not in page.text_content()


@pytest.mark.slow
def test_an_account_a_sum_or_a_plan_makes_it_a_proposal():
    bare = Session.start(problem("return", "variance"), sample=True, resample="monthly").setup
    words = read(Session(bare)).text_content()
    assert "Portfolio study" in words and "The past's averages" in words
    planned = bare.saying(life=bare.answers.life.changed(saving=LIFE["saving"]))
    for setup in (bare.saying(amount=5000), planned, new_household()):
        page = read(Session(setup))
        assert page.findtext(".//h1") == "Portfolio proposal" and page.find_class("signature")


def hostile_session(tmp_path):
    universe, asked = hostile_case()
    universe.returns.to_csv(tmp_path / "returns.csv")
    universe.assets.to_csv(tmp_path / "assets.csv")
    return Session.start(asked, returns=tmp_path / "returns.csv", assets=tmp_path / "assets.csv")


def test_names_stay_text_in_a_study(tmp_path):
    session = hostile_session(tmp_path)
    session.keep(NAMES[3], NAMES[3])
    page = read(session)
    assert page.find(".//img") is None
    meanings = " ".join(each.text_content() for each in page.find_class("symbols"))
    assert all(name in meanings for name in NAMES[:4])
    assert "<img" not in mathml(r"\text{<img src=x>}")


def test_mathml_knows_every_command_that_is_used():
    entries = [entry for section in every_shape().sections for entry in section.entries]
    for latex in (t for e in entries for t in (*e.formulas, *(s.latex for s in e.symbols))):
        assert "\\" not in mathml(latex), latex


@pytest.mark.slow
def test_names_stay_text_on_the_page(tmp_path):
    app = opened("tradeoffs", hostile_session(tmp_path).setup, **{"trade-off view": "Mathematics"})
    written = " ".join(each.value for each in app.markdown)
    assert all(text.plain(name) in written and name not in written for name in NAMES[:4])
    assert app.latex and not any("input" in each.value for each in app.latex)


def test_a_study_of_a_round_stays_on_the_rounds_own_data(tmp_path):
    prices = sample_prices()[["KO", "PG", "XOM"]]
    prices[:300].to_csv(tmp_path / "old.csv")
    prices[:400].to_csv(tmp_path / "new.csv")
    asked = problem("return", "variance")
    session = Session.start(asked, prices=tmp_path / "old.csv")
    session.keep("Old")
    session.use(Session.start(asked, prices=tmp_path / "new.csv").setup)
    figures = {each.text for each in read(session, "Old").iter("mn")}
    assert "299" in figures and "399" not in figures

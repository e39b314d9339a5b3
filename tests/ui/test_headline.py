"""The gravest note is the headline, and pages advise in their own units."""

import html
import re

import pytest

from fuzzyport_core import Session, report
from fuzzyport_core.session.edits import data
from fuzzyport_core.session.edits.data import living
from fuzzyport_core.session.reporting import glance
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.sources import bundled
from tests import clients
from tests.pages import errors, figures_of, on_page, opened, shown, type_in, words_of
from tests.setups import LIFE, uploading
from tests.support import problem

GAIN = {"criterion": "return", "aspiration": 0.02, "limit": 0.0}
CALM = {"criterion": "volatility", "aspiration": 0.9, "limit": 1.0}


def started(folder, rows, asked=None):
    (folder / "list.csv").write_text(f"Symbol,Quantity,Last Price\n{rows}")
    data = {"sample": True, "resample": "monthly", "holdings": folder / "list.csv"}
    return Session.start(asked or problem(GAIN, CALM), **data, cash=10_000)


def showing(session, page="portfolio"):
    return opened(page, session.setup)


def headline(app):
    return app.header[0].value.replace("\\", "").replace("\u2060", "")


def reports_headline(session):
    found = re.search(r'id="headline"><b>(.*?)</b>', report(session))
    return found and html.unescape(found[1])


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("ZETA,300,200\nYOTA,100,300\n", "90% of your money is left out."),
        ("ZETA,300,\nYOTA,100,\n", "Your positions are left out."),
    ],
)
def test_no_verdict_stands_on_the_cash_alone(tmp_path, rows, said):
    session = started(tmp_path, rows)
    assert min(goal.satisfaction for goal in session.setup.solution.goals) == 1
    app = showing(session)
    for page in ("portfolio", "plan", "export"):
        assert headline(on_page(app, page)) == said and "cover only 10,000" in words_of(app)
        assert not re.search("goals are met|limit is kept|needs selling", words_of(app))
        assert not any(re.search("atisfaction|Lasts|outcome", label) for label in figures_of(app))
    assert said in words_of(on_page(app, "evidence")) and reports_headline(session) == said
    assert not re.search('goals are met|s portfolio is past|id="outcomes"', report(session))


def test_no_review_or_round_judges_the_cash_alone():
    setup = uploading(
        Setup.starting().saying(estimate_missing=False), clients.JOINT, clients.RETIREMENT
    )
    setup = living(data.on(setup, setup.sources.on_example(bundled.asset_classes())), **LIFE)
    session = Session(setup)
    said = glance.money_left_out(Proposal.of(session)).finding
    session.accept_current()
    session.use(uploading(setup, clients.joint_after(12)))
    app = opened()
    app.session_state["session"] = session
    for page in ("data", "rounds"):
        assert said[:20] in words_of(on_page(app, page))
    for words in (report(session), *(words_of(on_page(app, page)) for page in ("data", "plan"))):
        assert not re.search("of outcomes|plan expected|fresh proposal sells|is missed", words)


def test_a_small_part_that_is_left_out_takes_no_headline(tmp_path):
    session = started(tmp_path, "ZETA,10,200\nKO,500,60\n")
    assert headline(showing(session)) == "All your goals are met."
    assert reports_headline(session) is None and "All your goals are met." in report(session)


def test_a_cap_that_stays_broken_is_the_headline(tmp_path):
    asked = problem(GAIN, CALM, max_weight=0.3, no_selling=True)
    session = started(tmp_path, "KO,500,60\n", asked)
    said = "Without selling, the weight of KO stays above the cap."
    app = showing(session)
    assert headline(app) == headline(on_page(app, "export")) == reports_headline(session) == said


def test_a_limit_that_the_orders_break_is_the_headline_above_them(tmp_path):
    floor = {"column": "sector", "value": "Health Care", "min": 0.4}
    session = started(tmp_path, "KO,50,60\n", problem(GAIN, CALM, groups=[floor]))
    app = showing(session)
    assert headline(app) == "All your goals are met."
    type_in(on_page(app, "export"), "Least order", 3000, within="fold Fees, cash and prices")
    assert headline(app).startswith("After these orders the portfolio is")
    assert reports_headline(app.session_state["session"]) == headline(app)


def test_a_level_far_beyond_any_asset_gets_no_advice_to_write_a_fraction():
    far = {"criterion": "return", "aspiration": 1.5, "limit": 0.05}
    session = Session.start(problem(far, CALM), example="asset_classes")
    assert any("write 0.015" in note for note in session.setup.solution.notes)
    words = words_of(showing(session))
    assert "A level of 150.0% for return is far beyond any asset" in words and "0.015" not in words


def test_a_figure_out_of_range_is_refused_in_percent():
    app = type_in(opened(), "Most per asset", 150, within="fold Constraints")
    assert re.search(r"\b100\b", errors(app)) and "max_weight" not in errors(app)


def test_a_chance_out_of_range_gets_no_advice_to_write_a_fraction():
    app = shown(opened("plan"), **{"fold Change the plan": True})
    type_in(app, "How sure it must last", 150, within="fold A sum to reach, and other flows")
    assert "between 0% and 100%" in errors(app) and "0.85" not in errors(app)

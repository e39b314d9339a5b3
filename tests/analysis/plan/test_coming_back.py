import datetime
import os
from dataclasses import replace
from unittest.mock import ANY

import pytest

from fuzzyport_core import Session, backtest, report
from fuzzyport_core.session.edits.data import living
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.session.reporting.review import Review
from fuzzyport_core.session.state.contents import Cover
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.session.state.tested import Tested as Summary
from fuzzyport_core.session.storage import library
from fuzzyport_core.session.storage.autosave import Autosave
from fuzzyport_core.sources.read import File
from tests.setups import answering, uploading
from tests.support import sample_prices

PRICES = sample_prices()[["KO", "MSFT", "XOM", "JNJ"]]


def load(session, name, text):
    """In place of the earlier list or prices, if there is a question."""
    setup = uploading(session.setup, File(name, text.encode()))
    session.use(answering(setup, "It replaces") if setup.sources.assembly.troubles else setup)


@pytest.fixture
def accepted():
    session = Session(Setup.starting())
    load(session, "prices.csv", PRICES[:"2021-12-31"].to_csv())
    load(session, "held.csv", "Symbol,Quantity,Last Price,Value\nKO,1000,50,50000\n")
    session.use(living(session.setup, saving=5000, inflation=0))
    session.accept_current()
    return session


@pytest.mark.parametrize("name", ["prices.csv", "newer.csv"])
def test_newer_prices_show_the_drift_and_what_happened(accepted, name):
    assert Review.of(accepted) is None
    weights = accepted.setup.solution.weights[lambda w: w > 0]
    # A later download is adjusted anew for dividends, so its levels differ.
    load(accepted, name, (0.97 * PRICES if name == "prices.csv" else PRICES).to_csv())
    review = Review.of(Session.from_json(accepted.to_json()))
    worth = (weights * PRICES.iloc[-1] / PRICES.loc["2021-12-31"]).dropna()
    assert review.drift["now"].to_dict() == pytest.approx((worth / worth.sum()).to_dict())
    assert f"returned {worth.sum() - 1:+.1%}".replace("-", "−") in review.findings[1]
    assert "2021-12-31 to 2022-12-28" in review.findings[1] and "within" in review.findings[1]


def test_new_positions_are_set_against_the_plan_for_the_time_that_has_passed(accepted):
    load(
        accepted,
        "held.csv",
        "Symbol,Quantity,Last Price,Value\nKO,500,60,30000\nXOM,300,100,30000\n",
    )
    review = Review.of(accepted, accepted.accepted_on + datetime.timedelta(days=365))
    assert review.drift["now"][lambda w: w > 0].to_dict() == {"KO": 0.5, "XOM": 0.5}
    words = review.findings[-1]
    assert "from 50,000.00" in words and "to 60,000.00" in words and "after 12 months" in words
    middle = float(words.partition("expected ")[2].split()[0].replace(",", ""))
    outlook = accepted.rounds[0].solution.outlook
    growth = outlook.expected - (outlook.ordinary_year[1] - outlook.expected) ** 2 / 2
    assert middle == pytest.approx(50_000 * (1 + growth) + 5000, rel=0.002)


def test_prices_that_lack_a_holding_give_no_made_up_return(accepted):
    largest = accepted.setup.solution.weights.idxmax()
    load(accepted, "prices.csv", PRICES.drop(columns=largest).to_csv())
    assert f"does not follow {largest}" in Review.of(accepted).findings[1]


def test_the_plan_the_names_and_a_backtest_are_saved_and_reported(accepted):
    setup = accepted.setup
    result = backtest(setup.universe, setup.problem, 1500, 500)
    accepted.note_backtest(setup, Summary.of(result, "day", 1500, 500, 0.001, False))
    accepted.cover = Cover(name="Fund", adviser="Us")
    opened = Session.from_json(accepted.to_json())
    assert opened.setup.plan == setup.plan
    for part in ("cover", "accepted_on"):
        assert getattr(opened, part) == getattr(accepted, part)
    earned = f"{result.summary.at['portfolio', 'compound_return']:.1%} a year"
    assert earned in report(opened, opened.accepted)
    opened.solve(opened.setup.problem.with_goal(0, weight=2))
    assert "Would it have worked" not in report(opened)


def test_a_named_session_is_never_dropped_for_its_age():
    session, ids = Session(Setup.starting()), {}
    for name in ("Named", ""):
        session.cover, saver = Cover(name=name), Autosave()
        saver.save(session)
        os.utime(library.root() / saver.id, (0, 0))
        ids[name] = saver.id
    assert Autosave().resume(ids[""]) is None
    assert [(each.id, each.name) for each in library.saved_sessions()] == [(ids["Named"], "Named")]
    assert (library.free_name("named"), library.free_name("Named", ids["Named"])) == (
        "named (2)",
        "Named",
    )
    library.delete("..")
    assert Autosave().resume(ids["Named"]).cover.name == "Named"


def test_an_earlier_round_is_reported_as_its_orders_would_leave_it(accepted):
    load(
        accepted,
        "held.csv",
        "Symbol,Quantity,Last Price,Value\nKO,200,50,10000\nXOM,400,100,40000\n",
    )
    asked = accepted.setup.problem
    accepted.solve(asked.changed(constraints=asked.constraints.changed(keep=["KO"])))
    accepted.accept_current()
    kept = accepted.round(accepted.accepted)
    load(accepted, "prices.csv", PRICES.to_csv())
    load(
        accepted,
        "held.csv",
        "Symbol,Quantity,Last Price,Value\nKO,200,75,15000\nXOM,350,100,35000\n",
    )
    proposal = Proposal.of(accepted, kept.setup)
    now, then = proposal.setup.solution, kept.solution
    assert now.weights.to_dict() == pytest.approx(
        (then.weights * 0.7 / 0.8).to_dict() | {"KO": 0.3}
    )
    assert (now.status, now.gap) == ("local", None)
    assert now.today.goals == tuple(
        replace(goal, satisfaction=ANY) for goal in accepted.setup.solution.today.goals
    )
    placed = proposal.orders.table
    assert placed["weight"].to_dict() == pytest.approx(
        now.weights[placed.index].to_dict(), abs=0.005
    )
    assert placed.at["JNJ", "price"] == pytest.approx(PRICES["JNJ"].iloc[-1])
    accepted.accept_current()
    assert "would have to move" in report(Session.from_json(accepted.to_json()), accepted.accepted)

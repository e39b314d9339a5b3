"""What the investor corrects stays with its account."""

import datetime
from dataclasses import replace

import pytest

from fuzzyport_core import InputError, Session
from fuzzyport_core.account.correction import Correction
from fuzzyport_core.account.typed import TypedLot, as_typed, typed_positions
from fuzzyport_core.session.edits.data import choosing, on
from fuzzyport_core.session.reporting.review import Review
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.sources.read import File
from tests.support import ROOT, sample_prices

JOINT, RETIREMENT = (
    File.at(ROOT / "tests" / "cases" / "household" / name)
    for name in ("joint_lots.csv", "retirement.csv")
)
PRICES = File("prices.csv", sample_prices()[-60:][["AAPL", "MSFT", "KO"]].to_csv().encode())
BOUGHT = datetime.date(2019, 5, 6)


def adding(setup, *files):
    return on(setup, setup.sources.adding(files))


def household():
    return adding(Setup.starting(), PRICES, JOINT, RETIREMENT)


def corrected(setup):
    """The IRA gets a name, other cash and a date for its SPY, and the Roth is locked."""
    read, choices = setup.dataset.account, setup.selection.account
    ira = read.accounts[1]
    rows = [lot for each in ira.positions for lot in as_typed(each)]
    rows[0] = rows[0]._replace(acquired=BOUGHT)
    positions = Correction().holding(typed_positions(rows, ira.positions), ira).positions
    choices = choices.correcting(read, 1, name="Pat's", cash=7_000.0, positions=positions)
    return choosing(setup, choices.of_kind(read, 2, "locked").changed(reserve=900.0))


def accounts(setup):
    found = setup.selection.account.applied_to(setup.dataset.account)
    return {
        name: (each.kind, each.cash, each.positions[0].lots[0].acquired)
        for name, each in zip(found.names, found.accounts, strict=True)
    }


def test_corrections_outlast_a_saved_file_and_a_change_of_other_sources():
    setup = Session.from_json(Session(corrected(household())).to_json()).setup
    kept = {"Pat's": ("sheltered", 7_000, BOUGHT), "Roth IRA …003": ("locked", 500, None)}
    assert accounts(setup).items() > kept.items()
    without = on(setup, setup.sources.removing(JOINT.name))
    assert accounts(without) == kept and without.selection.account.reserve == 900
    assert accounts(adding(without, JOINT)) == accounts(setup)


def test_a_later_list_keeps_names_kinds_and_untraded_lots_and_brings_its_own_cash():
    session = Session(corrected(household()))
    session.accept(session.keep("May").name)
    session.use(choosing(session.setup, session.setup.selection.account.changed(reserve=800.0)))
    assert Review.of(session) is None
    later = replace(RETIREMENT, content=RETIREMENT.content.replace(b"$8,000.00", b"$8,500.00"))
    session.use(adding(session.setup, replace(later, name="june.csv"), JOINT))
    assert list(accounts(session.setup).items())[1:] == [
        ("Pat's", ("sheltered", 8_500, BOUGHT)),
        ("Roth IRA …003", ("locked", 500, None)),
    ]
    assert Review.of(session).has_new_account


def test_a_list_with_other_numbers_takes_over_nothing():
    other = replace(RETIREMENT, content=RETIREMENT.content.replace(b"Z0000000", b"Z0000077"))
    before = corrected(household())
    found = accounts(adding(before, other))
    assert list(found.items())[:3] == list(accounts(before).items())
    assert list(found.items())[3:] == [
        ("Rollover IRA …772", ("sheltered", 8_000, None)),
        ("Roth IRA …773", ("sheltered", 500, None)),
    ]


def test_a_restored_round_leaves_the_corrections():
    session = Session(household())
    session.keep("First")
    session.use(corrected(session.setup))
    session.restore("First")
    assert "Pat's" in accounts(session.setup)


def test_typed_lots():
    apple = household().dataset.account.accounts[0].positions[0]
    first, second, _ = as_typed(apple)
    (fewer,) = typed_positions([first, second._replace(shares=100.0, cost=None)], [apple])
    assert (fewer.shares, fewer.value, fewer.cost) == (300, 93_618, None)
    assert [lot.cost for lot in fewer.lots] == [2_998, None]
    (dearer,) = typed_positions([first, second._replace(price=400.0)], [apple])
    assert (dearer.price, dearer.value) == (400, None)
    with pytest.raises(InputError, match="several prices"):
        typed_positions([TypedLot("KO", 1.0, 50.0), TypedLot("ko", 2.0, 60.0)], ())

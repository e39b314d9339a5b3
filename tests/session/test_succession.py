"""A new file replaces only what it is a later download of, and any other loss is a question."""

import datetime
from dataclasses import replace

import pytest

from fuzzyport_core import InputError, Session
from fuzzyport_core.account.account import Account
from fuzzyport_core.account.household import Household
from fuzzyport_core.account.position import Position
from fuzzyport_core.session.edits.data import choices_of, choosing, on, renaming
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.sources.read import File
from fuzzyport_core.sources.reading.options import Doubt
from fuzzyport_core.sources.succession import Unplaced
from tests.clients import (
    JOINT,
    PRICE_TABLE,
    PRICES,
    RETIREMENT,
    joint_after,
    with_files,
    with_reserve,
)
from tests.setups import answering, uploading

ALL = ["Joint Brokerage", "Rollover IRA …002", "Roth IRA …003"]
#: A cost below zero is a question.
DOUBTFUL = replace(RETIREMENT, content=RETIREMENT.content.replace(b'"$140,000.00"', b"-140000"))


def accounts(setup):
    reopened = Session.from_json(Session(setup).to_json()).setup
    again = on(reopened, replace(reopened.sources, without=("",)))
    found = [{a.name: a.cash for a in s.universe.ledger.accounts} for s in (setup, reopened, again)]
    assert found[0] == found[1] == found[2]
    return found[0]


def trouble(setup):
    (found,) = setup.sources.assembly.troubles.values()
    return found


def listing(name, **shares):
    rows = "".join(f"{symbol},{count},100,{100 * count}\n" for symbol, count in shares.items())
    return File(name, f"Symbol,Quantity,Price,Value\n{rows}Cash,,,500\n".encode())


def series(asset, rows=slice(None), factor=1):
    closes = (factor * PRICE_TABLE[asset][rows]).rename("Close")
    return File("data.csv", closes.to_csv().encode())


def corrected():
    setup = with_reserve(with_files(), 25_000.0)
    return choosing(setup, choices_of(setup).correcting(setup.dataset.account, 1, name="Pat's"))


def answered(setup, name, **options):
    (upload,) = (each for each in setup.sources.files if each.name == name)
    return on(setup, setup.sources.rereading(name, options=upload.options.changed(**options)))


@pytest.mark.parametrize("order", [(JOINT, RETIREMENT), (RETIREMENT, JOINT)])
def test_two_lists_one_after_the_other_are_both_there_with_the_reserve(order):
    setup = with_reserve(uploading(Setup.starting(), PRICES, order[0]), 5000.0)
    setup = uploading(setup, order[1])
    assert sorted(accounts(setup)) == ALL and setup.universe.ledger.reserve == 5000


def test_a_later_list_leaves_typed_accounts_and_the_other_lists():
    savings = Account(name="Savings", cash=900.0, positions=[Position(symbol="EFA", shares=3.0)])
    setup = corrected()
    setup = uploading(on(setup, setup.sources.typing(Household.of(savings))), joint_after(12))
    assert list(accounts(setup)) == [ALL[0], "Pat's", ALL[2], "Savings"]
    assert setup.listed_on > datetime.date.today() and setup.universe.ledger.reserve == 25_000
    assert [each.name for each in setup.sources.files] == [PRICES.name, JOINT.name, RETIREMENT.name]


def test_a_list_that_raises_a_question_replaces_nothing_until_it_is_answered():
    before = corrected()
    waiting = uploading(before, DOUBTFUL)
    assert isinstance(trouble(waiting), Doubt) and waiting.asks_as(before)
    setup = answered(waiting, "retirement (2).csv", bad_lots="unknown")
    assert accounts(setup) == accounts(before) and setup.universe.ledger.reserve == 25_000
    assert setup.dataset.account.accounts[1].positions[0].cost is None


def test_answering_one_lists_question_drops_no_other():
    setup = uploading(uploading(Setup.starting(), PRICES, DOUBTFUL), JOINT)
    assert sorted(accounts(answered(setup, DOUBTFUL.name, bad_lots="unknown"))) == ALL


def test_a_later_list_of_one_account_leaves_the_other_in_its_file():
    lines = RETIREMENT.content.replace(b"$500.00", b"$700.00").splitlines(keepends=True)
    roth = File("roth.csv", b"".join(each for each in lines if b"Rollover" not in each))
    assert accounts(uploading(with_files(), roth)) == dict(
        zip([ALL[0], ALL[2], ALL[1]], (32_000, 700, 8000), strict=True)
    )


def test_an_older_list_is_a_question():
    setup = uploading(uploading(with_files(), joint_after(12)), JOINT)
    assert isinstance(trouble(setup), Unplaced) and setup.listed_on > datetime.date.today()


@pytest.mark.parametrize(("answer", "count"), [("It is another", 2), ("It replaces", 1)])
def test_lists_that_nothing_tells_apart_are_a_question(answer, count):
    first = uploading(Setup.starting(), PRICES, listing("a.csv", KO=10, SPY=5))
    asked = uploading(first, listing("b.csv", KO=40, AGG=9))
    assert asked.asks_as(first) and "does it replace Account (in a.csv)" in str(trouble(asked))
    assert len(accounts(answering(asked, answer))) == count


def test_a_list_that_cannot_be_used_replaces_nothing():
    euros = replace(joint_after(12), content=joint_after(12).content.replace(b"$", "€".encode()))
    setup = uploading(with_files(), euros)
    assert "EUR and USD" in str(trouble(setup)) and list(accounts(setup)) == ALL
    with pytest.raises(InputError, match="EUR and USD"):
        setup.sources.placing("joint_lots (2).csv", [])


def test_a_second_file_of_one_name_does_not_take_over_the_first_ones_asset():
    first = renaming(uploading(Setup.starting(), series("KO")), "data", "Cola")
    asked = uploading(first, series("AGG"))
    assert asked.asks_as(first)
    both = answering(asked, "It is other").dataset.history
    assert (
        list(both) == ["Cola", "data (2)"] and both["Cola"].tolist() == PRICE_TABLE["KO"].tolist()
    )
    later = uploading(on(first, first.sources.removing("data.csv")), series("AGG"))
    assert list(later.dataset.names) == ["data"]


def test_a_later_download_of_a_series_replaces_it_and_keeps_its_name():
    first = renaming(uploading(Setup.starting(), series("KO", slice(60))), "data", "Cola")
    later = uploading(first, series("KO", factor=0.97))
    assert later.dataset.history.shape == (72, 1) and list(later.dataset.names) == ["Cola"]


@pytest.mark.parametrize("fewer", [PRICE_TABLE.drop(columns="PFE"), PRICE_TABLE[6:]])
def test_prices_that_would_lose_an_asset_or_a_day_are_a_question(fewer):
    setup = uploading(with_files(), File(PRICES.name, fewer.to_csv().encode()))
    assert isinstance(trouble(setup), Unplaced) and setup.dataset.history.shape == (72, 12)
    assert answering(setup, "It replaces").dataset.history.shape == fewer.shape


def test_a_file_that_cannot_be_read_leaves_its_namesake_and_gives_way_to_its_mended_form():
    broken = File(PRICES.name, b"Date,Close\n2020-01-13,5\n2020-01-14,oops\n")
    assert uploading(with_files(), broken).dataset.history.shape == (72, 12)
    mended = uploading(uploading(Setup.starting(), broken), PRICES)
    assert [each.file for each in mended.sources.files] == [PRICES]


def test_a_later_list_that_cannot_stand_alone_is_not_counted_beside_the_earlier_one():
    def numbered(*rows):
        header = "Account Number,Symbol,Quantity,Price,Value\n"
        return File("list.csv", (header + "".join(f"Z12345678,{r}\n" for r in rows)).encode())

    first = uploading(Setup.starting(), PRICES, numbered("KO,10,80,800"))
    later = uploading(first, numbered("ZZZZ,10,80,800"))
    assert later.universe.ledger.total == 800 and len(later.dataset.account.accounts) == 1

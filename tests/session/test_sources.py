"""What is in use depends on the sources alone, and outlasts a reload."""

import json
import shutil
from contextlib import suppress
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fuzzyport_core import InputError, Session, load_universe, solve
from fuzzyport_core._storage import data_folder
from fuzzyport_core.account.account import Account
from fuzzyport_core.account.choices import Choices, Decision
from fuzzyport_core.account.household import Household
from fuzzyport_core.account.typed import TypedLot, typed_positions
from fuzzyport_core.session.edits.data import choosing, on, renaming
from fuzzyport_core.session.edits.problems import stating
from fuzzyport_core.session.state.as_of import as_of
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.session.storage.autosave import Autosave
from fuzzyport_core.sources.read import File
from fuzzyport_core.sources.succession import Unplaced
from tests.setups import answering, uploading
from tests.support import FAULTS, ROOT, problem, sample_prices

FIXTURES = ROOT / "tests" / "fixtures"
PRICES = sample_prices()[-40:].rename(columns={"JPM": "BRK-B"})
FILES = {
    name: File(name.partition("#")[0], content.encode())
    for name, content in {
        "three.csv": PRICES[["AAPL", "KO", "BRK-B"]].to_csv(),
        "three.csv#2": PRICES[["AAPL", "KO"]].to_csv(),
        "one.csv": PRICES[["PG"]].to_csv(),
        "clash.csv": (2 * PRICES[["KO"]]).to_csv(),
        "returns.csv": PRICES[["XOM"]].pct_change().dropna().to_csv(),
        "old.csv": sample_prices()[:9][["GE"]].to_csv(),
        "broken.csv": "Date,Close\n2020-01-13,5\n2020-01-14,oops\n",
        "doubt.csv": "Date,MRK\n01/02/2022,5\n01/03/2022,6\n01/04/2022,7\n",
        "sectors.csv": "asset,sector\nAAPL,Tech\nBRK.B,Finance\nTSLA,Cars\n",
        "first.csv": "Symbol,Qty,Price,Value\nAAPL,10,125,1250\nBRK.B,5,130,650\nCash,,,100\n",
        "second.csv": "Symbol,Qty,Price,Value\nKO,20,60,1200\nVTI,1,200,200\n",
        "second.csv#2": "Symbol,Qty,Price,Value\nKO,5,60,300\n",
    }.items()
}


def upload(session, *names, answer=None):
    session.use(uploading(session.setup, *(FILES[name] for name in names)))
    if answer:
        session.use(answering(session.setup, answer))
    return session


def in_place_of_the_first(session):
    session.use(on(session.setup, session.setup.sources.removing("first.csv")))
    return upload(session, "second.csv")


def reloaded(session):
    saver = Autosave()
    saver.save(session)
    return Autosave().resume(saver.id)


def fresh(*names):
    return upload(Session(Setup.starting()), *names)


def shares(session):
    return {each.symbol: each.shares for each in session.setup.dataset.account.positions}


def test_what_was_said_of_a_removed_account_does_not_pass_to_the_next():
    session = fresh("three.csv", "first.csv")
    session.use(
        stating(choosing(session.setup, Choices(cash=999)), problem("return", keep=["AAPL"]))
    )
    session = in_place_of_the_first(reloaded(session))
    assert shares(session) == {"KO": 20, "VTI": 1} and session.setup.universe.ledger.cash == 0
    assert [each.file.name for each in session.setup.sources.files] == ["three.csv", "second.csv"]
    assert session.setup.problem.constraints.keep == ()


def test_a_list_is_added_as_another_account_when_asked():
    session = upload(
        reloaded(fresh("first.csv", "second.csv")), "second.csv#2", answer="It is another"
    )
    assert shares(session) == {"AAPL": 10, "BRK.B": 5, "KO": 25, "VTI": 1}


def test_a_price_file_joins_the_data_after_a_reload_and_the_cap_stays():
    session = fresh("three.csv")
    session.solve(problem("return", max_weight=0.45))
    setup = upload(reloaded(session), "one.csv").setup
    assert list(setup.universe.names) == ["AAPL", "KO", "BRK-B", "PG"]
    assert setup.problem.constraints.max_weight == 0.45


def test_a_dotted_ticker_and_a_spare_row_block_nothing():
    setup = fresh("sectors.csv", "first.csv", "three.csv").setup
    assert not setup.sources.assembly.troubles and not setup.universe.ledger.outside
    assert setup.universe.assets.at["BRK-B", "sector"] == "Finance"
    assert any("TSLA" in note for note in setup.universe.notes)


@pytest.mark.parametrize("bad", ["clash.csv", "returns.csv", "old.csv", "broken.csv", "doubt.csv"])
def test_one_files_problem_blocks_no_other(bad):
    setup = fresh("three.csv", bad, "one.csv", "first.csv").setup
    assert [each.file.name for each in setup.sources.assembly.troubles] == [bad]
    assert len(setup.universe.names) == 4 and setup.universe.ledger.total == 2000


def test_a_file_that_is_not_used_changes_no_answer():
    session = fresh("three.csv")
    before = session.setup.solution
    assert upload(session, "broken.csv").setup.solution is before


def test_a_renamed_asset_keeps_its_position_its_rules_and_its_row():
    session = fresh("three.csv", "sectors.csv", "first.csv")
    before = session.solve(problem("return", "variance", keep=["AAPL"]))
    session.use(renaming(session.setup, "AAPL", "Orchard"))
    setup = upload(reloaded(session), "second.csv").setup
    assert session.setup.solution.weights["Orchard"] == before.weights["AAPL"]
    assert setup.universe.assets.loc["Orchard", ["sector", "shares"]].tolist() == ["Tech", 10]
    with pytest.raises(InputError, match="no other asset"):
        renaming(setup, "KO", "Orchard")


def test_a_typed_account_joins_a_list_and_gives_way_only_when_told():
    session = fresh("three.csv", "first.csv")
    typed = Account.of(typed_positions([TypedLot("KO", 3.0), TypedLot("", None)], ()), 50.0)
    session.use(on(session.setup, session.setup.sources.typing(Household.of(typed))))
    assert reloaded(upload(session, "one.csv")).setup.universe.ledger.total == pytest.approx(
        2050 + 3 * PRICES["KO"].iloc[-1]
    )
    assert shares(upload(session, "second.csv")) == {"AAPL": 10, "BRK.B": 5, "KO": 3}
    session.use(answering(session.setup, "It replaces"))
    assert shares(session) == {"AAPL": 10, "BRK.B": 5, "KO": 20, "VTI": 1}
    with pytest.raises(InputError, match="Row 1 needs"):
        typed_positions([TypedLot("KO", None, 5.0)], ())


def test_an_old_rounds_orders_start_from_the_account_as_it_is_now():
    session = fresh("three.csv", "first.csv")
    kept = session.keep().setup
    setup = as_of(kept, in_place_of_the_first(session).setup)
    table = session.order_sheet.orders(setup.universe, setup.problem, setup.solution, None).table
    assert setup.solution.weights.equals(kept.solution.weights)
    assert set(table.index[table["shares"] < 0]) <= {"KO"} and table["shares_after"].min() >= 0


def step(session, move, name):
    setup, sources = session.setup, session.setup.sources
    file = FILES[name].name
    listed = next((each for each in sources.files if each.file.name == file), None)
    trouble = sources.assembly.troubles.get(listed)
    if move == "add":
        upload(session, name)
    elif move == "answer" and isinstance(trouble, Unplaced):
        with suppress(InputError):
            session.use(on(setup, sources.placing(listed.name, [*trouble.answers.values()][-1])))
    elif move == "remove":
        session.use(on(setup, sources.removing(file)))
    elif move == "reread" and listed:
        options = listed.options.changed(date_order="dmy")
        session.use(on(setup, sources.rereading(listed.name, options=options)))
    elif move == "rename" and "KO" in setup.dataset.names and "Cola" not in setup.dataset.names:
        session.use(renaming(setup, "KO", "Cola"))
    elif move == "decide":
        session.use(
            choosing(setup, Choices(cash=5).deciding(Decision(symbol="VTI", treatment="sell")))
        )


@cache
def one_file():
    return fresh("one.csv").setup


moves = st.sampled_from(["add", "add", "add", "answer", "remove", "reread", "rename", "decide"])


@pytest.mark.slow
@settings(max_examples=40)
@given(st.lists(st.tuples(moves, st.sampled_from(list(FILES))), min_size=2, max_size=7))
def test_any_steps_give_the_same_data_with_or_without_reloads(steps):
    straight, interrupted = Session(one_file()), Session(one_file())
    for each in steps:
        interrupted = Session.from_json(interrupted.to_json())
        step(straight, *each)
        step(interrupted, *each)
    assert interrupted.to_json() == straight.to_json()


def assert_whole(session):
    ledger = session.setup.universe.ledger
    assert shares(session) == {"ALFA": 50, "BRVO": 60, "ZULU": 7, "CHLY": 100}
    assert (ledger.cash, ledger.outside, ledger.to_allocate) == (2500, {"ZULU": 210}, 12_500)
    assert [each.name for each in session.rounds] == ["Plain", "Least trading"]
    assert [(e.asset, e.column, e.value) for e in session.order_sheet.edits] == [
        ("CHLY", "lot_size", 10)
    ]
    for kept in session.rounds:
        again = solve(kept.setup.universe, kept.problem).weights
        assert again.to_dict() == pytest.approx(kept.solution.weights.to_dict(), abs=1e-5)
        assert kept.solution.today.weights["ALFA"] == 0.4


def test_a_session_of_format_1_opens_with_its_holdings():
    session = Session.from_json((FIXTURES / "session-format-1-holdings.json").read_bytes())
    assert_whole(session)
    assert_whole(Session.from_json(session.to_json()))
    more = File("more.csv", (FAULTS / "prices_wkn.csv").read_bytes())
    session.use(
        uploading(on(session.setup, session.setup.sources.typing(None)), more, FILES["second.csv"])
    )
    assert len(session.setup.universe.names) == 6 and shares(session) == {"KO": 20, "VTI": 1}
    assert "current_weight" not in session.setup.universe.assets


def test_an_autosave_of_format_1_opens_with_its_holdings():
    shutil.copytree(
        FIXTURES / "autosave-format-1",
        data_folder() / "sessions" / ("a" * 32),
        copy_function=shutil.copyfile,
    )
    saver = Autosave()
    session = saver.resume("a" * 32)
    assert_whole(session)
    session.accept("Plain")
    saver.save(session)
    assert_whole(Autosave().resume("a" * 32))


def test_the_format_2_file_opens_whole():
    content = (FIXTURES / "session-format-2.json").read_bytes()
    session = Session.from_json(content)
    sources, ledger = session.setup.sources, session.setup.universe.ledger
    assert [each.file.name for each in sources.files] == [
        "prices.csv",
        "broken.csv",
        "cash_row.csv",
    ]
    assert [each.file.name for each in sources.assembly.troubles] == ["broken.csv"]
    assert list(sources.assembly.dataset.names) == ["ALFA", "Bravo", "CHLY"]
    assert (ledger.to_allocate, session.order_sheet.fractional) == (10_500, True)
    stored = json.loads(content)["rounds"][0]["result"]
    assert session.rounds[0].solution.weights.to_dict() == stored["weights"]
    assert session.rounds[0].problem.constraints.keep == ("ALFA",)


def test_accounts_in_two_currencies_are_not_added_up():
    with pytest.raises(InputError, match="EUR and USD"):
        load_universe(
            sample=True, holdings=[FAULTS / "cash_row.csv", FAULTS / "isin_second_column.csv"]
        )


def test_restoring_a_round_does_not_bring_back_a_replaced_account():
    session = fresh("three.csv", "first.csv")
    session.solve(problem("return", max_weight=0.45))
    session.keep("Last year")
    in_place_of_the_first(session).solve(problem("variance"))
    session.restore("Last year")
    assert (
        shares(session) == {"KO": 20, "VTI": 1}
        and session.setup.problem.constraints.max_weight == 0.45
    )


def test_typed_cash_outlasts_another_account_and_no_list_counts_twice():
    session = fresh("three.csv", "second.csv")
    session.use(choosing(session.setup, Choices(cash=2000)))
    assert upload(session, "first.csv").setup.universe.ledger.cash == 2100
    with pytest.raises(InputError, match="given twice"):
        load_universe(sample=True, holdings=[FAULTS / "cash_row.csv"] * 2)

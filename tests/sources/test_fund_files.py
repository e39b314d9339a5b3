"""An issuer's file is set against its fund, and never becomes an account."""

import json
from dataclasses import replace

import pytest

from fuzzyport_core import InputError, Session, load_universe
from fuzzyport_core.market.holdings import FundHoldings
from fuzzyport_core.session.edits import data
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.session.storage.autosave import Autosave
from fuzzyport_core.sources import bundled
from fuzzyport_core.sources.read import File
from fuzzyport_core.sources.sources import Sources
from tests.setups import uploading
from tests.support import SHARED_DATA


def issuers(ticker="KO", first=60):
    told = f"Fund Ticker:,{ticker}\n" if ticker else ""
    return (
        f"{told}Fund Holdings as of,2025-11-28\n\n"
        "Ticker,Name,Sector,Asset Class,Market Value,Weight (%),Shares,Price\n"
        f"ALFA,Alfa Inc,Energy,Equity,{first}000000,{first},{first}0000,100\n"
        "BETA,Beta Inc,Utilities,Equity,30000000,30,300000,100\n"
        "GAMA,Gama Inc,Utilities,Equity,10000000,10,100000,100\n"
    )


def test_a_file_is_for_the_fund_that_is_given_or_else_the_one_that_it_tells(tmp_path, command):
    (path := tmp_path / "holdings.csv").write_text(issuers())
    given = load_universe(sample=True, fund_holdings={"pg": path})
    assert list(given.funds) == ["PG"]
    assert given.funds["PG"][0].sectors == pytest.approx({"Energy": 0.6, "Utilities": 0.4})
    for keyword in ("holdings", "assets"):
        told = load_universe(sample=True, **{keyword: path})
        assert list(told.funds) == ["KO"] and told.ledger is None
    found = json.loads(command("inspect", path, "--format", "json")[1])
    assert found["fund"]["symbol"] == "KO" and "account" not in found


def test_a_position_with_no_history_is_known_by_its_isin(tmp_path):
    (path := tmp_path / "fund.csv").write_text(issuers(None))
    (held := tmp_path / "list.csv").write_text(
        "Symbol,ISIN,Qty,Price,Value\nWRLD,IE00BK5BQT80,2,50,100\nKO,,1,63,63\n"
    )
    universe = load_universe(sample=True, holdings=held, fund_holdings=[f"IE00BK5BQT80={path}"])
    assert list(universe.funds) == ["WRLD"]


@pytest.mark.parametrize(
    ("content", "error"),
    [
        (issuers("ZZZ"), "neither an asset nor a position"),
        (issuers(None), "does not say which fund"),
        (issuers(first=20), "add up to 60.0%"),
    ],
    ids=["unknown", "untold", "short"],
)
def test_a_file_that_cannot_be_used_says_why_and_loses_nothing(content, error):
    good, bad = File("good.csv", issuers().encode()), File("holdings.csv", content.encode())
    setup = uploading(Setup.starting(), bad, good)
    (trouble,) = setup.sources.assembly.troubles.values()
    assert error in str(trouble) and len(setup.sources.files) == 2
    assert list(setup.universe.funds) == ["KO"] and setup.dataset.account is None


def test_files_come_before_what_was_fetched_and_outlast_a_new_name_and_a_reload():
    fetched = FundHoldings(source="Yahoo", expense_ratio=0.001)
    base = replace(bundled.sample(), example=None, funds={"KO": (fetched,)})
    files = File("holdings.csv", issuers().encode()), File("a.csv", b"asset,beta\nKO,1\nPG,1\n")
    setup = uploading(data.on(Setup.starting(), Sources(base)), *files)
    saver = Autosave()
    saver.save(Session(data.renaming(setup, "KO", "Cola")))
    resumed = Autosave().resume(saver.id).setup
    for funds in (resumed.universe.funds, resumed.sources.dataset().funds):
        assert list(funds) == ["Cola"]
        assert [each.source for each in funds["Cola"]] == [
            "the issuer's file of 2025-11-28",
            "Yahoo",
        ]


def test_a_pair_without_its_symbol_is_refused():
    with pytest.raises(InputError, match="SYMBOL=FILE"):
        load_universe(sample=True, fund_holdings=["holdings.csv"])


@pytest.mark.shared_data
def test_real_issuers_files_given_as_holdings(tmp_path):
    (table := tmp_path / "assets.csv").write_text("asset,beta\nIVV,1\nIWM,1\nQQQ,1\nSPY,1\n")
    universe = load_universe(assets=table, holdings=sorted((SHARED_DATA / "funds").iterdir()))
    assert sorted(universe.funds) == list(universe.names) and universe.ledger is None


@pytest.mark.parametrize(
    ("file", "fund", "doubted"),
    [
        ("qqq_holdings.csv", "EUNL", True),
        ("WRLD_holdings.csv", "EUNL", True),
        ("EUNL_holdings.csv", "EUNL", False),
        ("IWDA_holdings.csv", "EUNL", False),
        ("holdings.csv", "WRLD", False),
    ],
)
def test_a_file_that_is_named_for_another_fund_gets_a_caution(tmp_path, file, fund, doubted):
    (table := tmp_path / "assets.csv").write_text("asset,beta\nEUNL,1\nWRLD,1\n")
    (path := tmp_path / file).write_text(issuers(None))
    universe = load_universe(assets=table, fund_holdings={fund: path})
    assert any(f"is counted as what {fund} holds" in note for note in universe.notes) == doubted

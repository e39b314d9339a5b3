"""A broker's list alone is enough: positions with no history follow their mix."""

import json
import re

import numpy as np
import pandas as pd
import pytest

from fuzzyport_core import Session, load_universe, orders, report, solve
from fuzzyport_core.account.choices import Decision
from fuzzyport_core.account.position import ISIN
from fuzzyport_core.analysis.plan.bad_times import worst_stretches
from fuzzyport_core.analysis.plan.crash_years import crash_years
from fuzzyport_core.market.class_history import class_returns
from fuzzyport_core.market.dataset import Edit
from fuzzyport_core.notes import estimates
from fuzzyport_core.session.edits import data
from fuzzyport_core.session.reporting.changes import change_table
from fuzzyport_core.session.reporting.order_tables import trades_table
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.session.state.rounds import changes
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.sources.read import File
from tests import clients
from tests.pages import labelled, on_page, opened, words_of
from tests.setups import uploading
from tests.support import ROOT, problem

SAVER = ROOT / "tests" / "cases" / "saver" / "positions.csv"
EUROPEAN = ROOT / "tests" / "cases" / "european" / "depot.csv"
CLASSES = class_returns()


def regressed(returns, *factors):
    """The slopes, and what is left over."""
    known = np.column_stack([np.ones(len(returns)), *factors])
    slopes = np.linalg.lstsq(known, returns, rcond=None)[0]
    return slopes[1:], returns - known @ slopes


def written(folder, prices):
    prices.to_csv(path := folder / "prices.csv")
    return path


def test_with_no_prices_the_holdings_follow_the_classes_under_their_own_symbols():
    universe = load_universe(holdings=SAVER, estimate_missing=True)
    returns, ledger = universe.returns, universe.ledger
    assert set(universe.names) == {"VTI", "VXUS", "QQQ", "CAT", "BND", "FXAIX", "FDEWX"}
    assert (ledger.to_allocate, ledger.outside) == (340_300, {})
    assert returns["VTI"].tolist() == pytest.approx(CLASSES["Stocks"].tolist())
    shorter = 0.75 * CLASSES["Treasuries"] + 0.25 * CLASSES["Bills"]
    assert returns["BND"].tolist() == pytest.approx(shorter.tolist())
    slopes, own = regressed(
        returns[["CAT", "QQQ", "FDEWX"]], CLASSES["Stocks"], CLASSES["Treasuries"]
    )
    assert slopes[0] == pytest.approx([1, 1, 0.9], abs=0.03)
    assert own.std().tolist() == pytest.approx([0.25, 0.12, 0], abs=0.005)
    assert abs(own["CAT"].corr(own["QQQ"])) < 0.02
    assert any(note.is_a(estimates.estimated) for note in universe.facts)


@pytest.mark.parametrize("resample", [None, "monthly"])
def test_they_follow_the_historys_own_broad_funds_if_it_has_them(tmp_path, resample):
    prices = written(tmp_path, clients.PRICE_TABLE)
    plain = load_universe(prices=prices, holdings=SAVER, resample=resample)
    universe = load_universe(
        prices=prices, holdings=SAVER, resample=resample, estimate_missing=True
    )
    returns = universe.returns
    pd.testing.assert_frame_equal(returns[plain.names], plain.returns)
    assert returns["FXAIX"].tolist() == pytest.approx(returns["SPY"].tolist())
    assert returns["BND"].tolist() == pytest.approx(returns["AGG"].tolist())
    slopes, own = regressed(returns["CAT"], returns["SPY"])
    assert (slopes[0], own.std() * 12**0.5) == pytest.approx((1, 0.25), abs=0.005)
    assert universe.assets["last_price"]["CAT"] == 875


def test_without_broad_funds_a_history_lends_its_exposures_and_own_risks(tmp_path):
    stocks = clients.PRICE_TABLE[["AAPL", "KO", "SPY"]]
    universe = load_universe(
        prices=written(tmp_path, stocks), holdings=SAVER, estimate_missing=True
    )
    monthly = stocks.pct_change().dropna()
    betas, own = regressed(monthly[["AAPL", "KO"]], monthly["SPY"])
    slopes, left = regressed(universe.returns[["AAPL", "KO"]], CLASSES["Stocks"], CLASSES["Bills"])
    assert len(universe.returns) == len(CLASSES) and slopes[0] == pytest.approx(betas[0], abs=0.01)
    assert left.cov().to_numpy() == pytest.approx(12 * own.cov().to_numpy(), abs=1e-3)
    assert universe.assets["last_price"]["KO"] == stocks["KO"].iloc[-1]


def test_more_stocks_than_years_each_get_their_usual_risk(tmp_path):
    rows = "".join(f"S{k:03},Company {k} Inc,10,50,500\n" for k in range(150))
    (path := tmp_path / "list.csv").write_text(f"Symbol,Description,Quantity,Price,Value\n{rows}")
    returns = load_universe(holdings=path, estimate_missing=True).returns
    slopes, own = regressed(returns.filter(regex=r"S\d"), CLASSES["Stocks"])
    assert slopes[0] == pytest.approx(1, abs=0.05) and own.std().tolist() == pytest.approx(
        [0.25] * 150, abs=0.01
    )
    assert {"Stocks", "Treasuries"} < set(returns)


@pytest.mark.parametrize("path", [SAVER, EUROPEAN])
def test_the_orders_are_in_the_lists_own_symbols_and_prices(command, tmp_path, path):
    asked = problem("return", {"criterion": "bad_year", "aspiration": 0.1, "limit": 0.14})
    (file := tmp_path / "problem.json").write_text(
        asked.changed(forecast={"name": "rates"}).to_json()
    )
    listed = json.loads(command("inspect", path, "--format", "json")[1])["account"]
    code, out, _ = command(
        "orders", file, "--holdings", path, "--estimate-missing", "--format", "json"
    )
    placed, prices = (
        json.loads(out),
        {p["symbol"]: p["value"] / p["shares"] for p in listed["positions"]},
    )
    assert code == 0 and placed["orders"] and not placed["outside"]
    assert placed["prices"] == pytest.approx(prices, rel=1e-5)
    spent = sum(count * prices[symbol] for symbol, count in placed["orders"].items())
    assert placed["cash_left"] == pytest.approx(listed["cash"] - spent, abs=1)
    assert any("estimates" in note for note in placed["notes"])


def test_the_pages_estimate_where_most_would_be_left_out_and_buy_nothing_of_the_sample():
    setup = uploading(Setup.starting(), SAVER)
    assert setup.selection.estimate_missing and setup.dataset.example == "asset_classes"
    assert setup.saying(estimate_missing=False).universe.ledger.mostly_outside
    assert not uploading(Setup.starting(), clients.PRICES, clients.JOINT).selection.estimate_missing
    again = Session.from_json(Session(setup).to_json()).setup
    pd.testing.assert_frame_equal(again.universe.returns, setup.universe.returns)


def test_what_the_investor_says_of_an_estimated_position_counts():
    setup = uploading(Setup.starting(), SAVER)
    edited = data.editing(setup, [Edit(asset="FDEWX", column="stock_share", value=0.5)])
    assert regressed(edited.universe.returns["FDEWX"], CLASSES["Stocks"], CLASSES["Treasuries"])[0][
        0
    ] == pytest.approx(0.5, abs=0.01)
    choices = data.choices_of(setup).deciding(Decision(symbol="CAT", treatment="leave"))
    assert data.choosing(setup, choices).universe.ledger.outside == {"CAT": 43_750}
    reserved = data.choosing(setup, data.choices_of(setup).changed(reserve=30_000.0))
    assert reserved.universe.ledger.to_allocate == 310_300


def test_a_made_up_history_raises_no_alarm_about_splits(tmp_path):
    wild = clients.PRICE_TABLE[["KO", "SPY"]].assign(WILD=clients.PRICE_TABLE["NVDA"] ** 3)
    universe = load_universe(prices=written(tmp_path, wild), holdings=SAVER, estimate_missing=True)
    assert universe.returns["WILD"].min() < -0.9
    assert not [note for note in universe.notes if re.search(r"at 19\d\d", note)]


@pytest.mark.parametrize(("price", "matched"), [(1.0, True), (1.1, False)])
def test_a_name_without_its_legal_form_is_the_asset_if_the_price_agrees(tmp_path, price, matched):
    (table := tmp_path / "assets.csv").write_text("asset,name\nMSFT,Microsoft\n")
    quoted = price * clients.PRICE_TABLE["MSFT"].iloc[-1]
    (held := tmp_path / "list.csv").write_text(
        f"Name,ISIN,Quantity,Price,Value\nMICROSOFT CORP,US5949181045,1,{quoted:.2f},{quoted:.2f}\n"
    )
    prices = written(tmp_path, clients.PRICE_TABLE)
    (entry,) = load_universe(prices=prices, assets=table, holdings=held).ledger.entries
    assert (entry.asset == "MSFT") == matched


def test_a_position_of_no_known_kind_is_named_and_can_be_given_its_class(tmp_path):
    (held := tmp_path / "list.csv").write_text("Symbol,Quantity,Price,Value\nZZZZ,10,50,500\n")
    guessed = load_universe(holdings=held, estimate_missing=True)
    assert any(note.is_a(estimates.taken_for_stocks) for note in guessed.facts)
    (table := tmp_path / "assets.csv").write_text("asset,asset_class\nZZZZ,bond\n")
    told = load_universe(holdings=held, assets=table, estimate_missing=True)
    assert told.returns["ZZZZ"].tolist() == pytest.approx(CLASSES["Treasuries"].tolist())
    assert not any(note.is_a(estimates.taken_for_stocks) for note in told.facts)


@pytest.mark.slow
def test_every_headline_and_the_reports_first_page_say_that_it_is_an_estimate():
    app = opened(setup=uploading(Setup.starting(), EUROPEAN))
    said = "These figures are estimates, for want of prices for 5 positions."
    assert all(said in words_of(on_page(app, page)) for page in ("portfolio", "plan", "export"))
    assert said in report(app.session_state["session"]).partition("<h2>The orders")[0]


def test_on_the_pages_an_asset_table_describes_the_estimated_positions():
    table = File("assets.csv", b"asset,sector,stock_share\nCAT,Industrials,\nFDEWX,,70%\n")
    setup = uploading(Setup.starting(), SAVER, table)
    today = setup.solution.today.exposure
    assert today.sector["Industrials"] > 0.129 and not setup.universe.ledger.outside
    assert today.mix["stocks"] == pytest.approx((311_350 - 0.3 * 58_000) / 340_300)


def listing(folder, *symbols):
    rows = "".join(f"{symbol},100,50,5000\n" for symbol in symbols)
    (path := folder / "list.csv").write_text(f"Symbol,Quantity,Price,Value\n{rows}")
    return path


def only(universe, asset):
    return (universe.names == asset).astype(float)


def test_the_bad_times_take_real_years_or_the_mix_and_never_the_noise(tmp_path):
    days = pd.date_range("2019-12-31", "2023-12-31", freq="ME")
    steps = np.random.default_rng(3).normal(0, 0.05, (len(days), 2))
    prices = pd.DataFrame(50 * np.exp(steps.cumsum(axis=0)), days, ["KO", "PG"])
    universe = load_universe(
        prices=written(tmp_path, prices),
        holdings=listing(tmp_path, "KO", "CAT", "VTI"),
        estimate_missing=True,
    )
    early, late = crash_years(universe, only(universe, "KO"))
    assert early.estimated and not late.estimated
    assert late.change == pytest.approx(prices["KO"]["2022-12-31"] / prices["KO"]["2021-12-31"] - 1)
    portfolios = {asset: only(universe, asset) for asset in ("CAT", "VTI")}
    for stretch in worst_stretches(universe, portfolios):
        real = (1 + CLASSES["Stocks"][stretch.first : stretch.last]).prod() - 1
        assert [fall.change for fall in stretch.replays.values()] == pytest.approx(
            [real, real], abs=0.02
        )


def test_beside_broad_funds_a_stock_with_no_history_falls_as_they_did(tmp_path):
    prices = written(tmp_path, clients.PRICE_TABLE)
    universe = load_universe(prices=prices, holdings=SAVER, estimate_missing=True)
    portfolios = {asset: only(universe, asset) for asset in ("CAT", "SPY")}
    for stretch in worst_stretches(universe, portfolios):
        assert stretch.replays["CAT"].change == pytest.approx(stretch.replays["SPY"].change)


def test_evidence_is_not_drawn_from_made_up_prices():
    app = opened("evidence", uploading(Setup.starting(), SAVER))
    assert "Evidence needs real prices" in words_of(app) and not app.tabs


def test_a_long_bond_fund_swings_more_than_a_short_one(tmp_path):
    holdings = listing(tmp_path, "SHY", "BND", "TLT")
    swings = load_universe(holdings=holdings, estimate_missing=True).returns.std()
    assert 1.5 * swings["SHY"] < swings["BND"] < swings["TLT"] / 1.5


def test_a_list_of_stock_funds_gets_an_amount_to_put_into_bonds(tmp_path):
    universe = load_universe(holdings=listing(tmp_path, "VTI", "QQQ"), estimate_missing=True)
    asked = problem("return", {"criterion": "bad_year", "aspiration": 0.1, "limit": 0.14})
    solution = solve(universe, asked)
    placed = orders(universe, asked, solution)
    wanted = 10_000 * solution.weights["Treasuries"]
    assert placed.table["shares"]["Treasuries"] == pytest.approx(wanted, abs=100) and wanted > 1000
    assert any("which you choose" in note for note in placed.notes)


def test_a_security_that_is_listed_by_its_isin_is_shown_by_its_name():
    proposal = Proposal.of(Session(uploading(Setup.starting(), EUROPEAN)))
    placed = proposal.orders
    assert not change_table(proposal)["Change"].str.contains(ISIN).any()
    traded = trades_table(placed, placed.accounts[0])["Asset"]
    assert len(traded) and traded.str.fullmatch(rf".+ \({ISIN.pattern}\)").all()


def test_portfolio_names_the_change_once_the_estimates_are_switched_off():
    app = on_page(opened(setup=uploading(Setup.starting(), SAVER)), "data")
    labelled(app.toggle, "no price history").set_value(False).run()
    assert "the estimates for positions with no history" in words_of(on_page(app, "portfolio"))


def test_a_change_of_currency_is_named():
    before = uploading(Setup.starting(), SAVER)
    assert "Data: the currency" in changes(before, data.selecting(before, currency="USD"))

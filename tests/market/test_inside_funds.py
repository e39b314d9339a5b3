"""What is inside each asset, from the best evidence."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fuzzyport_core import Universe, load_universe, solve
from fuzzyport_core.market.holdings import FundHoldings
from fuzzyport_core.market.inside.companies import Companies
from fuzzyport_core.market.inside.contents import contents_of
from fuzzyport_core.market.inside.exposure import Exposure
from fuzzyport_core.market.inside.indexes import profile_of, single_stock
from fuzzyport_core.market.inside.sectors import TECHNOLOGY, UNKNOWN, sector_named
from tests.support import SHARED_DATA, problem


def universe_of(rows, **funds):
    table = pd.DataFrame.from_dict(rows, orient="index")
    return replace(Universe.from_assets(table.assign(expected_return=0.05)), funds=funds)


def held(universe, **weights):
    return Exposure(universe, np.array([weights.get(name, 0.0) for name in universe.names]))


@pytest.mark.parametrize(
    ("sector", "names"),
    [
        (TECHNOLOGY, ["technology", "IT", "Informationstechnologie", "INFORMATION TECHNOLOGY"]),
        ("Consumer Discretionary", ["consumer_cyclical", "Nicht-Basiskonsumgüter"]),
        ("Consumer Staples", ["consumer_defensive", "Nichtzyklische Konsumgueter"]),
        ("Real Estate", ["realestate", "Immobilien"]),
        ("Health Care", ["healthcare", "Gesundheitsversorgung", "Santé"]),
        ("Materials", ["basic_materials", "Roh-, Hilfs- & Betriebsstoffe"]),
        (None, ["Biotech", "Technolgy", "Other", ""]),
    ],
)
def test_a_sector_has_one_name(sector, names):
    assert {sector_named(name) for name in names} == {sector}


@pytest.mark.parametrize(
    ("code", "name", "follows", "estimated"),
    [
        ("FXAIX", "", "S&P 500", False),
        ("X", "Acme S&P500 Index Fund", "S&P 500", False),
        ("IE00B4L5Y983", "", "Developed world", True),
        ("X", "VANGUARD TOTAL INTL STOCK ETF", "World ex-US", False),
        ("X", "Acme Short S&P500", "S&P 500", True),
        ("X", "Acme S&P 500 Daily 3x", "S&P 500", True),
        ("X", "Acme S&P 500 Equal Weight", "S&P 500", True),
        ("X", "Acme S&P 500 Ex-Technology", "S&P 500", True),
        ("X", "Acme S&P 500 Health Care Sector UCITS", "Health Care", False),
        ("QQQ.AX", "Acme Fund", "US total market", True),
    ],
)
def test_a_fund_follows_an_index_only_if_it_holds_it(code, name, follows, estimated):
    profile = profile_of((code,), name)
    assert (profile.name, profile.estimated) == (follows, estimated)


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        (("BRK.B", ""), ("BRKB", "BERKSHIRE HATHAWAY INC CLASS B"), True),
        (("BRK-A", ""), ("BRK/B US", ""), True),
        (("GOOG", ""), ("GOOGL", ""), True),
        (("US0378331005", ""), ("AAPL", ""), True),
        (("LBRDA", "Liberty Broadband Corp Class A"), ("LBRDK", "LIBERTY BROADBAND CORP C"), True),
        (("GB00BP6MXD84", "SHELL PLC"), ("SHEL", "Shell"), True),
        (("SAP.DE", "SAP SE"), ("SAP", "SAP"), True),
        (("IBM", "IBM"), ("IBM", "International Business Machines"), True),
        (("Nestle SA", ""), ("NESN", "Nestlé"), True),
        (("SAN", "Sanofi SA"), ("SAN", "Banco Santander"), False),
        (("MRK", "MERCK & CO INC"), ("MRK", "MERCK KGAA"), False),
        (("MRK", "Merck & Co., Inc."), ("MRK", "MERCK"), True),
        (("ROG", "Rogers Corp"), ("ROG", "Rogers S.A."), False),
        (("APLE", "Apple Hospitality REIT"), ("AAPL", "Apple Inc"), False),
        (("A", "Stock A"), ("B", "Stock B"), False),
    ],
)
def test_a_company_is_one_across_its_spellings(first, second, same):
    for order in ((first, second), (second, first)):
        register = Companies()
        numbers = {register.number([symbol], name) for symbol, name in order}
        assert (len(numbers) == 1) == same
        assert len({register.all[number].label for number in numbers}) == len(numbers)


def test_each_field_comes_from_the_best_source_that_has_it():
    file = FundHoldings(source="the file", companies={"GOOG": 0.02, "GOOGL": 0.03, "CAT": 0.01})
    yahoo = FundHoldings(
        source="Yahoo", sectors={"technology": 0.6, "energy": 0.2}, companies={"AAPL": 0.5}
    )
    fund = {"asset_class": "stock_fund"}
    rows = {"OWN": fund, "SPY": fund, "TYPED": fund | {"sector": "Energie"}, "ANY": fund}
    universe = universe_of(rows, OWN=(file, yahoo), SPY=(file,), TYPED=(yahoo,))
    assert held(universe, OWN=1).sector.to_dict() == pytest.approx(
        {TECHNOLOGY: 0.75, "Energy": 0.25}
    )
    assert held(universe, OWN=1).company.to_dict() == pytest.approx({"GOOGL": 0.05, "CAT": 0.01})
    assert held(universe, SPY=1).sector[TECHNOLOGY] == pytest.approx(0.349, abs=1e-3)
    assert held(universe, TYPED=1).sector.to_dict() == {"Energy": 1}
    assert held(universe, ANY=1).sector[TECHNOLOGY] == pytest.approx(0.333, abs=1e-3)
    estimated = [fund.sector_source.estimated for fund in contents_of(universe).funds.values()]
    assert estimated == [False, False, False, True]


def test_a_mixed_fund_counts_by_its_stocks_and_a_fund_within_it_is_no_company():
    told = FundHoldings(
        source="Yahoo",
        companies={"FSKAX": 0.6, "FXNAX": 0.4},
        names={"FSKAX": "Fidelity Total Market Index", "FXNAX": "Fidelity US Bond Index"},
    )
    universe = universe_of({"MIX": {"asset_class": "mixed_fund", "stock_share": 0.6}}, MIX=(told,))
    exposure = held(universe, MIX=0.5)
    assert exposure.mix.tolist() == pytest.approx([0.3, 0.2, 0.5, 0])
    assert exposure.sector.sum() == pytest.approx(0.3)
    assert exposure.company.index[0] == "NVDA"
    assert exposure.company["NVDA"] == pytest.approx(0.3 * 0.07)


def test_a_stock_without_a_sector_gets_it_from_a_fund():
    told = FundHoldings(
        source="the file", companies={"CAT": 0.1}, company_sectors={"CAT": "Industrie"}
    )
    rows = {name: {"asset_class": "stock"} for name in ("CAT", "NVDA", "ZZZ")}
    universe = universe_of(rows | {"F": {"asset_class": "stock_fund"}}, F=(told,))
    sectors = held(universe, CAT=0.5, NVDA=0.3, ZZZ=0.2).sector.to_dict()
    assert sectors == {"Industrials": 0.5, TECHNOLOGY: 0.3, UNKNOWN: 0.2}


def test_a_solution_crosses_to_a_worker_with_its_figures_alone():
    solution = solve(universe_of({"SPY": {"name": ""}, "QQQ": {"name": ""}}), problem("return"))
    assert b"Universe" not in (sent := pickle.dumps(solution.exposure))
    assert pickle.loads(sent).to_dict() == solution.to_dict()["exposure"]


def test_namesakes_in_one_fund_stay_apart_and_a_renamed_company_stays_one():
    names = {"FBP": "First Bancorp", "FBNC": "FIRST BANCORP", "WAB": "Westinghouse Air Brake"}
    told = FundHoldings(source="the file", companies=dict.fromkeys(names, 0.1), names=names)
    rows = {"IWM": {"name": ""}, "WAB": {"name": "Wabtec Corp"}}
    companies = held(universe_of(rows, IWM=(told,)), IWM=0.5, WAB=0.5).company.to_dict()
    assert companies == pytest.approx({"WAB": 0.55, "FBP": 0.05, "FBNC": 0.05})


@pytest.mark.shared_data
def test_the_issuers_files_give_their_figures(tmp_path):
    files = {"IVV": "IVV_holdings.csv", "QQQ": "qqq_holdings.csv"}
    (table := tmp_path / "assets.csv").write_text("asset,expected_return\nIVV,0.1\nQQQ,0.1\n")
    paths = {fund: SHARED_DATA / "funds" / name for fund, name in files.items()}
    universe = load_universe(assets=table, fund_holdings=paths)
    for fund, figures in {"IVV": (0.348, 0.078), "QQQ": (0.544, 0.095)}.items():
        exposure = held(universe, **{fund: 1})
        found = exposure.sector[TECHNOLOGY], exposure.company["NVDA"]
        assert found == pytest.approx(figures, abs=6e-4) and len(exposure.company) >= 100


def test_two_companies_with_one_ticker_each_add_up_across_funds():
    german, american = (
        (FundHoldings(source="the file", companies={"MRK": 0.1}, names={"MRK": name}),)
        for name in ("MERCK KGAA", "Merck & Co., Inc.")
    )
    rows = {name: {"asset_class": "stock_fund"} for name in ("EUNL", "DAXX", "SPY")}
    rows["MRK"] = {"name": "MERCK & CO INC", "asset_class": "stock"}
    universe = universe_of(rows, EUNL=german, DAXX=german, SPY=american)
    companies = held(universe, MRK=0.4, EUNL=0.3, DAXX=0.2, SPY=0.1).company.to_dict()
    assert companies == pytest.approx({"MRK": 0.41, "MRK (MERCK KGAA)": 0.05})


def test_a_leveraged_fund_of_one_stock_is_that_stock():
    exposure = held(universe_of({"NVDL": {"name": "GRANITESHARES 2X LONG NVDA DAILY ETF"}}), NVDL=1)
    assert exposure.company.to_dict() == pytest.approx({"NVDA": 2})
    assert exposure.sector.to_dict() == pytest.approx({TECHNOLOGY: 2})
    names = {
        "T-Rex 2X Inverse Tesla Daily Target ETF": "TSLA",
        "Direxion Daily PLTR Bull 2X Shares": "PLTR",
        "GraniteShares 2x Long COIN Daily ETF": "COIN",
        "Direxion Daily Small Cap Bull 3X Shares": None,
        "Tradr 2X Long SPY Daily ETF": None,
        "Leverage Shares 3x Long DAX ETP": None,
        "Vanguard Long Term ETF": None,
    }
    assert {name: single_stock(name) for name in names} == names

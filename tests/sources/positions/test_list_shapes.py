"""Lists that are easily misread. Figures are invented, and the right answers model-labelled."""

import datetime
import json

import pytest

from fuzzyport_core import InputError, load_universe
from fuzzyport_core.account.matching import Directory
from fuzzyport_core.sources.reading.options import Doubt
from fuzzyport_core.sources.yahoo import tickers_of
from tests.sources.reading.support import read
from tests.support import ROOT

SILENT, COSTS = (ROOT / "tests" / "cases" / folder for folder in ("silent", "costs"))
THREE = {"ALFA": 100, "BRAV": 30, "CHAR": 70}
TABLE = "Symbol,Quantity,Price,Value\nALFA,100,50,5000\nBRAV,30,120,3600\nCHAR,70,20,1400\n"


def shares(account):
    return {each.symbol: each.shares for each in account.positions}


def day(number):
    return datetime.date(1970, 1, 1) + datetime.timedelta(number)


def loaded(tmp_path, *contents, **keywords):
    paths = [tmp_path / f"list{number}.csv" for number in range(len(contents))]
    for path, content in zip(paths, contents, strict=True):
        path.write_text(content, encoding="utf-8")
    return load_universe(prices=SILENT / "prices.csv", holdings=paths, **keywords)


def run(command, *arguments):
    code, output, error = command(*arguments, "--format", "json")
    assert code == 0, error
    return json.loads(output)


def orders(command, *holdings):
    prices = ("--prices", SILENT / "prices.csv")
    return run(command, "orders", SILENT / "calm.json", *prices, "--holdings", *holdings)


@pytest.mark.parametrize(
    ("path", "flags", "held", "cash"),
    [
        (SILENT / "sections_without_row_codes.csv", [], THREE, 500.25),
        (SILENT / "sections_one_very_wide.csv", [], THREE, 500.25),
        (SILENT / "total_of_quantities.csv", [], {"ALFA": 50, "BRVO": 60, "CHLY": 100}, None),
        (SILENT / "cash_only.csv", [], {}, 25_000),
        (SILENT / "cash_only_core_fund.csv", [], {}, 7000),
        (COSTS / "statement_with_deposits_total.csv", [], THREE, 937),
        (COSTS / "lot_details_symbol_in_title.csv", [], {"ALFA": 70}, None),
        (COSTS / "stock_plan_lots_no_symbol.csv", ["--security", "ALFA"], {"ALFA": 40.75}, None),
        (COSTS / "flex_cost_without_value.csv", [], THREE | {"ALFA": 112}, 600),
        (
            COSTS / "lots_under_position_gain_only.csv",
            [],
            {"ALFA": 100, "BRAV": 15, "CHAR": 40},
            212.4,
        ),
        (
            COSTS / "pence_cost_in_pounds_isa.csv",
            [],
            {"ALFA": 1000, "BRAV": 200, "CHAR": 750},
            425.44,
        ),
    ],
    ids=lambda each: getattr(each, "name", ""),
)
def test_the_cases(command, path, flags, held, cash):
    account = run(command, "inspect", path, *flags)["account"]
    assert {each["symbol"]: each["shares"] for each in account["positions"]} == held
    assert account["cash"] == cash
    for form in ("table", "csv"):
        assert command("inspect", path, *flags, "--format", form)[0] == 0


def test_a_receipt_is_outside_and_only_the_shares_are_sold(command):
    found = orders(command, COSTS / "book_value_share_and_cdr.csv", "--exchange-rates", "USD=1.4")
    assert found["outside"] == {"ALFA (CDR)": 2500} and found["orders"].get("ALFA", 0) >= -2


TWINS = {
    "the receipt first": (
        "Symbol,Name,Qty,Price,Value\nALFA,Alfa CDR,200,12.5,2500\nALFA,Alfa Corp,2,50,100\n",
        {"ALFA (CDR)": 200, "ALFA": 2},
    ),
    "a receipt with no price": (
        "Symbol,Name,Qty\nALFA,Alfa plc,2\nALFA,Alfa plc Sponsored ADR,200\n",
        {"ALFA": 2, "ALFA (ADR)": 200},
    ),
    "a receipt among dated lots": (
        "Symbol,Name,Acquired,Qty,Price,Market value\nALFA,Alfa,2020-01-15,2,50,100\n"
        "ALFA,Alfa CDR,2021-01-15,80,12.5,1000\nALFA,Alfa CDR,2022-01-15,120,12.5,1500\n",
        {"ALFA": 2, "ALFA (CDR)": 200},
    ),
    "another exchange": (
        "Symbol,Exchange,Qty,Price,Value\nALFA,NYSE,2,50,100\nALFA,TSX,200,12.5,2500\n",
        {"ALFA": 2, "ALFA (TSX)": 200},
    ),
    "another company at much the same price": (
        "Symbol,Name,Market,Qty,Price,Value\nALFA,Alfa Inc,NYSE,2,50,100\n"
        "ALFA,Fir Inc,ASX,9,51,459\n",
        {"ALFA": 2, "ALFA (ASX)": 9},
    ),
    "another currency": (
        "Symbol,Currency,Qty,Price,Value in EUR\nALFA,EUR,2,50,100\nALFA,SEK,200,110,2000\n",
        {"ALFA": 2, "ALFA (SEK)": 200},
    ),
    "another price": (
        "Symbol,Qty,Last price,Value\nALFA,2,50,100\nALFA,200,40,8000\nALFA,3,50,150\n",
        {"ALFA": 5, "ALFA (2)": 200},
    ),
    "another ISIN": (
        "Symbol,ISIN,Qty,Price,Value\nALFA,XS0000000011,2,50,100\nALFA,XS0000000029,9,50,450\n",
        {"ALFA": 2, "ALFA (XS0000000029)": 9},
    ),
    "one share on two exchanges": (
        "Symbol,Name,Exchange,Qty,Price,Value\n"
        "ALFA,Alfa AG,Xetra,2,50,100\nALFA,ALFA AG O.N.,Tradegate,10,50.1,501\n",
        {"ALFA": 12},
    ),
    "lots at the prices that were paid": (
        "Symbol,Qty,Price\nALFA,2,50\nALFA,10,12\n",
        {"ALFA": 12},
    ),
}


@pytest.mark.parametrize(("content", "held"), TWINS.values(), ids=TWINS)
def test_securities_under_one_ticker(content, held):
    account = read(content).account
    # A namesake is asked for by its ISIN, if it has one, and never by the ticker.
    isins = [each.partition("(")[2].rstrip(")") for each in held if "(XS" in each]
    assert shares(account) == held and tickers_of(account) == ("ALFA", *isins)


def test_a_receipt_in_another_list_takes_neither_the_ticker_nor_the_name(tmp_path):
    header = "Symbol,Name,Qty,Price,Value\n"
    universe = loaded(
        tmp_path, header + "ALFA,Alfa CDR,200,12.5,2500\n", header + "ALFA,Alfa Corp,2,50,100\n"
    )
    assert universe.ledger.outside == {"ALFA (CDR)": 2500}
    assert universe.assets.loc["ALFA", ["name", "shares"]].tolist() == ["Alfa Corp", 2]
    assert not Directory(universe.assets).could_be(universe.ledger.entries[0].position, "ALFA")


def test_the_history_goes_to_the_twin_that_has_its_price(tmp_path):
    universe = loaded(
        tmp_path, "Symbol,Exchange,Qty,Price,Value\nALFA,TSX,200,12.5,2500\nALFA,NYSE,2,50,100\n"
    )
    assert universe.ledger.outside == {"ALFA": 2500}
    assert universe.assets.loc["ALFA", ["shares", "last_price"]].tolist() == [2, 50]


LOTS = (
    "Open Date,Quantity,Price,Market Value,Note\n2024-01-15,20,50,1000,A\n2024-02-15,50,50,2500,B\n"
)


@pytest.mark.parametrize(
    "title",
    [
        "Symbol: ALFA",
        "Ticker,ALFA\nAccount,Roth IRA",
        "Tax lots for ALFA as of 12/18/2026",
        "Alfa Corp (ALFA)\nPrices in (USD)",
        "ALFA - Cost basis",
    ],
)
def test_a_title_names_the_lots_security(title):
    assert shares(read(f"{title}\n\n{LOTS}").account) == {"ALFA": 70}


def test_each_table_of_lots_has_its_own_title():
    other = LOTS.replace(",20,50,1000", ",30,50,1500")
    content = f"ALFA Lot Details\n{LOTS}\nBRAV Lot Details\n{other}"
    assert shares(read(content).account) == {"ALFA": 70, "BRAV": 80}


@pytest.mark.parametrize(
    "content",
    [
        LOTS,
        "TAX LOT DETAILS\nLots for JOHN DOE (IRA)\n" + LOTS,
        LOTS + ",70,,3500\n",
        "Acquired,Shares,Market value\n2024-01-15,20,1000\n2024-02-15,50,2500\n",
        "Date acquired,Shares,Cost basis,Plan\n2024-01-15,70,900,ESPP\n",
        "Date acquired,Shares,Cost basis,Term\n2020-01-15,20,400,Long\n2026-01-15,50,900,Short\n",
        "Acquired,Description,Quantity,Price,Value\n"
        "2024-01-15,Dividend reinvestment,20,50,1000\n2024-02-15,Transferred in,50,50,2500\n",
        "Kaufdatum;Stück;Kaufkurs;Kurs;Wert;Herkunft\n"
        "15.01.2024;20;31,00;50,00;1.000,00;Bonus\n15.02.2024;50;35,00;50,00;2.500,00;Übertrag\n",
    ],
)
def test_lots_that_name_no_security_are_a_question(content):
    with pytest.raises(Doubt, match=r"of which security.*--security"):
        read(content)
    assert shares(read(content, security="ALFA").account) == {"ALFA": 70}


def test_headings_within_a_table_of_lots():
    content = (
        "Acquired,Quantity,Price,Market Value\nALFA\n2020-01-15,20,50,1000\nSHORT TERM\n"
        "2026-01-15,50,50,2500\nBRAV - Bravo Inc\n2020-01-15,3,120,360\n"
    )
    assert shares(read(content).account) == {"ALFA": 70, "BRAV": 3}


@pytest.mark.parametrize("header", ["Name", "Ainm"])
def test_two_securities_may_have_one_price(header):
    content = f"{header},Qty,Price,Value\nALFA,100,10,1000\nBRAV,50,10,500\n"
    assert shares(read(content).account) == {"ALFA": 100, "BRAV": 50}


def test_nameless_lots_below_their_position_count_once():
    content = "Symbol,Quantity,Price,Value\nALFA,70,50,3500\n\n" + LOTS
    assert shares(read(content).account) == {"ALFA": 70}


CASH = {
    "a summary with no currency": (
        TABLE + "\nAccount,Currency,Cash balance\nU1,Summary,500\nU1,USD,500\n",
        500,
    ),
    "a word between the label and its figure": (
        TABLE + "\nItem,Part,Amount\nStarting Cash,Cash Report,100\nEnding Cash,Cash Report,937\n",
        937,
    ),
    "combined in each currency": (
        TABLE.replace("Value", "Value (CAD)")
        + "\nCurrency,Cash\nCAD,100\nUSD,100\nCombined in CAD,240\nCombined in USD,171.43\n",
        240,
    ),
    "a sum above its parts": (
        "Cash,512.25\nBank sweep,500\nMoney market,12.25\n\n" + TABLE,
        512.25,
    ),
    "accounts that add up by chance": (
        TABLE + "\nAccount,Cash balance\nA1,100\nA2,200\nA3,300\n",
        600,
    ),
    "a heading above its only row": (
        TABLE + "Cash and equivalents,,,512.25\nSPAXX,512.25,1,512.25\n",
        512.25,
    ),
    "a heading that the total shows up": (
        TABLE + "Cash and equivalents,,,500\nSPAXX,500,1,500\nTotal,,,10500\n",
        500,
    ),
    "equal sums that the total confirms": (
        TABLE + "Cash,,,500\nSPAXX,500,1,500\nTotal,,,11000\n",
        1000,
    ),
    "an account of cash beside one of shares": (
        f"Joint ...001\n{TABLE}Cash,--,--,10\n\nIRA ...002\nSymbol,Quantity,Price,Value\n"
        "Cash,--,--,250\nAccount Total,--,--,250\n",
        260,
    ),
    "a total of dividends": (
        TABLE + "\nDate,Description,Amount\n2026-01-15,ALFA,30\n2026-04-15,ALFA,31\nTotal,,61\n",
        None,
    ),
    "a total of fees": (TABLE + "\nFees\nKind,Amount\nCustody,30\nAdvice,31\nTotal,61\n", None),
    "a total of quantities": (TABLE + "Grand total,200\n", None),
    "a total of every column": (TABLE + "Total,200,190,10000\n", None),
    "a total of quantities with no label": (TABLE + ",200\n", None),
    "a total of quantities alone": (
        "Symbol,Qty\nALFA,100\nBRAV,30\nCHAR,70\nTotal shares,200\n",
        None,
    ),
}


@pytest.mark.parametrize(("content", "cash"), CASH.values(), ids=CASH)
def test_cash_and_totals_count_once(content, cash):
    account = read(content).account
    assert (shares(account), account.cash) == (THREE, cash)


@pytest.mark.parametrize(
    ("rest", "option"),
    [
        ("Cash,,,500\nSPAXX,500,1,500\n", "listed_cash"),
        (",300\n", "other_rows"),
        ("\nSummary\nClass,Amount\nStocks,12000\nTotal,12000\n", "totals"),
    ],
)
def test_a_sum_that_the_file_does_not_explain_is_a_question(rest, option):
    with pytest.raises(Doubt) as asked:
        read(TABLE + rest)
    assert asked.value.option == option


def test_a_security_called_total_may_have_the_sum_of_the_quantities():
    content = TABLE + "Total Energies,200,60,12000\n"
    assert shares(read(content).account) == THREE | {"Total Energies": 200}


ONLY_CASH = {
    "with a total": (
        '"Positions for account ...001"\n\nSymbol,Description,Qty,Price,Market Value\n'
        "Cash & Cash Investments,--,--,--,$425.44\nAccount Total,--,--,--,$425.44\n"
    ),
    "in Dutch": 'Product,ISIN,Aantal,Slotkoers,Waarde in EUR\nCASH & CASH FUND,,,,"425,44"\n',
    "above an empty table": (
        "Stock value:,0.00\nTotal cash:,425.44\nTotal value:,425.44\n\n"
        "Code,Stock,Units held,Price,Value\n"
    ),
    "in a statement": (
        "Cash Report,Header,Currency Summary,Currency,Total\n"
        "Cash Report,Data,Starting Cash,Base Currency Summary,100\n"
        "Cash Report,Data,Ending Cash,Base Currency Summary,425.44\n"
    ),
    "a balance": "Account,Cash balance\nIRA,425.44\n",
}


@pytest.mark.parametrize("kind", [None, "positions"])
@pytest.mark.parametrize("content", ONLY_CASH.values(), ids=ONLY_CASH)
def test_an_account_of_cash_alone(content, kind):
    account = read(content, kind=kind).account
    assert (account.positions, account.cash) == ((), 425.44)


@pytest.mark.parametrize(
    "content",
    [
        "Symbol,Value\nALFA,5000\nCash,250\n",
        "Fund,Value\nAlfa fund,5000\nCash balance,250\n",
        "Ending cash,250\nAccount value,5250\n",
    ],
)
def test_an_account_with_more_than_its_cash_is_not_cut_down_to_it(content):
    with pytest.raises(InputError):
        read(content, kind="positions")


@pytest.mark.parametrize(("name", "cash"), [("cash_only", 25_000), ("cash_only_core_fund", 7000)])
def test_cash_alone_is_invested(command, name, cash):
    found = orders(command, SILENT / f"{name}.csv")
    spent = sum(count * found["prices"][asset] for asset, count in found["orders"].items())
    assert spent + found["cash_left"] == pytest.approx(cash) and 0 <= found["cash_left"] < 120
    data = ("--prices", SILENT / "prices.csv", "--holdings", SILENT / f"{name}.csv")
    assert run(command, "solve", SILENT / "calm.json", *data)["today"]["weights"]["Cash"] == 1


@pytest.mark.parametrize("kind", [None, "assets", "positions"])
def test_the_limits_are_named(kind):
    lots = "".join(f"{day(n)},S{n % 7},2,{n % 7 + 5},{n % 7 * 2 + 10}\n" for n in range(20_001))
    with pytest.raises(InputError, match=r"20,002 rows.* 20,000"):
        read("Date acquired,Symbol,Quantity,Price,Market value\n" + lots, kind=kind)
    header, *rows = TABLE.splitlines()
    wide = [
        header + "".join(f",Field {n}x" for n in range(150)),
        *(row + ",1" * 150 for row in rows),
    ]
    with pytest.raises(InputError, match=r"154 columns.* 150"):
        read("\n".join(wide), kind=kind)


def test_a_long_history_with_quantities_is_still_prices():
    rows = (
        f"{day(n)},{name},{50 + n / 100},900\n" for n in range(10_001) for name in ("ALFA", "BRAV")
    )
    assert read("Date,Symbol,Close,Quantity\n" + "".join(rows)).values.shape == (10_001, 2)


def test_a_bond_in_percent_keeps_its_name_and_raises_no_note(command):
    data = ("--prices", SILENT / "prices_bond.csv", "--holdings", SILENT / "bond.csv")
    found = run(command, "orders", SILENT / "calmest.json", *data)
    assert found["prices"]["BOND"] == 0.985 and "far from" not in " ".join(found["notes"])
    for name in ("BTP 3,5% 2031", "Bund 2,5 2031", "UST 15 Nov 2031"):
        content = f"Name;Symbol;Quantity;Price;Value\n{name};BOND;3.000;98,50;2.955,00\n"
        assert read(content).account.positions[0].name == name


def test_a_history_in_pence_is_converted_for_an_account_in_pounds(tmp_path):
    universe = loaded(tmp_path, "Symbol,Qty,Price (p),Value (£)\nALFA,100,50,50\n")
    assert universe.prices["ALFA"].iloc[-1] == 0.5
    assert not any("far from" in note for note in universe.notes)


@pytest.mark.parametrize(
    ("symbol", "name", "price", "is_cash"),
    [
        ("AOK", "ISHARES CORE 30/70 CONSERVATIVE ALLOCATION ETF", 40, False),
        ("AOR", "CORE 60/40 BALANCED", 60, False),
        ("AOA", "ACME CASH FLOW LEADERS ETF", 85, False),
        ("EUR", "EURO CASH", 1.25, True),
        ("USD", "CORE POSITION", 1, True),
    ],
)
def test_a_ticker_that_is_a_currencys_code_is_no_cash(tmp_path, symbol, name, price, is_cash):
    (path := tmp_path / "list.csv").write_text(
        "Symbol,Description,Quantity,Last Price,Current Value\n"
        f"{symbol},{name},100,{price},{100 * price}\nVOO,VANGUARD S&P 500 ETF,10,600,6000\n"
    )
    universe = load_universe(holdings=path, estimate_missing=True)
    assert (symbol not in universe.names) == is_cash

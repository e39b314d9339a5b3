"""Brokers' lists. The layouts here are written for these tests, with invented figures."""

import json

import pandas as pd
import pytest

from fuzzyport_core import InputError, load_universe, solve
from fuzzyport_core.sources.reading.options import Doubt
from tests.sources.reading.support import read, xlsx
from tests.support import FAULTS, problem

CASES = json.loads((FAULTS / "cases.json").read_bytes())["accounts"]
HELD = {"ALFA": (50, 5000), "BRVO": (60, 3000)}


def held(reading):
    return {each.symbol: (each.shares, each.value) for each in reading.account.positions}


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_the_faulty_accounts(case, command):
    code, output, error = command("inspect", FAULTS / case["file"], "--format", "json")
    if "or" in case:
        assert code == 2 and "lists trades" in error and "positions" in error
        return
    account = json.loads(output)["account"]
    assert {each["symbol"]: each["shares"] for each in account["positions"]} == case["shares"]
    assert account["cash"] == case["cash"]
    for keyword in ("holdings", "assets"):
        universe = load_universe(prices=FAULTS / case["prices"], **{keyword: FAULTS / case["file"]})
        solution = solve(universe, problem("turnover"))
        today = solution.today.weights.drop("Cash", errors="ignore")
        for weights in (today / today.sum(), solution.weights):
            assert weights.to_dict() == pytest.approx(case["weights_among_positions"], abs=1e-5)


LAYOUTS = {
    "a language that it does not know": (
        "Ainm,Líon,Luach,Iomlán\nALFA,50,100.25,5012.50\nBRVO,60,49.75,2985.00\nSuim,,,7997.50\n",
        {"ALFA": (50, 5012.5), "BRVO": (60, 2985)},
        None,
    ),
    "the cost beside the value": (
        "Ticker,Avg price,Book "
        "value,Qty,Price,Value\nALFA,90,4500,50,100,5000\nBRVO,40,2400,60,50,3000\n",
        HELD,
        None,
    ),
    "lots under their position": (
        "Symbol,Last,Qty,Value\n"
        "ALFA,100,50,5000\n"
        "01/15/2024,100,20,2000\n"
        "03/15/2024,100,30,3000\n"
        "BRVO,50,60,3000\n",
        HELD,
        None,
    ),
    "lots with their dates of purchase": (
        "Symbol,Acquired,Qty,Cost,Market "
        "value\n"
        "ALFA,2020-01-15,20,900,2000\n"
        "ALFA,2021-03-15,30,2000,3000\n"
        "BRVO,2022-01-14,60,100,3000\n",
        HELD,
        None,
    ),
    "cash below the table": (
        "Symbol,Name,Qty,Price,Value\nALFA,A,50,100,5000\nBRVO,B,60,50,3000\n\nCash "
        "balance,125.50\nAccount value,8125.50\n",
        HELD,
        125.5,
    ),
    "cash in a sentence": (
        "Cash: $5,000.50\n\nSymbol,Qty,Price,Value\nALFA,50,100,5000\nBRVO,60,50,3000\n",
        HELD,
        5000.5,
    ),
    "cash in a French sentence": (
        "Nom;Quantité;Cours;Valeur\nALFA;50;100,00;5 000,00\nBRVO;60;50,00;3 000,00\n\n"
        "Liquidités : 1 150,49 EUR\n",
        HELD,
        1150.49,
    ),
    "a portfolio value that is the cost": (
        "Symbol,Qty,Market price,Market value,Portfolio value\n"
        "ALFA,50,100,5000,4000\nBRVO,60,50,3000,2000\n",
        HELD,
        None,
    ),
    "shares at the start, the peak and the end": (
        "Symbol,Starting shares,Greatest number of shares,Ending shareholding,Price,Value\n"
        "ALFA,10,70,50,100,5000\nBRVO,0,60,60,50,3000\nCHLY,5,9,0,20,0\n",
        HELD,
        None,
    ),
    "a strategy above its legs": (
        "Symbol,Qty,Price,Value\nALFA260925C21,1,47.5,4750\nALFA,50,100,5000\n"
        "ALFA260925C21000,-1,2.5,-250\n",
        {"ALFA": (50, 5000), "ALFA260925C21000": (-1, -250)},
        None,
    ),
    "a money-market fund": (
        "Symbol,Qty,Price,Value\n"
        "ALFA,50,100,5000\n"
        "BRVO,60,50,3000\n"
        "ABCXX,70.25,1.00,70.25\n"
        "Pending activity,,,-20.25\n",
        HELD,
        50,
    ),
    "securities named like cash, totals and currencies": (
        "Symbol,Name,Class,Qty,Price,Value\n"
        "CASH,Pathward,Stock,2,70,140\n"
        "TTE,TotalEnergies,Stock,3,60,180\n"
        "BND,Total Bond,Fixed income & cash,4,73,292\n"
        "BBY,Best Buy,Stock,1,80,80\n",
        {"CASH": (2, 140), "TTE": (3, 180), "BND": (4, 292), "BBY": (1, 80)},
        None,
    ),
    "a bond in percent": (
        "ISIN;Nominal;Kurs;Wert\n"
        "XS0000000011;10.000;98,50;9.850,00\n"
        "XS0000000029;60;50,00;3.000,00\n",
        {"XS0000000011": (10_000, 9850), "XS0000000029": (60, 3000)},
        None,
    ),
    "a total in two currencies gives the rate": (
        "Symbol,Currency,Quantity,Close "
        "price,Value\n"
        "ALFA,EUR,50,80,4000\n"
        "Total,EUR,,,4000\n"
        "Total,USD,,,5000\n"
        "BRVO,USD,60,50,3000\n",
        HELD,
        None,
    ),
    "Russian": (
        "Тикер;Количество;Цена;Стоимость\n"
        "ALFA;50;100,00;5 000,00\n"
        "BRVO;60;50,00;3 000,00\n"
        "Итого;;;8 000,00\n".encode("cp1251"),
        HELD,
        None,
    ),
    "Japanese": (
        "コード,銘柄,保有数量,現在値,評価額\nALFA,甲,50,100,5000\nBRVO,乙,60,50,3000\n".encode(
            "cp932"
        ),
        HELD,
        None,
    ),
    "Chinese": (
        "余额:75.50  市值:8000.00\n"
        "证券代码,证券数量,成本价,当前价,最新市值\n"
        "ALFA,50,90,100,5000\n"
        "BRVO,60,40,50,3000\n".encode("gbk"),
        HELD,
        75.5,
    ),
    "Korean": (
        "종목코드,보유수량,매입가,현재가,평가금액\n"
        "ALFA,50,90,100,5000\n"
        "BRVO,60,40,50,3000\n".encode("cp949"),
        HELD,
        None,
    ),
}


@pytest.mark.parametrize(("content", "positions", "cash"), LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(content, positions, cash):
    reading = read(content)
    assert (held(reading), reading.account.cash) == (positions, cash)


def test_sheets_that_repeat_each_other_count_once():
    header, first, second = (
        ["Symbol", "Quantity", "Price", "Value"],
        ["ALFA", 50, 100, 5000],
        ["BRVO", 60, 50, 3000],
    )
    for sheets in (
        {"Stocks": [header, first], "Funds": [header, second], "Combined": [header, first, second]},
        {"Stocks": [header, first], "Funds": [header, second]},
        {
            "All": [header, first, second],
            "His": [header, ["ALFA", 20, 100, 2000]],
            "Hers": [header, ["ALFA", 30, 100, 3000], second],
        },
    ):
        assert held(read(xlsx(**sheets))) == HELD


def test_an_option_is_not_added_to_its_stock():
    reading = read(
        "Symbol,Description,Qty,Price,Value\nALFA,Alfa Inc,50,100,5000\nALFA,CALL ALFA 01/16/26 "
        "120,-1,2.5,-250\n"
    )
    stock, option = reading.account.positions
    assert (stock.shares, option.shares, option.value, option.derivative) == (50, -1, -250, True)


DOUBTS = {
    "a total that differs": (
        "Symbol,Qty,Price,Value\nALFA,50,100,5000\nBRVO,60,50,3000\nTotal,,,9000\n",
        "totals",
        "ignore",
    ),
    "a value that differs": (
        "Symbol,Qty,Price,Value\nALFA,50,100,5000\nBRVO,60,550,3000\n",
        "value_column",
        "4: Value",
    ),
    "a quantity alone": (
        "Name,Qty,Price,Value\nALFA,50,100,5000\nBRVO,60,50,3000\nBrabús,-70\n",
        "other_rows",
        "ignore",
    ),
    "a value alone": (
        "Symbol,Qty,Price,Value\nALFA,50,100,5000\nBRVO,60,50,3000\nAirgead,,,77\n",
        "other_rows",
        "cash",
    ),
    "two currencies": (
        "Symbol,Currency,Qty,Price,Value\nALFA,CAD,50,100,5000\nBRVO,USD,60,40,2400\n",
        "value_currency",
        None,
    ),
    "cost or value": (
        "Ainm,Líon,A,B,C,D\nALFA,50,90.5,4525,100.002,5000\nBRVO,60,40.5,2430,50.002,3000\n",
        "value_column",
        "6: D",
    ),
    "dates of their own": (
        "Date,Symbol,Qty,Price,Value\n2025-01-14,ALFA,50,100,5000\n2025-02-14,BRVO,60,50,3000\n",
        "table",
        "line 1",
    ),
    "two kinds of cash": (
        "Cash A,10\nCash B,25\n\nSymbol,Qty,Price,Value\nALFA,50,100,5000\nBRVO,60,50,3000\n",
        "listed_cash",
        "35.00",
    ),
}


@pytest.mark.parametrize(("content", "option", "answer"), DOUBTS.values(), ids=DOUBTS)
def test_a_doubt_is_a_question_whose_answer_settles_it(content, option, answer):
    with pytest.raises(Doubt) as asked:
        read(content)
    assert asked.value.option == option and answer in (None, *asked.value.choices)
    settled = read(content, **({option: answer} if answer else {"exchange_rates": "USD=1.25"}))
    assert held(settled) == HELD


def test_the_columns_can_be_pointed_at():
    content = "A,B,C\nx,ALFA,50\nx,BRVO,60\n"
    with pytest.raises(Doubt, match="number of shares"):
        read(content, kind="positions")
    reading = read(content, kind="positions", shares_column="C", symbol_column="2")
    assert held(reading) == {"ALFA": (50, None), "BRVO": (60, None)}


@pytest.mark.parametrize("kind", [None, "assets", "positions"])
@pytest.mark.parametrize(
    "content",
    [
        "Datum;Typ;ISIN;Stück;Kurs;Betrag\n14.01.2025;Kauf;XS0000000011;50;97,00;4.850,00\n",
        "Symbol,Side,Qty,Price\nALFA,Buy,50,97\nBRVO,Sell,60,48\n",
        "Date,Symbol,Quantity,Price,Amount\n"
        "2025-01-14,ALFA,50,97,4850\n"
        "2025-02-14,ALFA,-30,100,-3000\n",
        "Symbol,Quantity,Date acquired,Date sold,Proceeds\nALFA,50,2020-01-14,2025-01-14,5000\n",
    ],
)
def test_trades_are_never_positions(content, kind):
    with pytest.raises(InputError, match="lists trades"):
        read(content, kind=kind)


def test_owners_and_account_numbers_stay_in_the_file():
    reading = read(
        "Account Name,Úinéir,Uimhir,Symbol,Quantity,Price,Value\n"
        "Owner One,Owner One,77001122,ALFA,50,100,5000\nOwner Two,Owner "
        "Two,77003344,BRVO,60,50,3000\n"
    )
    seen = reading.values.to_csv() + reading.account.model_dump_json() + reading.provenance
    assert held(reading) == HELD and "Owner" not in seen and "7700" not in seen


def test_the_investors_own_columns_stay_beside_their_shares():
    reading = read("asset,shares,esg,region,max_weight\nALFA,50,61,EU,30%\nBRVO,,72,US,\n")
    expected = pd.DataFrame({"esg": [61, 72], "region": ["EU", "US"]}, ["ALFA", "BRVO"])
    assert reading.values[["esg", "region"]].to_dict() == expected.to_dict()
    assert reading.values.at["ALFA", "max_weight"] == 0.3 and held(reading) == {"ALFA": (50, None)}

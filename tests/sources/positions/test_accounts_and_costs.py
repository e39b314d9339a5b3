"""Accounts stay apart, and a cost may be unknown but is never wrong."""

import datetime
import json

import pytest

from fuzzyport_core import InputError, load_universe
from fuzzyport_core.sources.read import File, read_file
from fuzzyport_core.sources.reading.options import Doubt, ReadOptions
from tests.sources.positions.brokers import ACCOUNTS, COSTS, HEAD, ONE
from tests.support import ROOT

CASES = ROOT / "tests" / "cases"
SHAPES = json.loads((CASES / "costs" / "cases.json").read_bytes())["lists"]
HOUSEHOLD = [CASES / "household" / name for name in ("joint_lots.csv", "retirement.csv")]
LOTS = "Symbol,Date acquired,Quantity,Price,Value,Cost basis\n"


def read(content, name="list.csv", **options):
    return read_file(File(name, content.encode()), ReadOptions(**options))


def lots(reading):
    def written(lot):
        cost = "?" if lot.cost is None else f"{lot.cost:.10g}"
        return f"{lot.shares:g}@{cost}" + (f"/{lot.acquired}" if lot.acquired else "")

    held = reading.account.positions
    return "; ".join(f"{each.symbol} {','.join(map(written, each.all_lots))}" for each in held)


def inspected(command, *arguments):
    code, output, error = command("inspect", *arguments, "--format", "json")
    assert code == 0, error
    return json.loads(output)["account"]


@pytest.mark.parametrize("case", SHAPES, ids=lambda case: case["file"])
def test_the_seven_shapes(case, command):
    flags = case.get("flags", ["--security", "ALFA"] if "no_symbol" in case["file"] else [])
    found = inspected(command, CASES / "costs" / case["file"], *flags)
    held = [position for account in found["accounts"] for position in account["positions"]]
    assert {
        each["symbol"]: {
            "shares": each["shares"],
            "cost": each["cost"],
            "lots": [lot for own in held if own["symbol"] == each["symbol"] for lot in own["lots"]],
        }
        for each in found["positions"]
    } == case["positions"]
    assert found["cash"] == case["cash"]
    assert [each["kind"] for each in found["accounts"]] == [
        k or "taxable" for k in case["accounts"]
    ]


def test_the_household(command):
    found = inspected(command, *HOUSEHOLD)
    assert [(each["name"], each["kind"], each["cash"]) for each in found["accounts"]] == [
        ("Joint Brokerage", "taxable", 32_000),
        ("Rollover IRA …002", "sheltered", 8_000),
        ("Roth IRA …003", "sheltered", 500),
    ]
    assert found["date"] == "2026-05-29" and "Z0000" not in json.dumps(found)
    assert found["accounts"][0]["positions"][1]["lots"] == [
        {"shares": 150, "cost": 7264.5, "acquired": "2016-06-27"},
        {"shares": 40, "cost": 21_340, "acquired": "2025-07-31"},
    ]


@pytest.mark.parametrize(("content", "expected"), COSTS.values(), ids=COSTS)
def test_costs(content, expected):
    assert lots(read(content)) == expected


@pytest.mark.parametrize(("content", "expected"), ACCOUNTS.values(), ids=ACCOUNTS)
def test_accounts(content, expected):
    assert [
        (each.name, each.kind, each.cash, " ".join(held.symbol for held in each.positions))
        for each in read(content).account.accounts
    ] == expected


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("fidelity_ira.csv", "sheltered"),
        ("Pat-RothIRA.csv", "sheltered"),
        ("401k 2025.csv", "sheltered"),
        ("Portfolio_Positions_Sep-30-2025.csv", "taxable"),
        ("Ira Example.csv", "taxable"),
        ("non-isa.csv", "taxable"),
    ],
)
def test_the_files_name_may_give_the_kind(name, kind):
    account = read(HEAD + ONE, name).account.accounts[0]
    assert account.kind == kind and "Pat" not in (account.name or "")


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("Positions as of 04:00 PM ET, 06/13/2025", (2025, 6, 13)),
        ("Depotübersicht vom 03.06.2025", (2025, 6, 3)),
        ('Period,"January 1, 2025 - June 13, 2025"', (2025, 6, 13)),
        ("Holdings as at 13 Jun 2025\nGenerated 2025-06-20", (2025, 6, 13)),
        ("As of 03/06/2025", None),
        ("Account opened 2015-03-20", None),
    ],
)
def test_the_lists_date(text, day):
    assert read(f"{text}\n\n{HEAD}{ONE}").account.date == (day and datetime.date(*day))


def test_what_stays_unknown_is_said_and_can_be_settled():
    dates = COSTS["an order of dates that nothing shows"][0]
    assert "Set the order of dates" in read(dates).notes[0]
    assert "/2021-04-03" in lots(read(dates, date_order="dmy"))
    bare = COSTS["a bare 'Cost' with nothing beside it"][0]
    assert "cost of ALFA and BRAV is unknown" in read(bare).notes[0]
    assert lots(read(bare, cost_column="Cost")) == "ALFA 100@400; BRAV 30@130"
    assert lots(read(bare, unit_cost_column="3")) == "ALFA 100@40000; BRAV 30@3900"


@pytest.mark.parametrize(
    ("row", "fault", "kept"),
    [
        ("ALFA,2021-03-15,100,50,5000,-4001", "line 4, ALFA.*negative", "100@?/2021-03-15"),
        ("ALFA,2025-07-01,100,50,5000,4001", "after the list's date, 2025-06-13", "100@4001"),
        ("ALFA,2021-02-30,100,50,5000,4001", "'2021-02-30' is not a date", "100@4001"),
    ],
)
def test_a_lot_that_cannot_be_is_a_question(row, fault, kept):
    content = f"As of 2025-06-13\n{LOTS}BRAV,2022-01-20,30,120,3600,3901\n{row}\n"
    with pytest.raises(Doubt, match=f"{fault}.*--bad-lots unknown"):
        read(content)
    assert lots(read(content, bad_lots="unknown")) == f"BRAV 30@3901/2022-01-20; ALFA {kept}"


def test_cash_that_names_no_account_is_kept_and_noted():
    reading = read(f"Account,{HEAD}IRA,{ONE}Joint,{ONE},Cash,,,75\n")
    assert [each.cash for each in reading.account.accounts] == [0, 75]
    assert "which account has 75.00" in reading.notes[0]


def test_a_note_on_the_encoding_is_kept():
    reading = read_file(File.at(CASES / "costs" / "pence_cost_in_pounds_isa.csv"))
    assert "read as cp1252" in reading.notes[0]


@pytest.mark.parametrize(
    "content",
    [
        f"{HEAD}ALFA,,50,\nBRAV,,120,\nCHAR,,20,\n",
        f"{LOTS}ALFA,2021-03-15,,50,5000,4001\nBRAV,2022-01-20,,120,3600,3901\n",
        "Date,Symbol,Shares,Price\n2025-06-13,ALFA,,50\n2025-06-13,BRAV,,120\n",
    ],
)
def test_a_list_without_quantities_is_not_prices(content):
    with pytest.raises(InputError, match="is empty"):
        read(content)


@pytest.mark.parametrize(
    ("keywords", "error"),
    [
        ({"account_kinds": ["locked"]}, "3 accounts.*1 kind"),
        ({"account_kinds": ["taxable", "sheltred", "locked"]}, "Did you mean 'sheltered'"),
        ({"account_kinds": ["locked"] * 3}, "Every account is locked"),
        ({"reserve": -1}, "reserve is -1"),
        ({"reserve": float("nan")}, "reserve is nan"),
        ({"reserve": 1e7}, "leaves nothing to invest"),
        ({"reserve": 5, "holdings": None}, "need an account"),
    ],
)
def test_kinds_and_reserves_that_cannot_be(keywords, error):
    with pytest.raises(InputError, match=error):
        load_universe(**{"sample": True, "holdings": HOUSEHOLD} | keywords)


def test_kinds_and_the_reserve():
    kinds = ["sheltered", "taxable", "locked"]
    ledger = load_universe(sample=True, holdings=HOUSEHOLD, account_kinds=kinds, reserve=500).ledger
    assert [(e.kind, e.reserve) for e in ledger.accounts] == list(
        zip(kinds, (0, 500, 0), strict=True)
    )

"""No typed figure is misread."""

import re

import numpy as np
import pytest

from fuzzyport_core import InputError
from fuzzyport_core.ui.common.editors import FigureColumn
from fuzzyport_core.ui.common.figures import FigureFormat
from tests.pages import errors, labelled, on_page, opened, type_in
from tests.support import ROOT

KINDS = ["sum", "count", "percent", "ratio", "price", "any"]


@pytest.mark.parametrize("kind", sorted(set(KINDS) - {"count"}))
def test_what_reads_one_way_reads_in_every_box(kind):
    meant = {
        **dict.fromkeys(["8,5", "8.5", " +8,50 ", "8,5000"], 8.5),
        **dict.fromkeys(["1,250,000", "1.250.000", "1'250'000", "12,50,000", "1,25M"], 1_250_000),
        **dict.fromkeys(["1 250 000,50", "1\u202f250\u00a0000.5", "1.250.000,5"], 1_250_000.5),
        **dict.fromkeys(["-0,125", "−.125", "(0.125)"], -0.125),
        "1234,567": 1234.567,
        "25k": 25_000,
        "1,1k": 1100,
        "1e-3": 0.001,
        "0": 0,
        " ": None,
    }
    assert {typed: FigureFormat(kind).read(typed) for typed in meant} == meant


@pytest.mark.parametrize(
    ("kind", "typed", "meant"),
    [
        ("sum", "$25,000", 25_000),
        ("sum", "25.000 €", 25_000),
        ("sum", "-1,250", -1250),
        ("count", "1.000", 1000),
        ("percent", "8.5%", 8.5),
        ("percent", "8,5 %", 8.5),
        ("percent", "7.125", 7.125),
        ("ratio", "1.250", 1.25),
    ],
)
def test_the_box_settles_what_it_can(kind, typed, meant):
    assert FigureFormat(kind).read(typed) == meant


@pytest.mark.parametrize(
    ("figure", "typed", "reason"),
    [
        (FigureFormat("price"), "1,250", "could mean 1.25 or 1250"),
        (FigureFormat("any"), "1.250", "could mean 1.25 or 1250"),
        (FigureFormat("price"), "12.345", "could mean 12.3450 or 12345"),
        (FigureFormat("percent"), "10,000", "could mean 10 or 10000"),
        (FigureFormat("sum"), "1.250M", "could mean 1,250,000 or 1250000000"),
        (FigureFormat("sum"), "5%", "is a percentage"),
        (FigureFormat("percent"), "$500", "is a sum of money"),
        (FigureFormat("percent"), "500 EUR", "is a sum of money"),
        (FigureFormat("count"), "8,5", "not a whole number"),
        (FigureFormat("count", 10, 2000), "15.000", "2000 or less"),
        (FigureFormat("sum", 0), "-1", "0 or more"),
    ],
)
def test_a_refusal_says_why(figure, typed, reason):
    with pytest.raises(InputError, match=re.escape(reason)):
        figure.read(typed)


@pytest.mark.parametrize(
    "typed",
    ["8 5", "1 2500", "1234 567", "0.5 100", "1,2,3", "1,25,0", "1.250.5", "8..5", "5-10", "1/2",
     "--5", "(-5)", "-$-5", "ten", "n/a", "nan", "inf", "1e999", "10²", "25m", "1_000", "\x005"],
)  # fmt: skip
def test_a_slip_is_not_a_number(typed):
    with pytest.raises(InputError, match="does not read as a number"):
        FigureFormat("sum").read(typed)


@pytest.mark.parametrize("kind", KINDS)
def test_what_a_box_shows_reads_back_the_same(kind):
    rng, figure = np.random.default_rng(0), FigureFormat(kind)
    for size in range(-3, 12):
        for places in [0] if kind == "count" else range(5):
            value = float(f"{round(rng.normal() * 10.0**size, places):.15g}")
            assert figure.read(figure.show(value)) == value


def test_money_has_separators_and_a_cell_rounds_only_what_was_computed():
    assert [FigureFormat("sum").show(v) for v in (25_000.0, 1_250_000.5)] == [
        "25,000",
        "1,250,000.50",
    ]
    column = FigureColumn("Low", FigureFormat("percent"), 2)
    assert [column.show(v) for v in (100 / 3, 100 * 0.07125, np.nan)] == ["33.33", "7.125", ""]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("-6 -4 -2 0", [-6, -4, -2, 0]),
        ("-6,-4,-2,0", [-6, -4, -2, 0]),
        ("-6.5%, -4%, 0%", [-6.5, -4, 0]),
        ("-6,5; -4,25; 0", [-6.5, -4.25, 0]),
        ("-6,5 -4,0", [-6.5, -4]),
        ("-6,5, -4,0", [-6.5, -4]),
    ],
)
def test_lists(typed, meant):
    assert FigureFormat("percent").read_list(typed) == meant


def test_no_page_uses_a_number_field_of_the_browser():
    files = [*(ROOT / "fuzzyport_core" / "ui").rglob("*.py"), *(ROOT / "pages").glob("*.py")]
    sources = {path.name: path.read_text("utf-8") for path in files}
    assert [name for name, code in sources.items() if "number_input" in code] == []
    editing = [code for code in sources.values() if re.search(r"\b(data_)?editor\(", code)]
    assert editing and not any("NumberColumn" in code for code in editing)


def typing(app, label, typed, within=None):
    return labelled(type_in(app, label, typed, within).text_input, label).value


@pytest.mark.slow
def test_a_box_shows_what_was_understood_and_a_refusal_keeps_the_old_figure():
    app, fees = opened(), "fold Fees, cash and prices"
    assert typing(app, "Hoped for (aspiration) *Return*", "14,5", "goal 0 more") == "14.5"
    assert app.session_state["session"].setup.problem.goals[0].aspiration == 0.145
    on_page(app, "export")
    assert typing(app, "Cash to invest", "1.250.000,5") == "1,250,000.50"
    assert typing(app, "Fee per order", "1,5", fees) == "1.50"
    assert typing(app, "Fee per order", "1,250", fees) == "1.50"
    assert "could mean 1.25 or 1250" in errors(app)
    session = app.session_state["session"]
    assert (session.setup.answers.amount, session.order_sheet.fixed_fee) == (1_250_000.5, 1.5)

"""Classes, rates and a life's plan, on the pages."""

import datetime

import pandas as pd
import pytest

from fuzzyport_core import project
from fuzzyport_core.account.tax import Tax
from fuzzyport_core.market.dataset import Edit
from fuzzyport_core.session.edits.data import choosing, editing, living, on
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.session.session import Session
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.sources import bundled
from fuzzyport_core.sources.read import File
from fuzzyport_core.sources.sources import Sources
from tests.households import asking, new_household
from tests.pages import (
    errors,
    figures_of,
    labelled,
    on_page,
    opened,
    press,
    shown,
    type_in,
    words_of,
)
from tests.setups import with_tax
from tests.support import market_data


def session(app):
    return app.session_state["session"]


def with_funds():
    returns = market_data(assets=4)[0].set_axis(["VTI", "AGG", "KO", "GLD"], axis=1)
    file = File("prices.csv", (100 * (1 + returns).cumprod()).to_csv().encode())
    return on(Setup.starting(), Setup.starting().sources.adding([file]))


def test_with_no_files_the_questions_work_on_asset_classes_in_no_currency():
    app = type_in(type_in(opened("start"), "Cash to invest", 8000), "I could bear", 10)
    setup = session(press(app, "Show my portfolio")).setup
    assert list(setup.universe.names) == ["Stocks", "Baa bonds", "Treasuries", "Bills"]
    assert setup.problem.constraints.max_weight is None
    assert "USD" not in words_of(on_page(app, "plan"))


def test_a_broad_fund_has_no_cap_and_the_caps_follow_a_corrected_class():
    setup = with_funds()
    (group,) = setup.problem.constraints.groups
    assert (group.value, group.buy_up_to) == ("narrow", 0.5)
    edits = [Edit(asset=name, column="asset_class", value="stock") for name in ("VTI", "AGG")]
    assert editing(setup, edits).problem.constraints.max_weight == 0.5


@pytest.mark.parametrize(("way", "most"), [(None, 0), ("sparingly", 0.03), ("freely", 0.5)])
def test_single_stocks_and_commodities_are_bought_as_the_investor_chooses(way, most):
    app = opened("start", with_funds())
    if way:
        labelled(app.radio, "Buy single stocks").set_value(way)
    press(type_in(shown(app), "I could bear", 1), "Show my portfolio")
    assert (
        min(most, 0.04) - 1e-6 <= session(app).setup.solution.weights[["KO", "GLD"]].max() <= most
    )
    assert labelled(on_page(app, "start").radio, "Buy single stocks").value == (way or "none")


def test_the_rates_are_typical_until_they_are_typed_or_fetched(yahoo):
    app = opened()
    assert "Typical rates, not today's: 3% and 4%" in str(app.get("popover")[1].proto).replace(
        "\\", ""
    )
    type_in(app, "Ten-year bonds pay", "4,4", "forecast badge")
    assert session(app).setup.problem.forecast.bond_yield == 0.044
    assert "too much" in errors(type_in(app, "Cash pays", 370, "forecast badge"))
    assert "Yahoo" not in words_of(app)

    days = pd.date_range(end=datetime.date.today() - datetime.timedelta(2), periods=6)
    for symbol, last in (("^IRX", 3.6), ("^TNX", 4.1)):
        yahoo.serve(symbol, pd.DataFrame(dict.fromkeys(("Close", "Adj Close"), last), days))
    on_page(app, "data", source="Tickers").text_area[0].set_value("AAA BBB")
    app.date_input(key="fetch from").set_value(datetime.date(2023, 1, 2))
    labelled(app.button, "Fetch prices").click()
    shown(app, source="Tickers")
    assert session(app).setup.universe.classes.table["source"].tolist() == ["Yahoo"] * 2
    forecast = session(press(on_page(app, "start"), "from Yahoo")).setup.problem.forecast
    assert (forecast.cash_rate, forecast.bond_yield) == (0.0368, 0.041)


@pytest.mark.slow
def test_flows_are_typed_by_age_and_outlast_a_file():
    folds = {"fold Change the plan": True, "fold A sum to reach, and other flows": True}
    app = opened("plan", on(Setup.starting(), Sources(bundled.asset_classes())))
    for label, value in (("Cash to invest", 500_000), ("Your age", 60)):
        type_in(app, label, value)
    labelled(app.toggle, "Spend from it").set_value(True)
    for label, value in (("Spend from age", 63), ("Hope to spend", 40_000), ("Pension a", 9000)):
        type_in(shown(app), label, value)
    assert "The spending is set for age 99" in errors(type_in(app, "Spend from age", 99))
    type_in(app, "Spend from age", 63)
    shown(app, **folds)
    for part, value in (("name", "Legacy"), ("amount", "50,000"), ("first", "70")):
        app.text_input(key=f"flow {part}").set_value(value)
    labelled(app.button, "Add the flow").click()
    plan = session(shown(app, **folds)).setup.plan
    assert plan.net_flows(plan.yearly_spending)[[2, 3, 10, 34]].tolist() == [
        0,
        -31_000,
        19_000,
        -31_000,
    ]
    assert Session.from_json(session(app).to_json()).setup.plan == plan
    assert "Runs out at age" in figures_of(app)["If it goes badly"]
    assert "It ran out if begun in" in words_of(shown(app, **{"plan view": "Since 1928"}))


def test_the_plan_starts_after_tax_and_lasting_less_often_is_said_beside_the_score():
    bold = {"criterion": "volatility", "sense": "max"}
    setup = with_tax(new_household(), Tax(rate=0.15))
    # Without a history, most of the money would be left out, and the plan would get no verdict.
    sold = [{"symbol": symbol, "treatment": "sell"} for symbol in setup.universe.ledger.outside]
    app = opened(
        setup=asking(choosing(setup, setup.selection.account.changed(decisions=sold)), bold)
    )
    session(app).use(living(session(app).setup, spends=True, hoped_spending=20_000))
    setup, proposal = session(shown(app)).setup, Proposal.of(session(app))
    left = proposal.amount - setup.solution.change.tax
    given = {"amount": left, "years": 30, "yearly_saving": -20_000, "inflation": 0.02}
    chance = project(setup.universe, setup.problem, setup.solution, **given).chance
    assert left < proposal.amount and figures_of(app)["Lasts for 30 years"] == f"{chance:.0%}"
    assert f"lasts less often than as it is held today: {chance:.0%} against" in words_of(app)

"""The pages with accounts, tax and the smallest change."""

import pytest

from fuzzyport_core.account.tax import Tax
from fuzzyport_core.session.reporting.report import report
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

GAIN = {"criterion": "return", "aspiration": 0.05, "limit": 0.03}
CALMER = {"criterion": "volatility", "aspiration": 0.16, "limit": 0.2}


def now(app):
    return app.session_state["session"].setup


def taxed(*goals):
    return asking(with_tax(new_household(), Tax(rate=0.15)), *goals)


@pytest.mark.slow
def test_the_guided_start_takes_the_rates_the_most_tax_and_what_may_be_bought():
    app = type_in(opened("start", new_household()), "I could bear", 25)
    assert labelled(app.text_input, "at ease").placeholder.startswith("22.5,")
    assert "too much" in errors(type_in(app, "Tax on gains", 150))
    for label, value in (("Tax on gains", 15), ("short-term", 24), ("Most tax", "10,000")):
        type_in(app, label, value)
    type_in(app, "Buy no asset past", 10)
    asked = now(press(app, "Show my portfolio")).problem
    assert asked.tax == Tax(rate=0.15, short_rate=0.24) and asked.method.good_enough == 0.02
    assert (asked.constraints.bounds[0].max, asked.constraints.buy_up_to) == (10_000, 0.1)
    assert (asked.goals[1].aspiration, asked.goals[1].limit) == (0.225, 0.25)

    type_in(on_page(app, "start"), "I could bear", 30)
    assert labelled(app.text_input, "at ease").placeholder.startswith("27,")
    assert "limit on the tax is not in use" in words_of(type_in(app, "Tax on gains", ""))
    assert now(app).problem.constraints.bounds == () and not errors(app)
    again = now(type_in(app, "Tax on gains", 15)).problem
    assert (again.tax, again.constraints) == (asked.tax, asked.constraints)


def test_one_slider_moves_from_the_smallest_change_to_the_best_score():
    app = opened(setup=taxed(GAIN, CALMER))
    least, offer = now(app).solution, words_of(app).partition("The best score, 100%, would sell")
    labelled(app.select_slider, "Good enough").set_value(0.0)
    best = now(shown(app)).solution
    assert (least.score, best.score) == pytest.approx((0.98, 1), abs=1e-4)
    assert least.change.sold < best.change.sold
    assert offer[2].startswith(f" {figures_of(app)['To sell']} (")


@pytest.mark.slow
def test_lots_at_a_loss_are_offered_sold_and_taken_back():
    capped = [{"column": "sector", "value": "Information Technology", "max": 0.2}]
    app = opened("export", asking(taxed(GAIN), groups=capped))
    before = figures_of(app)["Tax bill"]
    assert "would cut the tax by" in words_of(app) and "no brackets" in words_of(app)
    assert now(press(app, "Sell those lots")).problem.constraints.sell_losses
    after = figures_of(app)["Tax bill"]
    bills = [float(each.split()[0].replace(",", "")) for each in (before, after)]
    assert bills[1] < bills[0]
    printed = report(app.session_state["session"])
    assert f"The tax bill is {after}" in printed and "15% on gains" in printed
    assert "Z0000000" not in printed + words_of(app)
    assert not now(
        press(on_page(app, "portfolio", **{"fold What must stay": True}), "sell them")
    ).problem.constraints.sell_losses


@pytest.mark.slow
def test_every_view_takes_tax_as_a_goal():
    app = opened(setup=taxed(GAIN, CALMER, {"criterion": "tax"}))
    assert "Tax on sales" in words_of(app)
    assert "e+0" not in str(shown(app, **{"goal 2 more": True}).text_input)
    app.session_state["session"].keep()
    views = [
        ("tradeoffs", {"trade-off view": each}) for each in ("Pay-off table", "Sweep a setting")
    ]
    views += [("evidence", {"evidence view": "Hold-out check"}), ("rounds", {})]
    for page, view in [("tradeoffs", {}), *views]:
        assert not errors(on_page(app, page, **view))
    assert " USD" in words_of(app)

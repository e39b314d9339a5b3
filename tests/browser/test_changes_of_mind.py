"""Slips, double clicks and the next client, as a browser sends them."""

import pytest

from tests.browser.dashboard import Dashboard
from tests.clients import PRICES
from tests.households import LISTS

pytestmark = [pytest.mark.browser, pytest.mark.slow]
ANSWERS = {
    "Added a year": "20,000",
    "Spend from age": "65",
    "Hope to spend a year": "65,000",
    "Pension a year": "36,000",
    "Pension from age": "67",
    "I could bear a loss of (%)": "15",
}


def slow_double_click(page, button):
    """The second click comes after the page has been redrawn, and lands on what is there then."""
    button.hover()
    with page.rerunning():
        page.page.mouse.down()
        page.page.mouse.up()
    page.page.mouse.down(click_count=2)
    page.page.mouse.up(click_count=2)


def test_a_slip_is_taken_back_and_a_new_limit_reaches_the_orders(dashboard, tmp_path):
    (prices := tmp_path / PRICES.name).write_bytes(PRICES.content)
    dashboard.click("Guided start")
    dashboard.upload(prices, LISTS[0])
    dashboard.type("Cash to keep in reserve", 25_000)
    dashboard.upload(LISTS[1])
    assert "there are now 3 accounts" in dashboard.text
    dashboard.type("Your age", 61)
    dashboard.toggle("Spend from it, as in retirement")
    for label, value in ANSWERS.items():
        dashboard.type(label, value)
    dashboard.type("Your age", 71)
    dashboard.reload()
    dashboard.type("Your age", 61)
    shown = ANSWERS | {"Cash to keep in reserve": "25,000"}
    assert {label: dashboard.box(label).input_value() for label in shown} == shown
    dashboard.go("Export")
    before = dashboard.download("Download orders").read_text("utf-8")
    dashboard.go("Portfolio")
    dashboard.click("Back to the questions", role="link")
    dashboard.type("I could bear a loss of (%)", 5)
    dashboard.go("Export")
    assert dashboard.download("Download orders").read_text("utf-8") != before
    assert "no more than 5.00%" in dashboard.download("Printable report").read_text("utf-8")


def test_a_double_click_removes_one_flow_and_keeps_one_round(dashboard):
    slow_double_click(dashboard, dashboard.page.get_by_role("button", name="Keep this round"))
    dashboard.go("Rounds")
    assert "Round 1" in dashboard.text and "Round 2" not in dashboard.text
    dashboard.go("Plan")
    dashboard.unfold("A sum to reach, and other flows")
    for name in ("Aaa", "Aab"):
        for label, value in (("Another flow", name), ("Amount", "5000"), ("First year", "3")):
            dashboard.box(label).fill(value)
        dashboard.click("Add the flow")
    slow_double_click(dashboard, dashboard.page.get_by_role("button", name="Remove").first)
    dashboard.type("Years", 12)
    assert "(Aaa)" not in dashboard.text and "(Aab)" in dashboard.text


def test_the_next_client_starts_with_empty_forms(dashboard):
    def tickers():
        dashboard.go("Data")
        dashboard.click("Tickers", role="tab")
        return dashboard.page.get_by_label("Yahoo symbols")

    tickers().fill("SECRET")
    dashboard.type("Market index, for beta", "^PRIVATE")
    dashboard.click("Sessions", role="link")
    dashboard.click("New")
    assert tickers().input_value() == ""
    assert dashboard.box("Market index, for beta").input_value() == "^GSPC"


@pytest.mark.parametrize("touch", [False, True])
def test_a_figure_typed_without_enter_counts_on_the_next_page(browser, address, touch):
    visit = Dashboard(browser, f"{address}/start", context=browser.new_context(has_touch=touch))
    visit.type("I could bear a loss of (%)", 15)
    link = visit.page.get_by_test_id("stTopNavLink").filter(has_text="Portfolio").first
    visit.box("I could bear a loss of (%)").fill("9")
    link.tap() if touch else link.click(delay=10)
    visit.page.get_by_role("button", name="Not satisfied?").wait_for()
    visit.settle()
    assert visit.position("*Loss in a bad year* — end") == 9
    visit.page.context.close()

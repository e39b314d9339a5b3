"""The pages by screen reader, by keyboard and on a phone."""

import re
from collections import Counter

import pytest
from axe_playwright_python.sync_playwright import Axe

from tests.browser.dashboard import Dashboard
from tests.support import FAULTS

pytestmark = [pytest.mark.browser, pytest.mark.slow]
#: Streamlit's own parts of its controls, whose names cannot be set.
BUILT_IN = {
    "Open",
    "Choose date",
    "Clear value",
    "Fullscreen",
    "Search",
    "Download as CSV",
    "Show/hide columns",
}


def faults(dashboard, part="stMain"):
    found = Axe().run(dashboard.page, context=f"[data-testid={part}]").response["violations"]
    serious = [
        (rule["id"], node["html"][:200])
        for rule in found
        if rule["impact"] in ("serious", "critical") or "heading" in rule["id"]
        for node in rule["nodes"]
    ]
    tree = dashboard.page.get_by_test_id(part).aria_snapshot()
    names = Counter(
        re.findall(
            r'- \'?(?:button|slider|spinbutton|textbox|combobox|checkbox|switch) "(.*?)"', tree
        )
    )
    twins = [name for name, count in names.items() if count > 1 and name not in BUILT_IN]
    return serious + twins + ["no single title"] * (tree.count("[level=1]") != (part == "stMain"))


def test_axe_finds_nothing_serious_and_controls_have_names_of_their_own(dashboard):
    dashboard.click("Guided start")
    dashboard.upload(FAULTS / "prices.csv", FAULTS / "cash_row.csv")
    dashboard.type("I hope for (% a year)", 30)
    found = {"Guided start": faults(dashboard)}
    dashboard.click("Show my portfolio")
    dashboard.choose("Add a goal", "Return at")
    dashboard.click("Keep this round")
    dashboard.nudge("Weight", 2)
    found["Portfolio"] = faults(dashboard)
    dashboard.page.emulate_media(color_scheme="dark")
    dashboard.reload()
    found["Portfolio, dark"] = faults(dashboard)
    dashboard.click("Not satisfied?")
    found["Not satisfied?"] = faults(dashboard, "stPopoverBody")
    dashboard.page.emulate_media(color_scheme="light")
    for page in ("Plan", "Export", "Data", "Trade-offs", "Evidence", "Rounds"):
        dashboard.go(page)
        if page == "Export":
            dashboard.click("Accept as final")
        found[page] = faults(dashboard)
    dashboard.click("Sessions", role="link")
    found["Sessions"] = faults(dashboard)
    assert {page: each for page, each in found.items() if each} == {}


def test_a_point_of_the_front_by_keyboard_and_back_from_another_page(dashboard):
    before = dashboard.score
    dashboard.go("Trade-offs")
    assert dashboard.page.get_by_role("tab").all_inner_texts() == [
        "Front of two goals",
        "Pay-off table",
        "Map of two settings",
        "The five papers",
        "Mathematics",
    ]
    dashboard.page.get_by_role("combobox", name="choose it here").focus()
    dashboard.page.keyboard.press("ArrowDown")
    dashboard.page.get_by_role("option").first.wait_for()
    with dashboard.rerunning():
        dashboard.page.keyboard.press("Enter")
    front, yours = dashboard.traces("front")[2:4]
    assert yours["y"] == pytest.approx(front["y"][:1], abs=0.01)
    dashboard.go("Plan")
    dashboard.click("Undo")
    dashboard.go("Portfolio")
    assert dashboard.score == before
    dashboard.click("Redo")
    assert dashboard.score == "100%"


def test_the_loop_by_keyboard_on_a_phone(browser, address, warm_context):
    phone = Dashboard(browser, address, 390, 844, context=warm_context)
    before, page = phone.score, phone.page
    assert page.get_by_test_id("stMetricValue").first.bounding_box()["y"] < 500
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
    for name in ("Keep this round", "Not satisfied?", "Take it"):
        button = page.get_by_role("button", name=name).first
        button.focus()
        assert button.bounding_box()["x"] + button.bounding_box()["width"] <= 390
        with phone.rerunning():
            page.keyboard.press("Enter")
    assert phone.score != before and "Gained: return" in phone.text
    page.get_by_role("radio", name="Round 1").focus()
    with phone.rerunning():
        page.keyboard.press("Space")
    assert phone.score == before
    link = phone.page.get_by_role("link", name="See the data").bounding_box()
    assert link["x"] + link["width"] <= 390
    phone.page.goto(f"{address}/plan")
    phone.settle()
    outcome = phone.page.get_by_text("the middle outcome is").bounding_box()
    assert outcome["y"] < phone.box("Added a year").bounding_box()["y"]
    phone.page.close()

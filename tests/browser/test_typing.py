"""Figures typed key by key and pasted, which is where a browser's own fields drop characters."""

import pandas as pd
import pytest

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def keys(dashboard, label, typed):
    dashboard.box(label).select_text()
    dashboard.page.keyboard.type(typed)
    with dashboard.rerunning():
        dashboard.page.keyboard.press("Enter")
    return dashboard.box(label).input_value()


def paste_a_price(dashboard, pasted):
    dashboard.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    dashboard.page.evaluate("text => navigator.clipboard.writeText(text)", pasted)
    dashboard.page.get_by_test_id("stDataFrame").click(position={"x": 20, "y": 50})
    dashboard.page.wait_for_timeout(150)
    dashboard.page.keyboard.press("ArrowRight")
    dashboard.page.wait_for_timeout(150)
    with dashboard.rerunning():
        dashboard.page.keyboard.press("Control+v")
    return dashboard.page.get_by_test_id("glide-cell-1-0").text_content()


def test_boxes_and_cells_read_a_decimal_comma_and_separators(dashboard):
    dashboard.go("Export")
    assert keys(dashboard, "Cash to invest (USD)", "1 250 000,50") == "1,250,000.50"
    dashboard.unfold("Fees, cash and prices")
    assert keys(dashboard, "Fee per order", "8,5") == "8.50"
    assert keys(dashboard, "Fee per order", "1,250") == "8.50"
    assert "could mean 1.25 or 1250" in dashboard.text
    assert keys(dashboard, "Fee per order", "2") == "2.00"
    dashboard.click("Undo")
    dashboard.reload()
    dashboard.unfold("Fees, cash and prices")
    assert dashboard.box("Fee per order").input_value() == "8.50"

    assert paste_a_price(dashboard, "1.234,5") == "1,234.50"
    assert paste_a_price(dashboard, "1,234") == "1,234.50"
    assert "could mean 1.2340 or 1234" in dashboard.text
    dashboard.edit_cell(row=0, right=1, value="8,5")
    assert dashboard.page.get_by_test_id("glide-cell-1-0").text_content() == "8.50"
    asset = dashboard.page.get_by_test_id("glide-cell-0-0").text_content()
    placed = pd.read_csv(dashboard.download("Download orders"), index_col=0)
    assert placed.loc[asset, ["price", "fee"]].tolist() == [8.5, 8.5]

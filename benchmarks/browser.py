"""From letting go of a slider to the new number, and the new charts, on screen in Chromium."""

import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from typing import Any

from playwright.sync_api import Page, sync_playwright

from benchmarks.measure import Result, within
from fuzzyport_core.model.presets import PRESETS
from tests.browser.dashboard import QUIET, Dashboard, chromium_path, serving

MOVES = 15
#: The slider that each preset's what-if moves. Exact skewness has no goal here.
SLIDERS = {
    "starter": "Levels",
    "islam": "Levels",
    "nath": "Levels",
    "jana_4": "Weight",
    "kazemi": "Probability",
    "aryanezhad": "Possibility δ",
}
RULES = {"Most per asset (%)": 25, "Least if held (%)": 3, "Most holdings": 6}
WATCH = Path(__file__).with_name("watch.js").read_text()


def _move(page: Page, label: str, share: float) -> list[float] | None:
    """Drag a slider to a share of its track. None if the rounded number happened not to change."""
    track = page.get_by_test_id("stSlider").filter(has_text=re.compile(f"^{label}")).first
    box, thumb = (
        track.bounding_box(),
        track.get_by_test_id("stSliderThumbValue").last.bounding_box(),
    )
    assert box and thumb
    height = thumb["y"] + thumb["height"] + 6
    page.mouse.move(thumb["x"] + thumb["width"] / 2, height)
    page.mouse.down()
    page.mouse.move(box["x"] + share * box["width"], height, steps=2)
    page.wait_for_timeout(100)
    page.evaluate(WATCH)
    page.mouse.up()
    times: list[float] | None = page.evaluate("timing")
    page.wait_for_selector("[data-test-script-state=notRunning]")
    page.wait_for_timeout(250)
    return times


def sliders() -> Iterator[Result]:
    with ExitStack() as stack:
        home = stack.enter_context(tempfile.TemporaryDirectory())
        browser = stack.enter_context(sync_playwright()).chromium.launch(
            executable_path=chromium_path("chromium-headless-shell"), args=QUIET
        )
        address = stack.enter_context(serving(home))
        pages: list[Any] = []
        for name in ("one_number", "charts"):
            script = Path(__file__).parent / "baselines" / f"{name}.py"
            quiet = (
                "--server.address=127.0.0.1",
                "--browser.gatherUsageStats=false",
                "--server.fileWatcherType=none",
            )
            pages.append(page := browser.new_page(viewport={"width": 1440, "height": 900}))
            page.goto(
                stack.enter_context(
                    serving(
                        home, command=(sys.executable, "-m", "streamlit", "run", script, *quiet)
                    )
                )
            )
            page.get_by_test_id("stMetricValue").wait_for()
            page.wait_for_timeout(3000)
        for name, label in (*reversed(SLIDERS.items()), ("rules", "Weight")):
            # A new session each, since typed levels would carry over from the model before.
            dashboard = Dashboard(browser, address, motion=True)
            if name == "rules":
                dashboard.unfold("Constraints")
                for box, figure in RULES.items():
                    dashboard.type(box, figure)
                dashboard.unfold("Constraints")
            elif name != "starter":
                dashboard.choose("Model", PRESETS[name].label)
            count = dashboard.page.locator(".js-plotly-plot").count()
            pages[1].goto(f"{pages[1].url.partition('?')[0]}?charts={count}")
            pages[1].locator(".js-plotly-plot .trace").nth(count - 1).wait_for()
            shares = [(0.62 if k % 2 else 0.95) - 0.01 * k + 0.07 * (k % 2) for k in range(MOVES)]
            moves = [
                [_move(dashboard.page, label, s), *(_move(page, "Setting", s) for page in pages)]
                for s in shares
            ]
            dashboard.page.context.close()
            ours, bare, charts = (
                [times for times in each if times] for each in zip(*moves, strict=True)
            )
            assert min(map(len, (ours, bare, charts))) > MOVES / 2, "The sliders did not respond."
            rows = [
                (
                    "new number",
                    0,
                    bare,
                    "one slider and one number",
                    None if name in PRESETS else 4.0,
                ),
                ("all charts", 1, charts, f"{count} charts and no model", 1.25),
            ]
            title = PRESETS[name].label if name in PRESETS else "with rules"
            for work, k, peer, described, factor in rows if name in PRESETS else rows[:1]:
                own, theirs = (median(times[k] for times in each) / 1000 for each in (ours, peer))
                yield within(f"Slider to {work}, {title}", (own, theirs), described, factor)

"""The plan: how often its band held, and how soon it is redrawn."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
from playwright.sync_api import sync_playwright

from benchmarks import data
from benchmarks.measure import Result, within
from fuzzyport_core import Problem, Universe, project, solve
from tests.browser.dashboard import QUIET, Dashboard, chromium_path, serving
from tests.support import POSITIONS, meeting_files

YEARS = 10
MIXES = {
    "stocks": {"SP500": 1.0},
    "60% stocks, 40% government bonds": {"SP500": 0.6, "LongGovt": 0.4},
    "government bonds": {"LongGovt": 1.0},
}
#: From the key press to the frame that shows a new fan.
REDRAW = """() => {
  const plot = () => document.querySelector(".st-key-fan .js-plotly-plot");
  const fan = () => JSON.stringify(plot()?.data?.at(-1).y), before = fan();
  window.timing = new Promise(done => addEventListener("keydown", () => {
    const start = performance.now();
    const look = () => requestAnimationFrame(
      fan() && fan() !== before ? () => done(performance.now() - start) : look);
    look();
  }, {once: true, capture: true}));
}"""


def _placed(past: pd.DataFrame, later: pd.DataFrame, mix: dict[str, float]) -> int:
    """-1 below the band, 0 within it, 1 above. Before inflation, and rebalanced yearly."""
    weights = pd.Series(mix).reindex(past.columns, fill_value=0.0)
    table = pd.DataFrame({"min_weight": weights, "max_weight": weights})
    universe = Universe.from_returns(past, 12, assets=table)
    problem = Problem.from_dict(
        {"goals": [{"criterion": "return"}], "forecast": {"name": "tempered"}}
    )
    found = project(universe, problem, solve(universe, problem), amount=1, years=YEARS)
    yearly = (1 + later.to_numpy()).reshape(YEARS, 12, -1).prod(axis=1) @ weights.to_numpy()
    low, high = found.percentiles.iloc[-1][[5, 95]]
    return int(np.prod(yearly) > high) - int(np.prod(yearly) < low)


def bands() -> Iterator[str]:
    path = data.SHARED / "history" / "goyal_welch_monthly_returns.csv"
    if not path.exists():
        yield "The plan's bands need the public data."
        return
    history = pd.read_csv(path, index_col=0, parse_dates=True).drop(columns="Inflation")
    starts = range(120, len(history) - 12 * YEARS + 1, 12)
    for label, mix in MIXES.items():
        for fitted, rows in (("all earlier years", len(history)), ("the last ten", 120)):
            places = [
                _placed(history[max(k - rows, 0) : k], history[k : k + 12 * YEARS], mix)
                for k in starts
            ]
            counts = f"{places.count(-1)} below, {places.count(1)} above"
            yield f"{label}, on {fitted}: held in {places.count(0)} of {len(places)} ({counts})"


def redraws() -> Iterator[Result]:
    with (
        tempfile.TemporaryDirectory() as home,
        sync_playwright() as playwright,
        serving(home) as address,
    ):
        browser = playwright.chromium.launch(
            executable_path=chromium_path("chromium-headless-shell"), args=QUIET
        )
        dashboard = Dashboard(browser, f"{address}/data", motion=True)
        prices, assets = meeting_files(Path(home))
        dashboard.upload(POSITIONS, *prices, assets)
        dashboard.go("Plan")
        dashboard.type("Years", 30)
        times = []
        for saving in range(1000, 12_000, 1000):
            dashboard.page.evaluate(REDRAW)
            dashboard.type("Added a year", saving)
            times.append(dashboard.page.evaluate("timing") / 1000)
    yield within(
        "Typed saving to a new 30-year plan, in Chromium",
        (median(times), 0.5),
        "half a second",
        1.0,
    )

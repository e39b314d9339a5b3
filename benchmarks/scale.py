"""Time and memory at large sizes. Each measurement has a process of its own, for its peak."""

import gc
import resource
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import pandas as pd
import psutil

from benchmarks import data
from benchmarks.measure import Result, agree, duration, timed
from fuzzyport_core import Problem, Universe, load_universe, preset, solve

DAYS, SIZES = 2_520, (200, 2_000)


def _apart(work: Callable[..., Any], *arguments: object) -> Any:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(work, *arguments).result()


def _peak_mb() -> float:
    # On Linux the usual figure starts from the parent's peak, so the process's own is read.
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 1024
    )


def _first_solve(assets: int, risk: str) -> tuple[float, float]:
    returns = data.factor_model(assets, DAYS, 252)[0]
    asked = Problem.from_dict({"goals": [{"criterion": "return"}, {"criterion": risk}]})
    runs = [timed(solve, Universe.from_returns(returns, 252), asked) for _ in range(3)]
    agree("A proven optimum", runs[0][1].status == "optimal", True, 0)
    return median(seconds for seconds, _ in runs), _peak_mb()


def large_solves() -> Iterator[Result]:
    for risk, name in (("variance", "variance"), ("cvar", "CVaR")):
        (small, _), (large, peak) = (_apart(_first_solve, assets, risk) for assets in SIZES)
        yield Result(
            f"First solve, return with {name}, 2,000 assets by 2,520 days",
            f"{duration(large)}, {peak:,.0f} MB",
            f"200 assets, {duration(small)}",
            f"{large / small:.1f}×",
            "within 15×, under 1.5 GB",
            large <= 15 * small and peak < 1500,
        )


def _read(path: Path, total: float) -> tuple[float, float]:
    before = _peak_mb()
    seconds, universe = timed(lambda: load_universe(prices=path))
    agree("The sum of returns", float(data.history(universe).sum().sum()), total, 1e-6)
    return seconds, _peak_mb() - before


def _read_apart(assets: int, long: bool) -> tuple[float, float]:
    prices = (100 * (1 + data.factor_model(assets, DAYS, 252)[0]).cumprod()).round(4)
    prices = prices.set_axis(pd.bdate_range("2010-01-04", periods=DAYS, name="date"))
    table = prices.reset_index().melt("date", var_name="ticker", value_name="close")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "prices.csv")
        (table.set_index("date") if long else prices).to_csv(path)
        seconds, memory = _apart(_read, path, float(prices.pct_change().sum().sum()))
    return seconds, memory


def reading() -> Iterator[Result]:
    for layout, sizes in (("CSV", SIZES), ("long CSV", (50, 500))):
        (small, little), (large, much) = (_read_apart(assets, layout != "CSV") for assets in sizes)
        yield Result(
            f"Reading a {layout} of {sizes[1]:,} assets by {DAYS:,} days",
            f"{duration(large)}, +{much:,.0f} MB",
            f"{sizes[0]} assets, {duration(small)}, +{little:,.0f} MB",
            f"{large / small:.1f}×, {much / little:.1f}×",
            "in line with 10× the file",
            large <= 12 * small and much <= 12 * little,
        )


def _memory_in_use() -> list[float]:
    universe, rng, readings = data.sp457(), np.random.default_rng(0), []
    fuzzy, plain = (preset(name, universe).heeding_weights() for name in ("aryanezhad", "islam"))
    for count in range(1, 1301):
        solve(
            universe,
            fuzzy.with_goal(0, delta=rng.uniform(0.5, 1))
            if count % 2
            else plain.with_goal(0, weight=rng.uniform(0.2, 5)),
        )
        if count in (300, 1300):
            gc.collect()
            readings.append(psutil.Process().memory_info().rss / 2**20)
    return readings


def memory() -> Iterator[Result]:
    before, after = _apart(_memory_in_use)
    figures = (f"{after:,.0f} MB", f"before them, {before:,.0f} MB", f"{after / before:.2f}×")
    yield Result("Memory after 1,000 more what-ifs, 457", *figures, "flat", after < 1.05 * before)


def few_holdings() -> Iterator[Result]:
    goals = [{"criterion": "return"}, {"criterion": "variance"}]
    asked = Problem.from_dict({"goals": goals, "constraints": {"max_assets": 10}})
    seconds, solution = timed(solve, data.sp457(assets=100), asked)
    held, limit = int((solution.weights > 0).sum()), asked.method.time_limit
    yield Result(
        "At most 10 of 100 assets held",
        f"{duration(seconds)}, {held} held, gap {solution.gap:.2g}, `{solution.status}`",
        f"the time limit, {limit:g} s",
        f"{seconds / limit:.2f}×",
        "inside the limit",
        seconds <= limit and held <= 10,
    )

"""`./run benchmark [PART ...]` prints the table in docs/performance.md."""

import os
import platform
import sys

from benchmarks import (
    browser,
    data,
    funds,
    grids,
    long_work,
    peers,
    plan,
    presets,
    promises,
    rates,
    risks,
    rules,
    scale,
    tax,
    visitors,
)
from benchmarks.measure import HEADER

PARTS = {
    "what-if": peers.what_ifs,
    "first": peers.first_solves,
    "front": peers.fronts,
    "presets": presets.what_ifs,
    "grid": grids.points,
    "risks": risks.what_ifs,
    "funds": funds.what_ifs,
    "browser": browser.sliders,
    "rules": rules.first_answers,
    "proofs": rules.proofs,
    "tax": tax.what_ifs,
    "lots": tax.growth,
    "backtests": long_work.backtests,
    "resamples": long_work.resamples,
    "visitors": visitors.visitors,
    "large": scale.large_solves,
    "holdings": scale.few_holdings,
    "memory": scale.memory,
    "reading": scale.reading,
    "promises": promises.promises,
    "plan": plan.redraws,
    "bands": plan.bands,
    "rates": rates.costs,
    "decades": rates.decades,
}

if __name__ == "__main__":
    if strangers := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"There is no part {', '.join(strangers)}. Choose from {', '.join(PARTS)}.")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}.")
    print(f"Data: {data.source()}.\n\n{HEADER}")
    for part in sys.argv[1:] or PARTS:
        for result in PARTS[part]():
            print(result, flush=True)

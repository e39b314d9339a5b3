"""A forecast's record over ten-year spans in eight countries, from the public data."""

import numpy as np
import pandas as pd

from fuzzyport_core import Problem, Universe, project, solve
from tests.support import SHARED_DATA

COUNTRIES = SHARED_DATA / "history" / "eight_countries_yearly.csv"
MIXES = {"bonds": 0.0, "60% stocks": 0.6, "stocks": 1.0}
FITTED, HELD = 20, 10


def record(forecast: str, stocks: float) -> tuple[float, float]:
    """The middle outcome's mean miss a year, and the share of spans within the 90% band."""
    weights = pd.Series({"stocks": stocks, "bonds": 1 - stocks})
    table = pd.DataFrame({"min_weight": weights, "max_weight": weights})
    misses, held = [], []
    for _, country in pd.read_csv(COUNTRIES, index_col="year").groupby("country"):
        for year in range(1970, 2011, 4):
            past = country.loc[year - FITTED + 1 : year, weights.index].reset_index(drop=True)
            rates = country.loc[year, ["cash_rate", "bond_yield"]].astype(float).to_dict()
            asked = {"name": forecast} | (rates if forecast == "rates" else {})
            problem = Problem.from_dict({"goals": [{"criterion": "return"}], "forecast": asked})
            universe = Universe.from_returns(past, 1, assets=table)
            found = project(universe, problem, solve(universe, problem), amount=1, years=HELD)
            low, middle, high = found.percentiles.iloc[-1][[5, 50, 95]]
            came = np.prod(1 + country.loc[year + 1 : year + HELD, weights.index] @ weights)
            misses.append(abs(np.log(came / middle)) / HELD)
            held.append(low <= came <= high)
    return float(np.mean(misses)), float(np.mean(held))

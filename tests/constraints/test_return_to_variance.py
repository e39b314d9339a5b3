"""The floor on return over variance, and the credibilistic variance beneath it."""

import numpy as np
import pytest

from fuzzyport_core import (
    InfeasibleError,
    load_universe,
    solve,
)
from fuzzyport_core.criteria.return_to_variance import TriangleVariance
from fuzzyport_core.forecast.estimates import Triangles, triangles
from fuzzyport_core.model.examples import EXAMPLES

ARYANEZHAD = EXAMPLES[3]


@pytest.mark.parametrize("corners", [(0, 1, 2), (-0.3, 1, 3.4), (-0.22, 2.7, 4.31), (1, 1, 2)])
def test_the_credibilistic_variance_is_its_integral(corners):
    low, peak, high = corners
    mean, values = (low + 2 * peak + high) / 4, np.linspace(low, high, 4001)
    membership = np.interp(values, [low - 1e-9, peak, high], [0, 1, 0])
    squares = (values - mean) ** 2
    steps = np.linspace(0, squares.max(), 4001)
    credibilities = [
        (membership[squares >= r].max(initial=0) + 1 - membership[squares < r].max(initial=0)) / 2
        for r in steps
    ]
    formula = TriangleVariance(Triangles(*np.array([[low], [peak], [0], [high]], dtype=float)))
    assert formula.value(np.ones(1)) == pytest.approx(np.trapezoid(credibilities, steps), rel=3e-3)


@pytest.mark.slow
def test_aryanezhads_floor_is_met_on_the_variance_and_only_missed_on_its_bound():
    universe, asked = load_universe(example="aryanezhad"), ARYANEZHAD.problem
    corners = triangles(universe, "return")

    def floored(ratio, variance="credibilistic"):
        floor = {"ratio": ratio, "variance": variance}
        rules = asked.constraints.changed(min_return_to_variance=floor)
        x = solve(universe, asked.changed(constraints=rules)).weights.to_numpy()
        mean = (corners.low + 2 * corners.mean + corners.high) @ x / 4
        return mean / TriangleVariance(corners).value(x)

    free = floored(0)
    assert floored(0.9) == pytest.approx(free, abs=1e-4) and free == pytest.approx(2.6, abs=0.3)
    assert floored(3.0) == pytest.approx(3.0, abs=1e-4)
    with pytest.raises(InfeasibleError, match=r"to 0\.6"):
        floored(0.9, "bound")
    with pytest.raises(InfeasibleError, match=r"to 3\.53"):
        floored(9)

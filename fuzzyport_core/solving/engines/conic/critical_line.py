"""Markowitz's critical line: a mean-variance front within weight bounds, all in one pass."""

from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from fuzzyport_core._types import Floats
from fuzzyport_core.criteria.shapes import Linear, Quadratic, Quantile
from fuzzyport_core.solving.engines.tangents import tangent_bound
from fuzzyport_core.solving.engines.working_set import FEW
from fuzzyport_core.solving.formulation.program import CLOSED, Outcome, Program
from fuzzyport_core.solving.formulation.simplex import rebalanced


def corners_of(program: Program) -> Floats | None:
    """The portfolios at which the front of the program's two rows turns, if it is of this kind."""
    if len(program.rows) != 2 or program.floors or not program.convex or len(program.lower) <= FEW:
        return None
    gain, risk = sorted(program.rows, key=lambda row: row.formula.curvature != "linear")
    formula = risk.formula
    plain_risk = isinstance(formula, Quadratic) or (
        isinstance(formula, Quantile) and not formula.mean.any()
    )
    if not (
        isinstance(gain.formula, Linear)
        and isinstance(formula, Quadratic | Quantile)
        and plain_risk
    ):
        return None
    from cvxcla import CLA, CLAError  # noqa: PLC0415 (only large fronts need it)

    root = formula.factor.columns(np.arange(formula.size))
    try:
        line = CLA(
            mean=gain.slope * gain.formula.figures,
            covariance=root.T @ root / formula.factor.variances.mean(),
            lower_bounds=program.lower,
            upper_bounds=program.upper,
            a=np.ones((1, formula.size)),
            b=np.ones(1),
        )
    # Ties and duplicate assets can defeat it, and the general method then takes over.
    except (CLAError, ValueError, ArithmeticError):
        return None
    return np.array([point.weights for point in line.turning_points])


def on_the_line(program: Program, corners: Floats) -> Outcome | None:
    """Where the line makes the program's two rows equal, if that can be proven optimal."""

    def between(position: float) -> Floats:
        k = min(int(position), len(corners) - 2)
        return np.asarray(corners[k] + (position - k) * (corners[k + 1] - corners[k]))

    def lead(position: float) -> float:
        return float(np.diff(program.levels(between(position)))[0])

    if len(corners) < 2 or lead(0) * lead(len(corners) - 1) >= 0:
        return None
    x = rebalanced(
        between(brentq(lead, 0, len(corners) - 1, xtol=1e-12)), program.lower, program.upper
    )
    # At an optimum, some blend of the two slopes is level over the assets that are free to move.
    first, second = program.jacobian(x)[:, (x > program.lower + 1e-9) & (x < program.upper - 1e-9)]
    share = np.linalg.lstsq(np.column_stack([second - first, np.ones(len(first))]), second)[0][0]
    multipliers = np.clip([share, 1 - share], 0, 1)
    outcome = Outcome(x, program.objective(x), "cvxpy", multipliers=multipliers)
    outcome = replace(outcome, bound=tangent_bound(program, outcome))
    return outcome if outcome.gap <= CLOSED else None

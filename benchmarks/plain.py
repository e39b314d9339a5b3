"""The presets as one would write them for a single solve: all assets, all periods, no cache.

Estimating means, betas and triangles happens beforehand, and is not timed.
"""

from collections.abc import Sequence
from typing import Any

import cvxpy as cp
import numpy as np
from scipy.optimize import minimize
from scipy.special import ndtri

from benchmarks import data
from fuzzyport_core import Problem, Universe
from fuzzyport_core._types import Floats
from fuzzyport_core.forecast import estimates

#: Per goal, its aspiration and its limit.
Levels = Sequence[tuple[Any, Any]]


class PlainModel:
    def __init__(self, universe: Universe) -> None:
        self.universe, self.year = universe, universe.periods_per_year
        self.returns = data.history(universe).to_numpy()
        self.means = self.year * self.returns.mean(axis=0)
        self.centred = self.returns - self.returns.mean(axis=0)
        self.root = self.centred * np.sqrt(self.year / (len(self.returns) - 1))

    def score(self, problem: Problem, levels: Levels) -> float:
        if any(goal.criterion.name == "skewness" for goal in problem.goals):
            return self._by_slsqp(problem, levels)
        x, rules = self._weights(problem)
        values = [self._expression(goal.criterion, x) for goal in problem.goals]
        mu = [
            (value - worst) / (best - worst)
            for value, (best, worst) in zip(values, levels, strict=True)
        ]
        w = np.array([goal.weight for goal in problem.goals])
        if problem.method.name == "compensatory":
            capped, tau = cp.Variable(len(mu)), problem.method.tau
            rules += [capped <= cp.hstack(mu), capped <= 1, capped >= 0]
            score = tau * cp.min(capped) + (1 - tau) * (w / w.sum()) @ capped
        else:
            score = cp.Variable()
            rules += [
                score <= 1,
                *(each * w.max() / share >= score for each, share in zip(mu, w, strict=True)),
            ]
        return float(cp.Problem(cp.Maximize(score), rules).solve(cp.CLARABEL))

    def ideal(self, problem: Problem, index: int) -> float:
        """One goal's best value: the least that recomputing its automatic levels takes."""
        x, rules = self._weights(problem)
        goal = problem.goals[index]
        aim = cp.Maximize(goal.sign * self._expression(goal.criterion, x))
        return goal.sign * float(cp.Problem(aim, rules).solve(cp.CLARABEL))

    def _weights(self, problem: Problem) -> tuple[Any, list[Any]]:
        x = cp.Variable(len(self.means), nonneg=True)
        return x, [cp.sum(x) == 1, x <= problem.constraints.max_weight]

    def _expression(self, criterion: Any, x: Any) -> Any:
        months, periods = getattr(criterion, "months", None), len(self.returns)
        rows = round(months * self.year / 12) if months else periods
        match criterion.name:
            case "return":
                return self.year * self.returns[-rows:].mean(axis=0) @ x
            case "variance":
                return cp.sum_squares(self.root @ x)
            case "dividend_yield":
                return estimates.dividend_yields(self.universe) @ x
            case "semi_deviation":
                return cp.sum(cp.neg(self.centred[-rows:] @ x)) / rows
            case "mad":
                return cp.norm1(self.centred @ x) / periods
            case "entropy":
                return cp.sum(cp.entr(x))
            case "skewness_approx":
                knots = np.linspace(self.centred.min(), 0, 6)
                bends = -np.diff(np.diff(knots**3) / np.diff(knots))
                pieces = zip(bends, knots[1:-1], strict=True)
                return -sum(c * cp.sum(cp.neg(self.centred @ x - a)) for c, a in pieces) / (
                    periods - 1
                )
            case "return_at_probability":
                return self.means @ x - ndtri(criterion.probability) * cp.norm(self.root @ x)
            case "beta_at_probability":
                error = cp.norm(estimates.beta_error_factor(self.universe) @ x)
                return estimates.betas(self.universe) @ x + ndtri(criterion.probability) * error
        shape = estimates.triangles(self.universe, criterion.subject)
        peak = shape.mean @ x - ndtri(criterion.rho) * cp.norm(
            cp.multiply(np.sqrt(shape.variance), x)
        )
        return (1 - criterion.delta) * shape.high @ x + criterion.delta * peak

    def _by_slsqp(self, problem: Problem, levels: Levels) -> float:
        """One start, from equal weights, with analytic gradients."""
        count, goals = len(self.means), len(problem.goals)
        best, worst = np.array(levels, dtype=float).T
        w = np.array([goal.weight for goal in problem.goals])
        rates = w.max() / w / (best - worst)

        def rows(z: Floats) -> Floats:
            x, d = z[:-1], self.centred @ z[:-1]
            entropy = -x @ np.log(np.maximum(x, 1e-12))
            values = [np.mean(d * d * d), self.means @ x, self.year * d.var(ddof=1), entropy]
            return np.asarray((np.array(values[:goals]) - worst) * rates - z[-1])

        def slopes(z: Floats) -> Floats:
            x, d = z[:-1], self.centred @ z[:-1]
            variance = 2 * (self.root @ x) @ self.root
            each = [
                3 * d * d @ self.centred / len(d),
                self.means,
                variance,
                -np.log(np.maximum(x, 1e-12)) - 1,
            ]
            return np.column_stack([np.array(each[:goals]) * rates[:, None], -np.ones(goals)])

        budget, aim = np.append(np.ones(count), 0.0), np.append(np.zeros(count), -1.0)
        rules: Any = [
            {"type": "eq", "fun": lambda z: budget @ z - 1, "jac": lambda _: budget},
            {"type": "ineq", "fun": rows, "jac": slopes},
        ]
        bounds = [(0, problem.constraints.max_weight)] * count + [(None, 1)]
        options: Any = {
            "method": "SLSQP",
            "jac": lambda _: aim,
            "bounds": bounds,
            "constraints": rules,
            "options": {"maxiter": 300},
        }
        found = minimize(aim.dot, budget / count, **options).x
        return float(min(rows(found).min() + found[-1], 1))

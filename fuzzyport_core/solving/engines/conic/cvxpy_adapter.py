"""All that we use of CVXPY beneath `Problem.solve`: its matrices, and a solver's raw answer."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np
from cvxpy.reductions.solvers.conic_solvers.clarabel_conif import dims_to_solver_cones
from scipy.sparse import coo_array

from fuzzyport_core._types import Floats, Indices


@dataclass(frozen=True)
class Found:
    """What an integer solver made of a minimisation. With a point, the variables have values."""

    has_point: bool
    #: No point has a lower objective, less any constant in it.
    bound: float
    timed_out: bool
    gap: float = math.inf


class Compiled:
    """Minimise `costs @ z`, with `constants - matrix @ z` in the cones."""

    def __init__(self, problem: cp.Problem, solver: str) -> None:
        # In working out bounds, CVXPY multiplies zeros by infinities and then drops the result.
        with np.errstate(invalid="ignore"):
            self._data, self._chain, self._inverse = problem.get_problem_data(
                solver, solver_opts={}
            )
        self._problem = problem

    @property
    def costs(self) -> Floats:
        return np.asarray(self._data[cp.settings.C])

    @property
    def matrix(self) -> Any:
        return coo_array(self._data[cp.settings.A])

    @property
    def constants(self) -> Floats:
        return np.asarray(self._data[cp.settings.B])

    @property
    def cone_sizes(self) -> tuple[int, int, Sequence[int]]:
        """How many equalities and inequalities there are, and the second-order cones' sizes."""
        cones = self._data[cp.settings.DIMS]
        return cones.zero, cones.nonneg, cones.soc

    @property
    def clarabel_cones(self) -> list[Any]:
        return list(dims_to_solver_cones(self._data[cp.settings.DIMS]))

    @property
    def binaries(self) -> set[int]:
        return set(self._data[cp.settings.BOOL_IDX])

    @property
    def bounds(self) -> tuple[Floats | None, Floats | None]:
        return self._data.get(cp.settings.LOWER_BOUNDS), self._data.get(cp.settings.UPPER_BOUNDS)

    def columns_of(self, variable: cp.Expression) -> Indices:
        first = self._data[cp.settings.PARAM_PROB].var_id_to_col[variable.id]
        return np.asarray(first + np.arange(variable.size))

    def take_scips(self, point: Floats) -> None:
        """Give the variables their values."""
        raw = {"primal": point, "status": cp.OPTIMAL, "value": 0.0}
        self._take(raw | {cp.settings.SOLVE_TIME: 0, cp.settings.NUM_ITERS: 0})

    def by_highs(self, **options: float) -> Found:
        raw = self._chain.solver.solve_via_data(self._data, False, False, options)
        status, info = raw["model_status"], raw["info"]
        if status == "kInfeasible":
            return Found(False, math.inf, False)
        if has_point := info.primal_solution_status == 2:
            self._take(raw)
        bound = info.mip_dual_bound if status in ("kOptimal", "kTimeLimit") else -math.inf
        gap = max(float(info.objective_function_value - info.mip_dual_bound), 0.0)
        return Found(has_point, bound, status == "kTimeLimit", gap)

    def _take(self, raw: dict[str, Any]) -> None:
        self._problem.unpack(self._chain.invert(raw, self._inverse))

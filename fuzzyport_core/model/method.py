"""How the goals' satisfactions become one score."""

from collections.abc import Sequence
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fuzzyport_core._record import Flag, Number, Record
from fuzzyport_core._types import Floats
from fuzzyport_core.criteria.notation import Statement, constant

MethodName = Literal["max_min", "weighted_max_min", "additive", "min_max_deviation", "compensatory"]

METHOD_LABELS: dict[MethodName, str] = {
    "max_min": "Lift the weakest goal (max-min)",
    "weighted_max_min": "Lift the weakest, by weight (weighted max-min)",
    "additive": "Best on average (additive)",
    "min_max_deviation": "Smallest weighted miss (min-max goal programming)",
    "compensatory": "Blend weakest and average (compensatory)",
}
LEVEL_LABELS = {
    "payoff": "Each goal's ideal portfolio (pay-off table)",
    "range": "Best and worst possible (range)",
}


#: A goal with a smaller share of the weight than this counts for this much.
LEAST_SHARE = 1e-12
TRADING_COST = 0.001


def shares(weights: Sequence[float]) -> Floats:
    """The weights as fractions of their sum, whatever their size."""
    relative = np.maximum(np.array(weights) / max(weights), LEAST_SHARE)
    return np.asarray(relative / relative.sum())


class Method(Record):
    name: MethodName = "max_min"
    tau: Number = Field(0.5, ge=0, le=1)
    levels: Literal["payoff", "range"] = "payoff"
    as_published: Flag = False
    time_limit: Number = Field(20.0, gt=0)
    #: With it, the answer is the cheapest portfolio that scores within this of the best.
    good_enough: Number | None = Field(None, ge=0, le=1)
    #: As a share of the money bought and sold. It serves that search alone.
    trading_cost: Number = Field(
        TRADING_COST, ge=0, le=1, exclude_if=lambda cost: cost == TRADING_COST
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.as_published and self.name != "weighted_max_min":
            raise ValueError("as_published applies to weighted_max_min alone. Remove it.")
        return self

    @property
    def lower_is_better(self) -> bool:
        return self.name == "min_max_deviation"

    def score(self, satisfactions: Sequence[float], weights: Sequence[float]) -> float:
        mu = np.array(satisfactions)
        w = shares(weights)
        match self.name:
            case "max_min":
                return float(mu.min())
            case "weighted_max_min" if self.as_published:
                return float((w * mu).min())
            case "weighted_max_min":
                return float(min(1, (mu * w.max() / w).min()))
            case "additive":
                return float(w @ mu)
            case "min_max_deviation":
                return float((w * (1 - mu)).max())
            case "compensatory":
                return float(self.tau * mu.min() + (1 - self.tau) * w @ mu)

    def statement(self) -> Statement:
        """`score`, of the satisfactions and the weights' shares."""
        match self.name:
            case "max_min":
                return Statement(r"\min_k \mu_k")
            case "weighted_max_min" if self.as_published:
                return Statement(r"\min_k w_k \mu_k")
            case "weighted_max_min":
                return Statement(r"\min\left(1, \min_k \frac{\max_l w_l}{w_k} \mu_k\right)")
            case "additive":
                return Statement(r"\sum_k w_k \mu_k")
            case "min_max_deviation":
                return Statement(r"\max_k w_k (1 - \mu_k)")
            case "compensatory":
                tau = constant(r"\tau", self.tau, "the balance: how much the weakest goal counts")
                return Statement(r"\tau \min_k \mu_k + (1 - \tau) \sum_k w_k \mu_k", [tau])

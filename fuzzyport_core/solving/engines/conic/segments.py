"""Hundreds of held assets with their lots, as segments for a method of their own.

Each weight is a sum of segments between its knots, whose costs are linear. Clarabel would factor
the whole covariance at every step, where `barrier.py` needs only a few assets' part of it. The
answer is proven afterwards, by its prices.
"""

import numpy as np

from fuzzyport_core.criteria.hinges import Hinges
from fuzzyport_core.criteria.shapes import Quadratic, Quantile
from fuzzyport_core.solving.engines.conic.barrier import Model, central_path
from fuzzyport_core.solving.engines.conic.forms import Inequalities, curved
from fuzzyport_core.solving.engines.conic.responses import Responses
from fuzzyport_core.solving.formulation.context import Context
from fuzzyport_core.solving.formulation.program import CLOSED, Outcome, Program
from fuzzyport_core.solving.formulation.simplex import rebalanced


def suits_segments(program: Program) -> bool:
    known = all(isinstance(each, Hinges | Quadratic | Quantile) for each in curved(program))
    return known and program.pins is None


def by_segments(program: Program, context: Context) -> Outcome | None:
    """None unless it is proven. The floors are a steep penalty, so the answer may miss them."""
    soft = program.penalised()
    rows, formulas = Inequalities.of(soft), curved(soft)
    factors = -rows.on_others[:, : len(formulas)] / [each.scale for each in formulas]
    hinged = np.array([isinstance(each, Hinges) for each in formulas])
    hinges = [each for each in formulas if isinstance(each, Hinges)]
    assets, lengths, slopes = context.compiled.get(
        ("segments", *hinges, soft.lower.tobytes(), soft.upper.tobytes()),
        lambda: Hinges.segments(hinges, soft.lower, soft.upper),
    )
    at_lower = factors[:, hinged] @ [each.value(soft.lower) for each in hinges]
    model = Model(
        soft.lower,
        assets,
        lengths,
        slopes,
        rows.on_weights,
        factors[:, hinged],
        [each for each in formulas if isinstance(each, Quadratic | Quantile)],
        factors[:, ~hinged],
        -rows.on_others[:, len(formulas) :],
        rows.constants + at_lower,
        soft.weights,
    )
    if (found := central_path(model, context)) is None:
        return None
    x = rebalanced(model.weights(found), soft.lower, soft.upper)
    # Any multipliers give a bound, if each term's add up to its weight.
    multipliers = found.multipliers * (
        model.owners @ (soft.weights / (found.multipliers @ model.owners))
    )
    rates = -multipliers @ factors
    prices = multipliers @ rows.on_weights - found.budget_price
    prices -= sum(
        rate * each.second_order(x)[1]
        for rate, each in zip(rates[~hinged], model.risks, strict=True)
    )
    responses = Responses.of(prices, list(zip(rates[hinged], hinges, strict=True)), program)
    levels = np.append(soft.levels(x), soft.caps[np.isfinite(soft.caps)])
    bound = float(multipliers @ levels + responses.gains(x).sum())
    if not bound - soft.objective(x) <= CLOSED:
        return None
    return Outcome(
        x,
        program.objective(x),
        "cvxpy",
        bound,
        multipliers=multipliers[: len(program.rows)],
        reduced=prices - responses.costs.gradient(x),
        within=responses.ties(x),
    )

"""The published models. Each is only a list of goals and a method."""

import math
from dataclasses import dataclass, field
from typing import Any

from fuzzyport_core._text import unknown
from fuzzyport_core.criteria.averages import DividendYield
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.problem import Problem


@dataclass(frozen=True)
class Preset:
    label: str
    description: str
    goals: tuple[dict[str, Any], ...]
    method: dict[str, Any] = field(default_factory=dict)
    #: The paper includes a risk-free asset.
    wants_cash: bool = False
    #: The dividend goal is dropped where the data has no dividends.
    dividends_optional: bool = False


def _goals(*names: str) -> tuple[dict[str, Any], ...]:
    return tuple({"criterion": name} for name in names)


PRESETS = {
    "starter": Preset(
        "Return and risk",
        "More return against less volatility.",
        _goals("return", "volatility"),
        {"name": "weighted_max_min"},
    ),
    "islam": Preset(
        "Mean and variance (Islam)",
        "Markowitz's two goals, made fuzzy by Islam and Chaudhury.",
        _goals("return", "variance"),
    ),
    "nath": Preset(
        "Recent return, income and downside (Nath)",
        "The linear model of Nath, Banik and Bhatacharya.",
        (
            {"criterion": "return", "months": 12},
            {"criterion": "return", "months": 36},
            {"criterion": "dividend_yield"},
            {"criterion": "semi_deviation", "months": 36},
        ),
        dividends_optional=True,
    ),
    "jana_1": Preset(
        "Skewness (Jana I)",
        "Jana, Roy and Mazumder add a taste for upside surprises.",
        _goals("skewness", "return", "variance"),
        wants_cash=True,
    ),
    "jana_2": Preset(
        "Skewness, diversified (Jana II)",
        "Jana, Roy and Mazumder's skewness model, with entropy to spread the money.",
        _goals("skewness", "return", "variance", "entropy"),
        wants_cash=True,
    ),
    "jana_4": Preset(
        "Downside skewness, diversified (Jana III and IV)",
        "Jana, Roy and Mazumder's piecewise model, whose optimum can be proven.",
        _goals("skewness_approx", "return", "mad", "entropy"),
        wants_cash=True,
    ),
    "kazemi": Preset(
        "Goals at a probability (Kazemi)",
        "Kazemi, Shakourloo and Alinezhad ask how sure you want to be of each level.",
        _goals("return_at_probability", "beta_at_probability", "dividend_yield"),
    ),
    "aryanezhad": Preset(
        "Fuzzy random (Aryanezhad)",
        "Aryanezhad, Malekly and Karimi-Nasab treat each forecast as a range with a random peak.",
        (
            {"criterion": "possible_return", "delta": 0.8, "rho": 0.9, "weight": 3},
            {"criterion": "possible_dividend", "delta": 0.8, "rho": 0.85, "weight": 1},
        ),
        {"name": "compensatory", "tau": 0.4, "levels": "range"},
    ),
}
PAPERS_MODELS = tuple(name for name in PRESETS if name != "starter")


def preset(name: str, universe: Universe) -> Problem:
    """A model as a `Problem` for `universe`, with a cap so that no single asset takes all.

    name: starter, or a paper's model: islam, nath, jana_1, jana_2, jana_4, kazemi or aryanezhad.

    >>> preset("starter", universe).constraints.max_weight
    0.2
    """
    if name not in PRESETS:
        raise InputError(unknown("preset", name, PRESETS))
    chosen = PRESETS[name]
    goals = chosen.goals
    if chosen.dividends_optional and not has_dividends(universe):
        goals = tuple(goal for goal in goals if goal["criterion"] != DividendYield.name)
    constraints = {"max_weight": usual_cap(universe)}
    return Problem.from_dict({"goals": goals, "constraints": constraints, "method": chosen.method})


def usual_cap(universe: Universe) -> float | None:
    """Twice the equal weight leaves a small universe some choice."""
    cap = max(0.2, math.ceil(40 / len(universe.names)) / 20)
    return cap if cap < 1 else None


def has_dividends(universe: Universe) -> bool:
    try:
        DividendYield().formula(universe)
    except InputError:
        return False
    return True

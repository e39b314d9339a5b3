"""The papers behind the presets and the methods, and where FuzzyPort departs from them."""

from collections.abc import Sequence
from dataclasses import dataclass

from fuzzyport_core._text import listed, lowered, percent
from fuzzyport_core.criteria.averages import DividendYield
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.examples import EXAMPLES
from fuzzyport_core.model.goal import Goal
from fuzzyport_core.model.method import LEVEL_LABELS, METHOD_LABELS, MethodName
from fuzzyport_core.model.presets import PRESETS, usual_cap
from fuzzyport_core.model.problem import Problem


@dataclass(frozen=True)
class Paper:
    reference: str
    #: Where the paper states the model.
    equations: str
    departures: tuple[str, ...]
    methods: tuple[MethodName, ...] = ("max_min",)
    #: The keys of the constraints that it has.
    constraints: tuple[str, ...] = ()
    #: How it finds the levels. None where it asks the investor.
    levels: str | None = "payoff"


def _jana(model: str, *departures: str) -> Paper:
    return Paper(
        "P. Jana, T. K. Roy and S. K. Mazumder. Multi-objective mean-variance-skewness model for "
        "portfolio optimization.",
        f"The goals are its {model}, the membership functions its equation 4, and the methods its "
        "equations 6 and 7.",
        (
            *departures,
            "Its printed portfolios have seven weights for six assets, and cannot be reproduced.",
        ),
        ("max_min", "weighted_max_min"),
    )


_YEARLY = "Returns and variances are given by the year here, and by the period in the paper."
PAPERS = {
    "islam": Paper(
        "S. Islam and R. Chaudhury (2017). A fuzzy programming approach to multi-objective mean "
        "variance model.",
        "The goals are its equation 1, the membership functions are in its section 4, and the "
        "methods are its equations 11 to 14.",
        (
            _YEARLY,
            "Its covariances divide by T, and ours by T − 1. Automatic levels scale alike, so "
            "the portfolios are the same.",
            "Its additive score is the sum of the satisfactions, and ours is their weighted mean.",
            "Its column of risks is not the variance of its weights. We report the variance.",
        ),
        ("max_min", "weighted_max_min", "additive"),
    ),
    "nath": Paper(
        "J. Nath, S. Banik and D. Bhatacharya (2020). Portfolio optimization in share market using "
        "multi-objective linear programming. International Journal of Mathematics and Computer "
        "Research 8(8), 2112–2123. DOI 10.47191/ijmcr/v8i8.02.",
        "The goals are its model 2, the membership functions its equations 4 to 7, and the methods "
        "its models 8 and 10.",
        (
            "Its returns are monthly percentages, and its dividends are per share. On other data "
            "than its own table, we use yearly returns and dividend yields.",
            "It states the portfolio's downside deviation, but its example averages each asset's "
            "own. On other data than its own table, we follow the statement.",
            "On its own table our risk is 36 times the printed one, since the column is a sum over "
            "36 months. The satisfactions are the same.",
        ),
        ("max_min", "min_max_deviation"),
        ("max_weight", "min_holding", "min_assets", "max_assets"),
    ),
    "jana_1": _jana("model I", _YEARLY),
    "jana_2": _jana("model II", _YEARLY),
    "jana_4": _jana(
        "models III and IV",
        "Its condition that two auxiliary variables multiply to zero is redundant. Without it, "
        "models III and IV are one convex problem.",
        "Its absolute deviation divides by T − 1 and ours by T, and our return is yearly. "
        "Automatic levels scale alike.",
        "It picks its knots by hand, and prints two without their minus signs, which we restore. "
        "Automatic knots are five equal steps from the lowest deviation to 0.",
    ),
    "kazemi": Paper(
        "A. Kazemi, A. Shakourloo and A. Alinezhad (2017). A fuzzy goal programming model for "
        "efficient portfolio selection. Journal of Optimization in Industrial Engineering 10(22), "
        "61–71. DOI 10.22094/joie.2017.277.",
        "The goals are its equations 29 to 31, the membership functions its equations 22 and 23, "
        "and the method its equations 35 and 36.",
        (
            "It works with daily returns, where risk counts for far more against return. Our "
            "horizon is a year unless you choose a day.",
            "It leaves the variance of beta undefined. We take that of the regression's slope.",
            "It gives beta's quantile in two ways. We follow its equation 30.",
            "The slopes of the trapezoid in its equation 4 are reversed, and we correct them.",
            "It does not print its returns, so its portfolios cannot be reproduced.",
        ),
        levels=None,
    ),
    "aryanezhad": Paper(
        "M. B. Aryanezhad, H. Malekly and M. Karimi-Nasab (2011). A fuzzy random multi-objective "
        "approach for portfolio selection. Journal of Industrial Engineering International 7, "
        "12–21.",
        "The goals are its equations 19 and 20, the membership functions its equation 21, and the "
        "method its model 4 (equation 22).",
        (
            "Its constraints 10 to 14 can always be met, so we drop them. The floor on return over "
            "variance that they stand for (equation 3) is off unless you set it.",
            "Its algorithm finds the levels anew in each round, but its table 5 holds them fixed. "
            "We follow the algorithm unless you pin the levels.",
            "It asks the investor for the triangles. We estimate those that are not given.",
            "Its printed weights add up to between 0.6 and 0.7, so they cannot be reproduced.",
        ),
        ("compensatory",),
        ("max_weight", "fixed_cost_budget", "min_return_to_variance"),
        "range",
    ),
}
_MAX_MIN = (
    "H.-J. Zimmermann (1978). Fuzzy programming and linear programming with several objective "
    "functions. Fuzzy Sets and Systems 1, 45–55."
)
#: As the five papers cite them.
METHOD_REFERENCES: dict[MethodName, str] = {
    "max_min": _MAX_MIN,
    "weighted_max_min": _MAX_MIN,
    "additive": "R. N. Tiwari, S. Dharmar and J. R. Rao (1987). Fuzzy goal programming: an "
    "additive model. Fuzzy Sets and Systems 24, 27–34.",
    "min_max_deviation": "R. Flavell (1976). A new goal programming formulation. Omega 4(6), "
    "731–732.",
    "compensatory": "S. A. Torabi and E. Hassini (2008). An interactive possibilistic programming "
    "approach for multiple objective supply chain master planning. Fuzzy Sets and Systems 159(2), "
    "193–214.",
}
#: Options that a paper itself varies, or that bring a preset nearer to it.
_FREE_OPTIONS = {"delta", "rho", "probability", "knots", "horizon", "assetwise"}


def paper_behind(problem: Problem, model: str = "") -> str | None:
    """The preset `model` if it is a paper's, else the one whose goals the problem has."""
    if model in PAPERS:
        return model
    return next((name for name in PAPERS if _measures(problem.goals) in _forms(name)), None)


def references(problem: Problem, model: str = "") -> list[str]:
    paper = [PAPERS[name].reference] if (name := paper_behind(problem, model)) else []
    return [*paper, METHOD_REFERENCES[problem.method.name]]


def changes_from(name: str, universe: Universe, problem: Problem) -> list[str]:
    """How this problem differs from the paper's, beyond the standing departures."""
    paper, method, goals, found = PAPERS[name], problem.method, problem.goals, []
    if _measures(goals) not in _forms(name):
        found.append("The goals, or their options, are not the paper's.")
    elif len(goals) < len(PRESETS[name].goals):
        found.append("The paper's goal on dividends is left out.")
    if PRESETS[name].wants_cash and universe.risk_free_rate is None:
        found.append("The paper has a risk-free asset, and this data has none.")
    weighted = method.name == "weighted_max_min" and not method.as_published
    if weighted and len({goal.weight for goal in goals}) == 1:
        method, weighted = method.changed(name="max_min"), False
    if method.name not in paper.methods:
        found.append(f"The paper does not use this method: {lowered(METHOD_LABELS[method.name])}.")
    elif weighted:
        found.append(
            "The paper's weighted max-min gives a goal less as its weight rises. This one gives it "
            "more, and the option 'as published' restores the paper's."
        )
    found += _level_changes(paper, problem)
    if problem.forecast.name != "history":
        found.append(f"Returns follow the forecast '{problem.forecast.name}', which is ours.")
    if problem.forecast.views:
        found.append("The paper has no views on top of its returns.")
    if method.good_enough is not None:
        found.append("The paper has no search for the smallest change.")
    added = []
    for rule in problem.constraints.rules(universe):
        if rule.path == ("max_weight",) and rule.value and rule.value == usual_cap(universe):
            found.append(
                f"The cap of {percent(rule.value)} per asset is the one that our presets start "
                "with, and is not the paper's."
            )
        elif (rule.path[0] if rule.path else getattr(rule, "key", "")) not in paper.constraints:
            added.append(rule)
    return [*found, f"The paper does not have {listed(added, last='or')}."] if added else found


def automatic_levels(goal: Goal) -> list[str]:
    levels = {"aspiration": goal.aspiration, "limit": goal.tolerance or goal.limit}
    return [name for name, level in levels.items() if level is None]


def _level_changes(paper: Paper, problem: Problem) -> list[str]:
    found, goals = [], problem.goals
    automatic = any(map(automatic_levels, goals))
    if paper.levels is None and automatic:
        found.append("The paper asks the investor for every level, and some are automatic here.")
    if paper.levels and any(goal.has_typed_levels for goal in goals):
        found.append("The paper computes every level, and some are typed or pinned here.")
    if paper.levels and automatic and problem.method.levels != paper.levels:
        source = lowered(LEVEL_LABELS[paper.levels])
        found.append(f"The paper takes its levels from another source: {source}.")
    if any(goal.curve for goal in goals):
        found.append(
            "The paper works with straight membership functions, and a goal here is curved."
        )
    return found


def _forms(name: str) -> list[list[str]]:
    """What the preset's goals measure, and its example's."""
    own = [Goal.from_dict(goal) for goal in PRESETS[name].goals]
    forms = [own, *(each.problem.goals for each in EXAMPLES if each.preset == name)]
    if PRESETS[name].dividends_optional:
        forms.append([goal for goal in own if not isinstance(goal.criterion, DividendYield)])
    return [_measures(each) for each in forms]


def _measures(goals: Sequence[Goal]) -> list[str]:
    return sorted(
        repr((g.criterion.name, g.direction, [o for o in g.criterion if o[0] not in _FREE_OPTIONS]))
        for g in goals
    )

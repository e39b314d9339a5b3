"""From the answers to the forecast, the tax and the constraints that are in force."""

from contextlib import suppress

from fuzzyport_core.account.tax import Tax
from fuzzyport_core.analysis.portfolio.tax_limits import on_tax
from fuzzyport_core.analysis.portfolio.usual_rules import (
    Buying,
    caps_on_singles,
    has_choice_of_singles,
    usual_caps,
)
from fuzzyport_core.errors import InputError
from fuzzyport_core.forecast.choice import RATE_FIELDS, Forecast
from fuzzyport_core.forecast.views import mix_of
from fuzzyport_core.market.today import has_today, position_weights
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.constraints import Constraints, Group
from fuzzyport_core.model.examples import Example
from fuzzyport_core.model.presets import preset
from fuzzyport_core.session.answers.answers import EVERYDAY, WISHES, Answers

_CAPS_PER_ASSET = {"max_weight", "buy_up_to"}
_USED_BY = {"rates": RATE_FIELDS, "equilibrium": ("risk_aversion",)}


def forecast_of(
    answers: Answers, universe: Universe, model: str, paper: Example | None
) -> Forecast:
    name, views = answers.of_model(model).forecast_name or "history", []
    if model in EVERYDAY:
        name = answers.forecast_name or ("history" if paper else "rates")
    for view in answers.forecast.views:
        with suppress(InputError):
            mix_of(universe, view)
            views.append(view)
    used = {key: getattr(answers.forecast, key) for key in _USED_BY.get(name, ())}
    return Forecast(name=name, views=tuple(views), **used)


def tax_of(answers: Answers) -> Tax | None:
    if answers.tax_rate is None:
        return None
    return Tax(rate=answers.tax_rate, short_rate=answers.short_rate, lots=answers.lots)


def counts_tax(answers: Answers, universe: Universe) -> bool:
    return answers.tax_rate is not None and universe.ledger is not None


def singles_of(answers: Answers, universe: Universe, model: str) -> Buying | None:
    """Wishes are met with funds, until the investor says. None where there is no such choice."""
    usual: Buying = "none" if model == WISHES else "freely"
    return answers.singles or usual if has_choice_of_singles(universe) else None


def usual_constraints(
    answers: Answers, universe: Universe, model: str, paper: Example | None
) -> Constraints:
    """The usual caps, a preset's or an example's, less any whose place a typed one has taken."""
    if paper:
        usual = paper.problem.constraints
    elif model in EVERYDAY:
        usual = usual_caps(universe)
    else:
        usual = preset(model, universe).constraints
        if _forces_a_sale(usual.max_weight, universe):
            usual = Constraints.from_dict({"buy_up_to": usual.max_weight})
    typed = keys_set(answers.constraints)
    taken = typed | (_CAPS_PER_ASSET if typed & _CAPS_PER_ASSET else set())
    kept = {key: getattr(usual, key) for key in keys_set(usual) - taken}
    return Constraints.from_dict(kept | {"groups": _not_typed(usual.groups, answers)})


def _forces_a_sale(cap: float | None, universe: Universe) -> bool:
    """A cap that nobody typed must not cost tax, or clash with a limit that somebody did."""
    if cap is None or not has_today(universe):
        return False
    return bool(position_weights(universe, "A cap").max() > cap)


def typed_constraints(answers: Answers, universe: Universe) -> Constraints:
    """A rule on a position that is not held, or on a tax that is not counted, waits."""
    typed = answers.constraints.carried_to(universe)
    bounds = [each for each in typed.bounds if counts_tax(answers, universe) or not on_tax(each)]
    return typed.changed(bounds=bounds)


def constraints_of(
    answers: Answers, universe: Universe, model: str, paper: Example | None
) -> Constraints:
    typed = typed_constraints(answers, universe)
    usual = usual_constraints(answers, universe, model, paper)
    usual = usual if answers.usual_caps else Constraints()
    singles = caps_on_singles(universe, singles_of(answers, universe, model) or "freely")
    return typed.changed(
        **{key: getattr(usual, key) for key in keys_set(usual)},
        groups=[*usual.groups, *typed.groups, *_not_typed(singles, answers)],
    )


def keys_set(constraints: Constraints) -> set[str]:
    """But for the lists of groups and bounds."""
    unset = Constraints()
    differing = {key for key, value in constraints if value != getattr(unset, key)}
    return differing - {"groups", "bounds"}


def _not_typed(groups: tuple[Group, ...], answers: Answers) -> list[Group]:
    typed = {each.name for each in answers.constraints.groups if "buy_up_to" in each.limits}
    return [each for each in groups if each.name not in typed]

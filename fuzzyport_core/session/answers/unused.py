"""The answers that are kept but do not apply, so that none goes unsaid."""

from collections.abc import Collection, Iterator

from fuzzyport_core._text import lowered
from fuzzyport_core.analysis.portfolio.tax_limits import on_tax
from fuzzyport_core.analysis.portfolio.verdict import show_level
from fuzzyport_core.criteria.years_ahead import BadYear
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.examples import Example
from fuzzyport_core.model.goal import Goal
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.notes import Note
from fuzzyport_core.notes import plan as notes
from fuzzyport_core.session.answers.answers import MODEL_LABELS, Answers, Typed
from fuzzyport_core.session.answers.goals import BAD_YEAR, OF_MONEY, RETURN, goals_of

LEVEL_WORDS = {"aspiration": "hoped for", "limit": "worst acceptable", "tolerance": "tolerance"}


def unused(
    answers: Answers,
    model: str,
    universe: Universe,
    paper: Example | None,
    problem: Problem,
    keys: Collection[str],
) -> Iterator[Note]:
    """A return that gave way to a sum, or a removed goal, was put aside on purpose.

    A loss that could be borne is named even then, since the guided start still shows it.
    """
    typed, rules = answers.constraints, problem.constraints
    own = goals_of(answers, model, universe, paper)
    if typed.bounds != rules.bounds or any(on_tax(own[key]) for key in own.keys() - keys):
        yield notes.tax_limit_not_in_use()
    if gone := [symbol for symbol in typed.keep if symbol not in rules.keep]:
        yield notes.positions_not_held(gone)
    for view in answers.forecast.views:
        if view not in problem.forecast.views:
            yield notes.view_not_in_use(str(view))
    aside = {*answers.of_model(model).removed, *([RETURN] if set(keys) & set(OF_MONEY) else [])}
    here = {*keys, *own, *(aside - {BAD_YEAR})}
    waiting = [key for key, said in answers.goals.items() if key not in here and said]
    models = (goals_of(answers, each, universe, paper) for each in MODEL_LABELS if waiting)
    known = {key: goal for goals in models for key, goal in goals.items()}
    known.setdefault(BAD_YEAR, Goal(criterion=BadYear()))
    for key in waiting:
        if key in known and (levels := _in_words(known[key], answers.goals[key])):
            yield (
                notes.loss_limit_not_in_use(levels)
                if key == BAD_YEAR
                else notes.levels_not_in_use(lowered(known[key].title), levels)
            )


def _in_words(goal: Goal, typed: Typed) -> str:
    levels = {words: typed.get(key) for key, words in LEVEL_WORDS.items()}
    return ", ".join(
        f"{words} {show_level(tuple(v) if isinstance(v, list) else v, goal.criterion.unit)}"  # type: ignore[arg-type]
        for words, v in levels.items()
        if v is not None
    )

"""Edits to the files, the choices about them, the accounts and the life."""

import datetime
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from fuzzyport_core.account.choices import Choices, Decision
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.asset_table import CASH
from fuzzyport_core.market.dataset import Dataset, Edit, Selection, with_edits
from fuzzyport_core.model.examples import Example
from fuzzyport_core.session.answers.accounts import fingerprint
from fuzzyport_core.session.answers.answers import Answers, with_entry
from fuzzyport_core.session.answers.data import as_listed, paper_of, selected, typed_selection
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.sources import bundled
from fuzzyport_core.sources.sources import Sources

#: The answers that shape the goals and the rules, as against the data and the investor's life.
SETTINGS = ("model", "models", "goals", "in_money", "constraints", "usual_caps", "singles")


def on(setup: Setup, sources: Sources) -> Setup:
    """With nothing else left to stand on, the sample is back."""
    new = setup.saying(sources=sources if sources.base else replace(sources, base=bundled.sample()))
    if new.selection.estimate_missing and new.dataset.example == bundled.SAMPLE:
        # The holdings then follow the classes, and no page should name the sample as their data.
        classes = replace(bundled.asset_classes(), currency=None)
        return new.saying(sources=replace(new.sources, base=classes))
    return new


def on_example(setup: Setup, example: Example, model: str | None = None) -> Setup:
    """A paper's data and one of its models, in place of the files and the settings."""
    fresh = _without_settings(setup.answers).changed(
        model=None if model == example.preset else model
    )
    return setup.with_answers(fresh.changed(sources=Sources(example.dataset), risk_free_rate=None))


def afresh(setup: Setup) -> Setup:
    return setup.with_answers(_without_settings(setup.answers))


def has_settings(setup: Setup) -> bool:
    """More than the choice of a model."""
    return _without_settings(setup.answers) != setup.answers.changed(model=None)


def selection_of(setup: Setup) -> Selection:
    """As it was said, with any assets that the data no longer has."""
    return typed_selection(setup.answers, setup.dataset)


def selecting(setup: Setup, **changes: Any) -> Setup:
    """Assets, dates, the market and so on, for the data that is in use."""
    return _if_it_fits(setup, _selecting(setup.answers, setup.dataset, **changes))


def with_cash_rate(setup: Setup, rate: float | None) -> Setup:
    """None is no risk-free asset, not even the one that the model would bring."""
    answers = setup.answers.changed(risk_free_rate=rate)
    if rate is None and selected(answers, setup.dataset).selection.risk_free_rate is not None:
        answers = answers.in_model(setup.model, without_cash=True)
    return _if_it_fits(setup, answers)


def editing(setup: Setup, edits: Iterable[Edit]) -> Setup:
    """With these cells of the asset table changed."""
    return _if_it_fits(setup, _editing(setup.answers, setup.dataset, edits))


def choices_of(setup: Setup) -> Choices:
    """As they were said, even where they conflict with the lists."""
    return setup.answers.household.choices(as_listed(setup.answers, setup.dataset))


def choosing(setup: Setup, choices: Choices) -> Setup:
    household = setup.answers.household.choosing(as_listed(setup.answers, setup.dataset), choices)
    return _if_it_fits(setup, setup.answers.changed(household=household))


def stating_selection(answers: Answers, dataset: Dataset, selection: Selection) -> Answers:
    """The answers that say a whole selection, as a program or an older file gives it."""
    assumed = paper.selection if (paper := paper_of(dataset)) else Selection()
    selection = selection.changed(
        **{k: None for k, v in assumed if v and v == getattr(selection, k) and k != "account"}
    )
    own = dict(selection) | {"risk_free_rate": None, "account": Choices(), "edits": ()}
    own["estimate_missing"] = False
    answers = answers.changed(estimate_missing=selection.estimate_missing)
    answers = _editing(_selecting(answers, dataset, **own), dataset, selection.edits)
    household = answers.household.choosing(as_listed(answers, dataset), selection.account)
    return answers.changed(risk_free_rate=selection.risk_free_rate, household=household)


def living(setup: Setup, **changes: Any) -> Setup:
    """An age is that of now. The first answer sets the day from which the life's years count."""
    life = setup.answers.life
    if (age := changes.get("age")) is not None:
        changes["age"] = age - setup.derived.years_passed
    if life.told_on is None:
        life = life.changed(told_on=datetime.date.today(), listed_on=setup.listed_on)
    return setup.saying(life=life.changed(**changes))


def renaming(setup: Setup, old: str, new: str) -> Setup:
    """An asset's new name, in every answer that speaks of it."""
    new, answers = " ".join(new.split()), setup.answers
    if not new or new in (CASH, *setup.dataset.names):
        raise InputError(f"Give {old} a name that no other asset has.")

    def named(name: str | None) -> str | None:
        return new if name == old else name

    ledger, chosen = setup.universe.ledger, Choices(decisions=answers.household.decisions)
    for entry in ledger.entries if ledger else ():
        if entry.asset == old:
            held = Decision(symbol=entry.symbol, treatment=entry.treatment, asset=old)
            chosen = chosen.deciding(held)
    household = answers.household.changed(
        decisions=[each.changed(asset=named(each.asset)) for each in chosen.decisions],
        weights={
            key: [each.changed(asset=named(each.asset)) for each in cells]
            for key, cells in answers.household.weights.items()
        },
    )
    views = [
        view.changed(weights=tuple((named(name), weight) for name, weight in view.weights))
        for view in answers.forecast.views
    ]
    lists = {
        key: [*map(named, getattr(answers.constraints, key))] for key in ("keep", "sell_losses")
    }
    typed = typed_selection(answers, setup.dataset).renaming(old, new)
    renamed = _selecting(answers, setup.dataset, **dict(typed)).changed(
        sources=setup.sources.renaming(old, new),
        household=household,
        forecast=answers.forecast.changed(views=views),
        constraints=answers.constraints.changed(**lists),
    )
    return setup.with_answers(renamed)


def _without_settings(answers: Answers) -> Answers:
    fresh = Answers(sources=answers.sources)
    forecast = {"forecast_name": None, "forecast": answers.forecast.changed(views=())}
    return answers.changed(**{name: getattr(fresh, name) for name in SETTINGS}, **forecast)


def _selecting(answers: Answers, dataset: Dataset, **changes: Any) -> Answers:
    typed, key = typed_selection(answers, dataset).changed(**changes), dataset.example or ""
    return answers.changed(selections=with_entry(answers.selections, key, typed, Selection()))


def _editing(answers: Answers, dataset: Dataset, edits: Iterable[Edit]) -> Answers:
    """Current weights overrule one set of lists, and so stay with those."""
    edits, household = list(edits), answers.household
    weights = [each for each in edits if each.column == "current_weight"]
    others = (each for each in edits if each not in weights)
    answers = _selecting(
        answers, dataset, edits=with_edits(typed_selection(answers, dataset).edits, others)
    )
    key = fingerprint(as_listed(answers, dataset))
    typed = with_entry(
        household.weights, key, with_edits(household.weights.get(key, ()), weights), ()
    )
    return answers.changed(household=household.changed(weights=typed))


def _if_it_fits(setup: Setup, answers: Answers) -> Setup:
    """A choice that the data in use cannot take is a slip, and is refused."""
    if (misfit := selected(answers, setup.dataset).misfit) and not selected(
        setup.answers, setup.dataset
    ).misfit:
        raise misfit
    return setup.with_answers(answers)

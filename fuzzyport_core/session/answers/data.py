"""From the answers about the data to the selection that is in force."""

from typing import NamedTuple

from fuzzyport_core.account.choices import Choices
from fuzzyport_core.account.household import Household
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.asset_table import account_in
from fuzzyport_core.market.dataset import Dataset, Selection
from fuzzyport_core.market.estimated import lacking_a_history, without_estimates
from fuzzyport_core.model.examples import EXAMPLES, Example
from fuzzyport_core.model.presets import PRESETS
from fuzzyport_core.session.answers.accounts import fingerprint
from fuzzyport_core.session.answers.answers import Answers

#: The yearly rate of the cash that comes with a model, until the investor gives one.
STARTING_CASH_RATE = 0.02


class Selected(NamedTuple):
    selection: Selection
    #: Why the answers do not fit the data, if `selection` had to leave some of them out.
    misfit: InputError | None = None
    #: Whether those were only the dates and the frequency.
    dates_alone: bool = False


def paper_of(dataset: Dataset) -> Example | None:
    return next((each for each in EXAMPLES if each.folder == dataset.example), None)


def typed_selection(answers: Answers, dataset: Dataset) -> Selection:
    return answers.selections.get(dataset.example or "", Selection())


def as_listed(answers: Answers, dataset: Dataset) -> Household | None:
    """The accounts before any correction."""
    typed = typed_selection(answers, dataset)
    return dataset.account or account_in(dataset.edited_table(typed.within(dataset)))


def selected(answers: Answers, dataset: Dataset) -> Selected:
    paper, typed = paper_of(dataset), typed_selection(answers, dataset)
    listed, assumed = as_listed(answers, dataset), paper.selection if paper else Selection()
    weights = answers.household.weights
    wanted = typed.changed(
        left_out=sorted({*typed.left_out, *answers.sources.without}),
        periods_per_year=typed.periods_per_year or assumed.periods_per_year,
        risk_free_rate=_cash_rate(answers, paper),
        edits=(*typed.edits, *(weights.get(fingerprint(listed), ()) if weights else ())),
        account=answers.household.choices(listed),
    ).within(dataset)
    wanted = wanted.changed(estimate_missing=_estimates(answers, dataset, wanted))
    if wanted.estimate_missing:
        held = {each.symbol for each in listed.positions} if listed else set()
        later = (each for each in typed.edits if each.asset in held and each not in wanted.edits)
        left_out = sorted({*wanted.left_out, *held.intersection(typed.left_out)})
        wanted = wanted.changed(edits=(*wanted.edits, *later), left_out=left_out)
    if not (misfit := _misfit(dataset, wanted)):
        return Selected(wanted)
    undated = wanted.changed(start=None, end=None, resample=None)
    if not _misfit(dataset, undated):
        return Selected(undated, misfit, dates_alone=True)
    # The pages still need data to draw the controls on, by which the misfit is mended.
    chosen, bare = wanted.account, Selection(left_out=answers.sources.without).within(dataset)
    fewer = (chosen.changed(reserve=0.0), chosen.changed(reserve=0.0, kinds=()), Choices())
    tries = (base.changed(account=each) for base in (undated, bare) for each in (chosen, *fewer))
    return Selected(next((each for each in tries if not _misfit(dataset, each)), bare), misfit)


def _estimates(answers: Answers, dataset: Dataset, wanted: Selection) -> bool:
    if answers.estimate_missing is False or paper_of(dataset) or not as_listed(answers, dataset):
        return False
    try:
        known = without_estimates(dataset, wanted)
    except InputError:
        return False
    most = known.ledger is not None and known.ledger.mostly_outside
    return bool((answers.estimate_missing or most) and lacking_a_history(known, wanted))


def _cash_rate(answers: Answers, paper: Example | None) -> float | None:
    model = answers.model or (paper.preset if paper else None)
    if answers.risk_free_rate is not None or answers.of_model(model).without_cash:
        return answers.risk_free_rate
    if paper and paper.selection.risk_free_rate is not None:
        return paper.selection.risk_free_rate
    if model in PRESETS and PRESETS[model].wants_cash:
        paid = answers.forecast.cash_rate
        return STARTING_CASH_RATE if paid is None else paid
    return None


def _misfit(dataset: Dataset, selection: Selection) -> InputError | None:
    try:
        dataset.universe(selection)
    except InputError as error:
        return error.with_traceback(None)
    return None

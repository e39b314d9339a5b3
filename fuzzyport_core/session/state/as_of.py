"""A kept portfolio, brought to the account and the prices of today."""

from contextlib import suppress
from dataclasses import replace

from fuzzyport_core.analysis.portfolio.carrying_over import carried_over
from fuzzyport_core.errors import FuzzyPortError
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.sources.sources import OWN_DATA


def as_of(kept: Setup, now: Setup) -> Setup:
    """The kept portfolio, to be reached from the other's account and at its prices."""
    account, choices = now.dataset.account, now.selection.account
    same_account = account is None or (
        account == kept.dataset.account and choices == kept.selection.account
    )
    titles = {now.dataset.title, kept.dataset.title}
    renewed = now.dataset is not kept.dataset and titles <= set(OWN_DATA)
    if same_account and not renewed:
        return kept

    def move() -> Setup:
        if renewed:
            with suppress(FuzzyPortError):
                return _holding(replace(now, problem=kept.problem, model=kept.model), kept)
        if same_account:
            return kept
        dataset = replace(kept.dataset, account=account)
        return _holding(replace(kept, dataset=dataset).selecting(account=choices), kept)

    return kept.memo.get((now.dataset, now.selection), move)


def _holding(setup: Setup, earlier: Setup) -> Setup:
    setup = setup.keeping_what_is_held()
    return setup.solved_as(carried_over(setup.universe, setup.problem, earlier.solution))

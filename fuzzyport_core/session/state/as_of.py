"""A kept portfolio, brought to the account and the prices of today."""

from contextlib import suppress
from dataclasses import replace

from fuzzyport_core.analysis.portfolio.carrying_over import carried_over
from fuzzyport_core.errors import FuzzyPortError
from fuzzyport_core.market.dataset import Selection
from fuzzyport_core.session.state.setup import Setup


def as_of(kept: Setup, now: Setup) -> Setup:
    """The kept portfolio, to be reached from the other's account and at its prices."""
    account, choices = now.dataset.account, now.selection.account
    same_account = account is None or (
        account == kept.dataset.account and choices == kept.selection.account
    )
    own_data = not (now.dataset.example or kept.dataset.example)
    renewed = own_data and now.dataset is not kept.dataset
    if same_account and not renewed:
        return kept

    def move() -> Setup:
        if renewed:
            with suppress(FuzzyPortError):
                moved = replace(kept, answers=kept.answers.changed(sources=now.sources))
                return _holding(replace(moved, dataset=now.dataset), now.selection, kept)
        if same_account:
            return kept
        dataset = replace(kept.dataset, account=account)
        return _holding(
            replace(kept, dataset=dataset), kept.selection.changed(account=choices), kept
        )

    return kept.memo.get((now.dataset, now.selection), move)


def _holding(setup: Setup, selection: Selection, earlier: Setup) -> Setup:
    setup = setup.holding(selection=selection)
    rules = setup.problem.constraints.carried_to(setup.universe)
    setup = setup.holding(problem=setup.problem.changed(constraints=rules))
    return setup.solved_as(carried_over(setup.universe, setup.problem, earlier.solution))

"""A position with no history follows its mix."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fuzzyport_core.market.dataset import Dataset, Selection


def with_estimates(dataset: "Dataset", selection: "Selection") -> "tuple[Dataset, Selection]":
    return dataset, selection.changed(estimate_missing=False)

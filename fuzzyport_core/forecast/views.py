"""Black and Litterman: the returns that market weights imply, and views on top of any forecast."""

from collections.abc import Sequence

import numpy as np

from fuzzyport_core._text import listed, unknown
from fuzzyport_core._types import Floats, Mask
from fuzzyport_core.account.position import symbol_key
from fuzzyport_core.errors import InputError
from fuzzyport_core.forecast import past
from fuzzyport_core.forecast.choice import View
from fuzzyport_core.market.asset_table import label_key, numeric_column
from fuzzyport_core.market.today import risky
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.notes import refusals

_NO_GROUPS = ("name", "isin")


def equilibrium_returns(universe: Universe, risk_aversion: float) -> Floats:
    sizes = np.where(risky(universe), numeric_column(universe.assets, "market_weight"), 0.0)
    if (wrong := ~(sizes >= 0)).any() or not sizes.any():
        lacking = (
            listed(universe.names[wrong]) if 0 < wrong.sum() < len(sizes) - 1 else "every asset"
        )
        raise InputError(refusals.no_market_weight(lacking))
    sizes = sizes / sizes.max()
    covariances = past.covariance_times(universe, sizes / sizes.sum(), "The equilibrium forecast")
    return (universe.risk_free_rate or 0.0) + risk_aversion * covariances


def with_views(universe: Universe, prior: Floats, views: Sequence[View], fixed: Mask) -> Floats:
    """The posterior mean. The `fixed` assets' figures are certain, and stay."""
    mixes = np.array([mix_of(universe, view) for view in views])
    loose = mixes * ~fixed
    covariances = past.covariance_times(universe, loose.T, "A view") * ~fixed[:, None]
    spread = loose @ covariances
    for view, variance in zip(views, np.diag(spread), strict=True):
        if variance < 1e-14:
            raise InputError(refusals.idle_view(str(view)))
    # Each row is multiplied by its confidence, so that neither 0 nor 1 needs a division.
    trust = np.array([view.confidence for view in views])
    system = trust[:, None] * spread + np.diag((1 - trust) * np.diag(spread))
    gaps = trust * (np.array([view.expected for view in views]) - mixes @ prior)
    pull = np.linalg.lstsq(system, gaps, rcond=1e-12)[0]
    if np.abs(system @ pull - gaps).max() > 1e-8:
        raise InputError("Views with a confidence of 100% contradict each other. Lower one.")
    return np.asarray(prior + covariances @ pull)


def mix_of(universe: Universe, view: View) -> Floats:
    return np.asarray(sum(weight * _members(universe, name) for name, weight in view.weights))


def groups_of(universe: Universe) -> dict[str, Mask]:
    """The labels in the asset table's text columns, each with its assets."""
    found: dict[str, Mask] = {}
    for column, labels in universe.assets.select_dtypes(exclude="number").items():
        keys = labels.dropna().map(label_key).reindex(labels.index)
        for key, label in dict(zip(keys.dropna(), labels.dropna(), strict=True)).items():
            if column not in _NO_GROUPS:
                found.setdefault(str(label), np.asarray(keys == key))
    return found


def _members(universe: Universe, name: str) -> Floats:
    """An asset, or a group's assets in equal parts."""
    if name in universe.names:
        return np.asarray(universe.names == name, dtype=float)
    groups = groups_of(universe)
    alike = np.array([symbol_key(each) == symbol_key(name) for each in universe.names])
    named = [members for label, members in groups.items() if label_key(label) == label_key(name)]
    if alike.sum() != 1 and not named:
        raise InputError(
            f"In a view: {unknown('asset or group', name, [*universe.names, *groups])}"
        )
    members = alike if alike.sum() == 1 else named[0]
    return np.asarray(members / members.sum())

"""A covariance table that the investor supplies."""

import numpy as np
import pandas as pd

from fuzzyport_core._text import listed
from fuzzyport_core.errors import InputError
from fuzzyport_core.market.series import asset_names
from fuzzyport_core.notes import Note, market_data

# Tables typed to six digits are still symmetric and semi-definite to this share of their size.
ROUNDING = 1e-6


def checked_covariance(given: pd.DataFrame, names: pd.Index) -> pd.DataFrame:
    """The table in the order of `names`, or the reason why it is no covariance."""
    table = given.set_axis(asset_names(given.index, "the covariance table's rows")).set_axis(
        asset_names(given.columns, "the covariance table's columns"), axis=1
    )
    for side, labels in (("row", table.index), ("column", table.columns)):
        missing = names.difference(labels)
        if len(missing):
            raise InputError(
                f"The covariance table has no {side} for {listed(missing)}. "
                "Name its rows and columns as the assets are named."
            )
    matrix = table.loc[names, names].apply(pd.to_numeric, errors="coerce").to_numpy(dtype=float)
    if not np.isfinite(matrix).all():
        row, column = np.argwhere(~np.isfinite(matrix))[0]
        raise InputError(
            f"The covariance of {names[row]} with {names[column]} is not a number. Fill it in."
        )
    size = np.abs(matrix).max()
    uneven = np.argwhere(np.triu(np.abs(matrix - matrix.T) > ROUNDING * size))
    if len(uneven):
        cells = listed(
            (
                f"row {names[i]}, column {names[j]} is {matrix[i, j]:g} but its mirror is "
                f"{matrix[j, i]:g}"
                for i, j in uneven
            ),
            most=3,
        )
        raise InputError(f"The covariance table is not symmetric: {cells}. Correct these cells.")
    matrix = (matrix + matrix.T) / 2
    variances, mixes = np.linalg.eigh(matrix)
    if variances[0] < -ROUNDING * size:
        heaviest = np.argsort(-np.abs(mixes[:, 0]))[:3]
        raise InputError(
            "The covariance table is not positive semi-definite: a mix mainly of "
            f"{listed(names[heaviest])} would have the negative variance {variances[0]:.3g}. "
            "Check their cells for a misprint."
        )
    return pd.DataFrame(matrix, index=names, columns=names)


def covariance_notes(
    covariance: pd.DataFrame, returns: pd.DataFrame | None, per_year: float
) -> list[Note]:
    """Signs that the table holds correlations, or is not yearly."""
    given = pd.Series(np.diag(covariance), covariance.index)
    if len(given) > 1 and (given == 1).all():
        return [market_data.unit_diagonal()]
    ratio = (
        1.0
        if returns is None
        else float((given / (per_year * returns.var()).where(lambda v: v > 0)).median())
    )
    if ratio < 1 / 8 or ratio > 8:
        return [market_data.covariance_scale(ratio)]
    return []

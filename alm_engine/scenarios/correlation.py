"""Correlation matrices in a study's settings."""

from typing import TypeAlias

import numpy as np
from pydantic import AfterValidator

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _

Matrix: TypeAlias = tuple[tuple[float, ...], ...]

_ROUNDING = 1e-12
_OFFERED_DECIMALS = 4
_OFFERED_MARGIN = 5e-4  # the least eigenvalue offered, so that the matrix survives rounding


def correlations_of(*factors: str) -> AfterValidator:
    """Validates a matrix whose rows and columns are these factors, in this order."""

    def checked(rows: Matrix) -> Matrix:
        size = len(factors)
        if len(rows) != size or any(len(row) != size for row in rows):
            message = _("must have {size} rows of {size} numbers, in the order {factors}.")
            raise ValueError(message.format(size=size, factors=", ".join(factors)))
        _check_entries(np.array(rows))
        return rows

    return AfterValidator(checked)


def _check_entries(matrix: Floats) -> None:
    if np.abs(matrix).max() > 1 or (np.diag(matrix) != 1).any():
        raise ValueError(_("must have ones on its diagonal and numbers from −1 to 1 elsewhere."))
    if len(unequal := np.argwhere(np.abs(matrix - matrix.T) > _ROUNDING)):
        message = _("must be symmetric: row {row}, column {column} differs from its mirror image.")
        raise ValueError(message.format(row=unequal[0, 0] + 1, column=unequal[0, 1] + 1))
    if np.linalg.eigvalsh(matrix)[0] < -_ROUNDING:
        message = _(
            "these correlations contradict each other (the matrix is not positive "
            "semi-definite). The nearest valid matrix is {matrix}."
        )
        # Written in the study file's own notation, ready to paste.
        offer = nearest_correlations(matrix, _OFFERED_MARGIN).round(_OFFERED_DECIMALS)
        raise ValueError(message.format(matrix=offer.tolist()))


def nearest_correlations(matrix: Floats, least_eigenvalue: float = 0.0) -> Floats:
    """Return the nearest valid matrix in the Frobenius norm, by Dykstra's projections."""
    nearest, correction = matrix, np.zeros_like(matrix)
    for _step in range(500):
        corrected = nearest - correction
        values, vectors = np.linalg.eigh(corrected)
        nearest = (vectors * np.maximum(values, least_eigenvalue)) @ vectors.T
        correction = nearest - corrected
        np.fill_diagonal(nearest, 1.0)
    return (nearest + nearest.T) / 2

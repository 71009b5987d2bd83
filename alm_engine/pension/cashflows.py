"""Liabilities from the scheme actuary's own cash flows."""

import numpy as np
import pandas as pd

from alm_engine.errors import InputError
from alm_engine.fund import Floats
from alm_engine.i18n import _
from alm_engine.pension.economy import Prices
from alm_engine.pension.liabilities import LONGEST_TERM, Liabilities
from alm_engine.pension.settings import CashFlows


def from_cashflows(
    table: pd.DataFrame, settings: CashFlows, today: Prices, years: int
) -> Liabilities:
    """`benefits` pay for past service, and `accrual` for the coming year's, which recurs.

    Without a column of contributions, each year's accrual is paid for at today's prices.
    """
    _check_years(table)
    indexed, index = settings.basis != "fixed", _built_in_index(settings, today)
    benefits, accrual, contributions = (
        _by_term(table, column) / index for column in ("benefits", "accrual", "contributions")
    )
    scale = (1 + settings.accrual_growth) ** np.arange(years)
    scale[settings.accrual_years :] = 0
    accrued, paid = [benefits], []
    for year in range(years):
        rights = accrued[-1] + scale[year] * accrual
        paid.append(rights[1])
        accrued.append(np.concatenate([[0.0], rights[2:], [0.0]]))
    if table["contributions"].isna().all():
        prices = today.of(indexed)
        received = scale * (accrual @ prices) / prices[1]
    else:
        received = contributions[1 : years + 1]
    return Liabilities(np.array(accrued), np.array(paid), received, indexed)


def _built_in_index(settings: CashFlows, today: Prices) -> Floats:
    """The inflation that the file's amounts already hold, by term."""
    if settings.basis != "nominal":
        return np.ones(LONGEST_TERM + 1)
    if not settings.inflation:
        return today.real / today.nominal
    rates = np.pad(settings.inflation, (0, LONGEST_TERM), mode="edge")[:LONGEST_TERM]
    return np.insert(np.cumprod(1 + rates), 0, 1.0)


def _by_term(table: pd.DataFrame, column: str) -> Floats:
    """Each amount at the end of the year in which it falls. Several files add up."""
    terms = np.ceil(table["year"].to_numpy(float) - 0.01).clip(0, LONGEST_TERM).astype(int)
    return np.bincount(terms, table[column].fillna(0).to_numpy(float), LONGEST_TERM + 1)


def _check_years(table: pd.DataFrame) -> None:
    flowing = table[["benefits", "accrual", "contributions"]].fillna(0).any(axis=1)
    outside = flowing & ~table["year"].between(0.01, LONGEST_TERM, inclusive="right")
    message = _("{place}: a cash flow must fall within {limit} years after the valuation date.")
    if outside.any():
        raise InputError(
            message.format(place=place, limit=LONGEST_TERM) for place in table.index[outside]
        )

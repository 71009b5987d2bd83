"""Liabilities from the scheme actuary's own cash flows."""

import numpy as np
import pandas as pd

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.pension.economy import SchemePrices
from alm_engine.pension.liabilities import LONGEST_TERM, SchemeLiabilities
from alm_engine.pension.settings import CashFlows
from alm_engine.study.parts import place_shown

_AMOUNTS = ["benefits", "accrual", "contributions"]


def from_cashflows(
    table: pd.DataFrame, settings: CashFlows, today: SchemePrices, years: int
) -> SchemeLiabilities:
    """Build liabilities from `benefits`, for past service, and a year's `accrual`, which recurs.

    Without a column of contributions, each year's accrual is paid for at today's prices.
    """
    table = table.reindex(columns=["year", *_AMOUNTS])
    _check_years(table)
    indexed, index = settings.basis != "fixed", _built_in_index(settings, today)
    benefits, accrual, contributions = (_by_term(table, column) / index for column in _AMOUNTS)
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
    return SchemeLiabilities(np.array(accrued), np.array(paid), received, indexed)


def _built_in_index(settings: CashFlows, today: SchemePrices) -> Floats:
    """The inflation that the file's amounts already hold, by term."""
    if settings.basis != "nominal":
        return np.ones(LONGEST_TERM + 1)
    if not settings.inflation:
        return today.real / today.nominal
    rates = np.pad(settings.inflation, (0, LONGEST_TERM), mode="edge")[:LONGEST_TERM]
    return np.insert(np.cumprod(1 + rates), 0, 1.0)


def _by_term(table: pd.DataFrame, column: str) -> Floats:
    """Amounts by years from today. Several files add up."""
    terms = table["year"].clip(0, LONGEST_TERM).to_numpy(int)
    amounts = table[column].fillna(0).to_numpy(float)
    return np.bincount(terms, amounts, LONGEST_TERM + 1).astype(float)


def _check_years(table: pd.DataFrame) -> None:
    flowing = table[_AMOUNTS].fillna(0).any(axis=1)
    outside = flowing & ~table["year"].between(1, LONGEST_TERM)
    message = _("{place}: a cash flow must fall from 1 to {limit} years after the valuation date.")
    if outside.any():
        raise InputError(
            message.format(place=place, limit=LONGEST_TERM)
            for place in map(place_shown, table.index[outside])
        )

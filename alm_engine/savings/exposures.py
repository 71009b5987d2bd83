"""Currency, concentration and default: the charges that need no projection.

Each class is taken to keep today's mix of currencies, issuers and banks, whatever its size.
"""

import numpy as np
import pandas as pd

from alm_engine import solvency
from alm_engine.common.arrays import Floats
from alm_engine.savings.model import SavingsModel

UNRATED_ISSUER = 5  # the credit quality step that it counts as (art. 182)
USUAL_BANK = 2  # that of a cash line with no rating


class Exposures:
    """`values` below are (allocations, classes): the fund and the shareholders together."""

    def __init__(self, model: SavingsModel) -> None:
        lines = model.lines[model.lines["market_value"] > 0]
        totals = lines.groupby("class")["market_value"].transform("sum")
        lines = lines.assign(
            share=lines["market_value"] / totals, position=lines["class"].map(model.position)
        )
        self._classes, self._cash = len(model.position), model.position[model.cash_class]
        foreign = lines[lines["currency"] != model.settings.currency]
        self._foreign = self._by_class(foreign, np.zeros(len(foreign), dtype=int), 1)[:, 0]

        # A line that names no issuer is taken to be diversified.
        named = lines[(lines["issuer"] != "") & (lines["kind"] != "cash")]
        kinds = named["issuer_type"].where(named["class"].isin(model.bond_classes), "corporate")
        named = named.assign(issuer_type=kinds.where(named["kind"] != "property", "building"))
        issuers = named.groupby(["issuer", "issuer_type"])
        self._issuers = self._by_class(named, issuers.ngroup().to_numpy(), issuers.ngroups)
        self._issuer_types = issuers["issuer_type"].first().to_numpy(str)
        self._ratings = _mean_ratings(named, issuers.ngroup(), UNRATED_ISSUER)

        cash = lines[lines["kind"] == "cash"]
        banks = cash.groupby("issuer").ngroup()
        self._banks = np.bincount(banks, cash["share"]) if len(cash) else np.ones(1)
        ratings = _mean_ratings(cash, banks, USUAL_BANK) if len(cash) else [USUAL_BANK]
        self._default_probabilities = solvency.default_probability(ratings)

    def currency(self, values: Floats) -> Floats:
        """Return the charge for currency risk, (allocations,)."""
        return solvency.CURRENCY_MOVE * (np.maximum(values, 0) * self._foreign).sum(axis=1)

    def concentration(self, values: Floats) -> Floats:
        """Return the charge for concentration on single issuers, (allocations,)."""
        exposures = (values[:, :, None] * self._issuers).sum(axis=1)
        assets = np.delete(values, self._cash, axis=1).sum(axis=1)
        charge = solvency.concentration(exposures, self._ratings, self._issuer_types, assets)
        return np.asarray(charge)

    def default(self, values: Floats) -> Floats:
        """Return the charge for the default of the banks that hold the cash, (allocations,)."""
        deposits = np.maximum(values[:, self._cash, None], 0) * self._banks
        return np.asarray(solvency.default_type_1(deposits, self._default_probabilities))

    def _by_class(self, lines: pd.DataFrame, groups: np.ndarray, count: int) -> Floats:
        """(classes, groups): each group's share of each class."""
        shares = np.zeros((self._classes, count))
        np.add.at(shares, (lines["position"].to_numpy(int), groups), lines["share"].to_numpy())
        return shares


def _mean_ratings(lines: pd.DataFrame, groups: pd.Series, unrated: int) -> Floats:
    value, number = lines["market_value"].to_numpy(), groups.to_numpy(int)
    rated = value * lines["rating"].fillna(unrated).to_numpy()
    return np.bincount(number, rated) / np.bincount(number, value)

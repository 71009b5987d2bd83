"""Bond portfolios that hedge the liability, to compare allocations with (Pierrat, I.1)."""

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import N_
from alm_engine.fund import Allocations, Reference
from alm_engine.pension.projection import Projector


def par_coupons(prices: Floats) -> Floats:
    """Return the par coupons at 1, 2, … years, from zero-coupon prices at 0, 1, … years."""
    return (1 - prices[1:]) / prices[1:].cumsum()


def cash_flow_match(flows: Floats, coupons: Floats) -> Floats:
    """The nominal of each bond, at 1, 2, … years, for their payments to equal `flows`.

    The longest bond is bought first. A negative amount is a year that coupons already overpay.
    """
    nominals, later_coupons = np.zeros(len(flows)), 0.0
    for term in reversed(range(len(flows))):
        nominals[term] = (flows[term] - later_coupons) / (1 + coupons[term])
        later_coupons += nominals[term] * coupons[term]
    return nominals


def references(projector: Projector) -> dict[str, Reference]:
    """The two hedges, as nearly as the fund's cash and classes of bonds allow."""
    liabilities = projector.liabilities
    if projector.portfolio.longest_maturity == 1:
        return {}
    prices = projector.prices.of(liabilities.indexed)
    terms = np.arange(liabilities.terms + 1.0)
    duration = np.array([liabilities.duration(prices)])
    values = liabilities.accrued[0] * prices[: len(terms)]
    return {
        "duration_matching": Reference(
            N_("Duration matching"), _spread(projector, duration, np.ones(1))
        ),
        "cash_flow_matching": Reference(
            N_("Cash-flow matching"), _spread(projector, terms, values / values.sum())
        ),
    }


def _spread(projector: Projector, terms: Floats, shares: Floats) -> Allocations:
    """Split the share due at each term between the two nearest maturities, keeping its duration.

    Cash has maturity zero. What falls due beyond every maturity goes to the longest.
    """
    columns = {
        each.settings.maturity or 0: each.column
        for each in reversed(projector.portfolio.holdings)
        if each.settings.kind in ("bond", "cash")
    }
    maturities = sorted(columns)
    weights = np.zeros((1, len(projector.portfolio.classes)))
    for maturity, peak in zip(maturities, np.eye(len(maturities)), strict=True):
        weights[0, columns[maturity]] = np.interp(terms, maturities, peak) @ shares
    linked = np.array([float(projector.liabilities.indexed)])
    return Allocations(weights, {"index_linked_share": linked, "rebalancing_period": np.ones(1)})

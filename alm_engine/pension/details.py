"""What lies behind the indicators of one allocation, as plain JSON values."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from alm_engine.fund import Allocations
from alm_engine.pension.economy import CALM, Moves
from alm_engine.pension.matching import cash_flow_match, par_coupons
from alm_engine.pension.projection import Projector

PERCENTILES = (5, 10, 25, 50, 75, 90, 95)


def balance_sheet(projector: Projector, allocation: Allocations) -> dict[str, Any]:
    """Return today's assets, liability and durations, were the allocation already held."""
    liabilities, holdings = projector.liabilities, projector.portfolio.holdings
    weights = projector.portfolio.strategies(allocation).first[0]
    return {
        "assets": projector.assets,
        "liability": projector.liability,
        "funding": projector.assets / projector.liability,
        "asset_duration": float(weights @ [each.settings.maturity or 0 for each in holdings]),
        "liability_duration": liabilities.duration(projector.prices.of(liabilities.indexed)),
        "index_linked_assets": float(weights @ [each.indexed for each in holdings]),
        "horizon": liabilities.years,
    }


def instant_funding(
    projector: Projector, allocation: Allocations, shocks: Mapping[str, Moves]
) -> dict[str, float]:
    """Return the funding just after each shock, were the allocation already held."""
    amounts = projector.assets * projector.portfolio.strategies(allocation).first[0]

    def funding(moves: Moves) -> float:
        prices = projector.economy.prices(moves)
        return float(amounts @ projector.jumps(moves, prices)) / projector.liability_at(prices)

    return {name: funding(moves) for name, moves in shocks.items()}


def by_year(projector: Projector, allocation: Allocations) -> dict[str, list[float]]:
    """Funding without top-ups, and the scheme's flows before indexation."""
    paths, liabilities = projector.funding_paths(allocation, CALM), projector.liabilities
    levels = np.percentile(paths, PERCENTILES, axis=1).tolist()
    return {
        "year": list(range(1, liabilities.years + 1)),
        "benefits": liabilities.benefits.tolist(),
        "contributions": liabilities.contributions.tolist(),
        "funding": paths.mean(axis=1).tolist(),
        **{f"funding_p{rank}": level for rank, level in zip(PERCENTILES, levels, strict=True)},
    }


def matching_ladder(projector: Projector) -> dict[str, list[float]]:
    """The par bonds that pay the benefits earned so far; index-linked if those are indexed."""
    liabilities = projector.liabilities
    flows = np.trim_zeros(liabilities.accrued[0, 1:], "b")
    coupons = par_coupons(projector.prices.of(liabilities.indexed))[: len(flows)]
    return {
        "maturity": list(range(1, len(flows) + 1)),
        "benefits": flows.tolist(),
        "coupon": coupons.tolist(),
        "nominal": cash_flow_match(flows, coupons).tolist(),
    }

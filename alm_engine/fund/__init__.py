"""What the rest of the product knows of a fund: allocations, indicators, estimates, kinds."""

from alm_engine.fund.indicators import Indicator, indicator_name, split_name
from alm_engine.fund.protocol import (
    Allocations,
    AssetClass,
    Cautious,
    Effort,
    Estimate,
    Evaluation,
    Fund,
    Lever,
    Reference,
)

__all__ = [
    "Allocations",
    "AssetClass",
    "Cautious",
    "Effort",
    "Estimate",
    "Evaluation",
    "Fund",
    "Indicator",
    "Lever",
    "Reference",
    "indicator_name",
    "split_name",
]

"""Whether the bonds' prices fit the study's curve, and their prices on another curve."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.savings.bonds import Bonds
from alm_engine.savings.model import SavingsModel
from alm_engine.scenarios import Curve
from alm_engine.solvency.credit import quality_step

# What a whole class may plausibly yield over the risk-free curve, outside a crisis.
LOWEST_SPREADS = {"sovereign": -0.006, "other_sovereign": -0.006, "covered": -0.002, "corporate": 0}
HIGHEST_SPREADS = np.array([0.012, 0.017, 0.025, 0.04, 0.08, 0.14, 0.5, 0.08])  # AAA to unrated
INFLATION_MARGIN = 0.0075  # an index-linked bond's spread also holds the error on inflation
SMALL_CLASS = 0.02  # of the assets; a smaller class cannot move the results much


def spread_cautions(model: SavingsModel) -> Iterator[str]:
    """Yield a warning if the prices of any class of bonds imply an implausible spread."""
    found = []
    for name, rows, bonds in _held(model):
        value = model.lines["market_value"].to_numpy()[rows]
        if value.sum() < SMALL_CLASS * model.lines["market_value"].sum():
            continue
        lowest = [LOWEST_SPREADS[issuer] for issuer in bonds.issuer_type]
        by_line = np.array([bonds.spread, lowest, HIGHEST_SPREADS[quality_step(bonds.rating)]])
        # A price error weighs on the ratio, and says most of the curve, where the term is long.
        spread, low, high = np.average(by_line, axis=1, weights=value * bonds.maturity)
        margin = INFLATION_MARGIN * (bonds.kind == "index_linked_bond")
        if not low - margin <= spread <= high + margin:
            label = model.settings.classes[name].label or name
            found.append(f"{_(label)} {formatting.points(spread, 2)}")
    if found:
        yield _(
            "The bond prices do not fit the yield curve: they imply implausible spreads "
            "({spreads}), which distort every solvency ratio. Give the curve of the day on which "
            "the bonds were priced. To try another curve, use a shock on rates, or --reprice "
            "beside --curve."
        ).format(spreads=formatting.listing(found))


def repriced_assets(model: SavingsModel, assets: pd.DataFrame, curve: Curve) -> pd.DataFrame:
    """Return the asset table with each bond priced on `curve` at the spread that it has now."""
    values = model.lines["market_value"].to_numpy(float, copy=True)
    for _name, rows, bonds in _held(model):
        values[rows] = bonds.values(_prices(model, bonds.kind, curve))
    prices = assets["market_value"].to_numpy(float, copy=True)
    prices[(prices != 0) | (assets["book_value"].to_numpy() != 0)] = values  # the model's lines
    return assets.assign(market_value=prices)


def _held(model: SavingsModel) -> Iterator[tuple[str, np.ndarray, Bonds]]:
    losses = np.array(model.settings.investment.expected_loss)
    for name in model.bond_classes:
        rows, kind = (model.lines["class"] == name).to_numpy(), model.settings.classes[name].kind
        if rows.any():
            prices = _prices(model, kind, model.curve)
            yield name, rows, Bonds.of(kind, model.lines[rows], losses, prices)


def _prices(model: SavingsModel, kind: str, curve: Curve) -> Floats:
    growth = 1 + model.settings.markets.inflation * (kind == "index_linked_bond")
    return curve.prices(model.maturities) * growth ** np.arange(model.maturities + 1)

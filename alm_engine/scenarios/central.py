"""The one path along which a balance sheet is rolled forward."""

import numpy as np

from alm_engine.scenarios.curve import Curve
from alm_engine.scenarios.scenario_set import ScenarioSet
from alm_engine.scenarios.settings import Markets, RiskyAsset


def central_path(
    markets: Markets, curve: Curve, years: int, maturities: int, *, risk_premium: bool
) -> ScenarioSet:
    """One scenario in which inflation is as expected.

    Rates follow their forwards, and equity and property earn the one-year rate. With
    `risk_premium` the curve stays as it is today instead, and they earn their expected returns.
    """
    curves = [curve.forward(0 if risk_premium else year) for year in range(years + 1)]
    prices, growth = np.array([[each.prices(maturities) for each in curves]]), 1 + markets.inflation

    def factors(asset: RiskyAsset) -> np.ndarray:
        expected = np.full((1, years), 1 + asset.expected_return)
        return expected if risk_premium else 1 / prices[:, :-1, 1]

    return ScenarioSet(
        prices=prices,
        real_prices=prices * growth ** np.arange(maturities + 1.0),
        equity=factors(markets.equity),
        real_estate=factors(markets.property),
        inflation=growth ** np.arange(years + 1.0)[None],
        spread=np.zeros((1, years + 1)),
    )

"""The one path along which a balance sheet is rolled forward."""

import numpy as np

from alm_engine.scenarios.curve import Curve
from alm_engine.scenarios.scenario_set import ScenarioSet
from alm_engine.scenarios.settings import Markets, RiskyAsset


def central_path(
    markets: Markets, curve: Curve, years: int, maturities: int, *, risk_premium: bool
) -> ScenarioSet:
    """One scenario in which the curve stays as it is today and inflation is as expected.

    Equity and property earn the one-year rate or, with `risk_premium`, their expected returns.
    """

    def factor(asset: RiskyAsset) -> float:
        return 1 + (asset.expected_return if risk_premium else curve.rate(1))

    prices, growth = np.tile(curve.prices(maturities), (1, years + 1, 1)), 1 + markets.inflation
    return ScenarioSet(
        prices=prices,
        real_prices=prices * growth ** np.arange(maturities + 1.0),
        equity=np.full((1, years), factor(markets.equity)),
        real_estate=np.full((1, years), factor(markets.property)),
        inflation=growth ** np.arange(years + 1.0)[None],
        spread=np.zeros((1, years + 1)),
    )

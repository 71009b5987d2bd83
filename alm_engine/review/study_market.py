"""A market from a study's own real-world scenarios: a typical year among the next ten."""

from dataclasses import replace

import numpy as np

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.frontier.market import Market
from alm_engine.study import Study
from alm_engine.study.class_returns import class_returns_of, drawn_factors

SCENARIOS = 5000
YEARS = 10


def market_from_study(study: Study) -> Market:
    """Return a market of yearly returns: each pair of scenarios gives one of its first years."""
    if (source := class_returns_of(study)) is None:
        message = _("This study has no scenarios of its own. Use a history or typed assumptions.")
        raise InputError(message)
    factors = drawn_factors(source, SCENARIOS, YEARS)
    _classes, count, years = factors.shape
    scenario = np.arange(count)
    returns = factors[:, scenario, scenario // 2 % years].T - 1
    market = Market.of([each.name for each in study.fund.classes], returns)
    return replace(market, periods_a_year=1, simulated=True)

"""How the classes of a study's fund move, for the kinds of fund that can tell."""

import threading

import numpy as np
from cachetools import LRUCache, cached

from alm_engine.common.arrays import Floats
from alm_engine.fund.offers import ClassReturns
from alm_engine.scenarios import BATCH
from alm_engine.scoring.drift import ClassMoves
from alm_engine.study.study import Study

DRIFT_SCENARIOS = 4000  # they give a volatility to within about 3%
BATCHES_AT_ONCE = 20
LEAST_FACTOR = 1e-6  # so that a total loss has a logarithm


def class_returns_of(study: Study) -> ClassReturns | None:
    """The returns of the study's classes, or None for a fund with no scenarios of its own."""
    return study.kind.returns(study) if study.kind.returns else None


def drawn_factors(returns: ClassReturns, scenarios: int, years: int) -> Floats:
    """Return factors, (classes, scenarios, years). An imported set gives what the study uses."""
    if returns.most:
        scenarios, years = returns.most[0], min(returns.most[1], years)
    batches = range(scenarios // BATCH)
    slabs = (batches[first : first + BATCHES_AT_ONCE] for first in batches[::BATCHES_AT_ONCE])
    return np.concatenate([returns.factors(slab, years) for slab in slabs], axis=1)


@cached(LRUCache(16), key=lambda study: study.fund_digest, lock=threading.Lock())
def class_moves(study: Study) -> ClassMoves | None:
    """How the classes move in the coming year; None if unknown, or if weights are book values."""
    if (returns := class_returns_of(study)) is None or not returns.at_market_value:
        return None
    factors = drawn_factors(returns, DRIFT_SCENARIOS, 1)[..., 0]
    names = tuple(each.name for each in study.fund.classes)
    return ClassMoves(names, np.cov(np.log(np.maximum(factors, LEAST_FACTOR))))

"""Fewer scenarios that span the same outcomes, by grouping paths (Planchet, 5.5).

A group is stood for by one of its own paths, drawn by lot. Its mean path would be smoother than
any real one, and would understate guarantees, impairment and the worst losses.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from alm_engine.scenarios.scenario_set import BATCH, Draws, ScenarioSet
from alm_engine.scenarios.settings import Reduction


def reduced(
    generate: Callable[[Draws], ScenarioSet], reduction: Reduction, draws: Draws
) -> ScenarioSet:
    """Return each batch as 50 paths picked from a larger pool of its own, one from each group."""
    size, years, kept = reduction.group_size, max(draws.years, reduction.year), []
    for batch in draws.batches:
        pool = generate(
            replace(draws, batches=range(batch * size, (batch + 1) * size), years=years)
        )
        index = pool.equity.cumprod(axis=1)[:, reduction.year - 1]
        groups = np.argsort(index, kind="stable").reshape(BATCH, size)
        lots = np.random.default_rng([draws.seed, batch, size]).integers(size, size=BATCH)
        kept.append(pool.taken(np.sort(groups[np.arange(BATCH), lots]), draws.years))
    return ScenarioSet.joined(kept)

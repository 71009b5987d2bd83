"""The random draws behind every generator."""

import zlib

import numpy as np

from alm_engine.fund import Floats
from alm_engine.scenarios.scenario_set import BATCH, Draws


def normals(draws: Draws, generator: str, factors: int) -> Floats:
    """Independent standard normals, (factors, scenarios, years), opposite in adjacent pairs."""
    shocks = np.empty((factors, draws.count, draws.years))
    for position, batch in enumerate(draws.batches):
        stream = np.random.SeedSequence(
            draws.seed, spawn_key=(zlib.crc32(generator.encode()), batch)
        )
        # Drawn year after year, so that a longer horizon extends the same paths.
        half = np.random.default_rng(stream).standard_normal((draws.years, BATCH // 2, factors)).T
        block = shocks[:, position * BATCH : (position + 1) * BATCH]
        block[:, 0::2], block[:, 1::2] = half, -half
    return shocks

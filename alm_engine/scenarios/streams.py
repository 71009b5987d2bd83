"""The random draws behind every generator."""

import zlib
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from alm_engine.common.arrays import Floats
from alm_engine.scenarios.scenario_set import BATCH, Draws, Sampling

_BITS = (BATCH - 1).bit_length()  # that tell a batch's Sobol points apart


@dataclass(frozen=True)
class Stream:
    """Where a study's scenarios come from."""

    seed: int
    sampling: Sampling = "antithetic"
    first_batch: int = 0

    def draws(self, batches: range, years: int, maturities: int) -> Draws:
        """Return the draws of these batches, counted from the stream's first."""
        moved = range(self.first_batch + batches.start, self.first_batch + batches.stop)
        return Draws(self.seed, moved, years, maturities, self.sampling)


def normals(draws: Draws, generator: str, factors: int) -> Floats:
    """Standard normals, (factors, scenarios, years), independent within a scenario.

    Batches are independent too. Each is drawn year after year, so that a longer horizon extends
    the same paths.
    """
    shocks, draw = np.empty((factors, draws.count, draws.years)), _BATCHES[draws.sampling]
    for position, batch in enumerate(draws.batches):
        stream = np.random.SeedSequence(
            draws.seed, spawn_key=(zlib.crc32(generator.encode()), batch)
        )
        block = draw(np.random.default_rng(stream), draws.years, factors)
        shocks[:, position * BATCH : (position + 1) * BATCH] = block.T
    return shocks


def _plain(random: np.random.Generator, years: int, factors: int) -> Floats:
    """Draw one batch, (years, scenarios, factors), as the other kinds of sampling do."""
    return random.standard_normal((years, BATCH, factors))


def _antithetic(random: np.random.Generator, years: int, factors: int) -> Floats:
    half = random.standard_normal((years, BATCH // 2, factors))
    return np.stack([half, -half], axis=2).reshape(years, BATCH, factors)


def _sobol(random: np.random.Generator, years: int, factors: int) -> Floats:
    """Owen's nested scrambling: each bit is flipped by a coin that the bits before it choose.

    SciPy's own scrambling changes with the number of dimensions, hence with the horizon.
    """
    from scipy.special import ndtri

    points = _sobol_points(years * factors)
    coins, within = np.hsplit(random.random((len(points), 2**_BITS + BATCH)), [2**_BITS])
    scrambled = points.copy()
    for bit in range(_BITS):
        coin = np.take_along_axis(coins, (points + 2**_BITS) >> (bit + 1), axis=1)
        scrambled ^= (coin < 0.5) << bit
    uniforms = np.clip((scrambled + within) / 2**_BITS, 2.0**-53, 1 - 2.0**-53)
    return ndtri(uniforms).reshape(years, factors, BATCH).swapaxes(1, 2)


@lru_cache(maxsize=16)
def _sobol_points(dimensions: int) -> NDArray[np.int64]:
    """(dimensions, scenarios), as whole numbers."""
    from scipy.stats import qmc

    points = qmc.Sobol(dimensions, scramble=False).random_base2(_BITS)[:BATCH]
    return (points.T * 2**_BITS).astype(np.int64)


_BATCHES = {"plain": _plain, "antithetic": _antithetic, "sobol": _sobol}

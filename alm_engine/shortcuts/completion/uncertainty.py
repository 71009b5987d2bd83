"""How wrong an estimated value may be, judged by how wrong the known ones are when left out."""

import zlib

import numpy as np
import scipy

from alm_engine.common.arrays import Floats
from alm_engine.scoring.grid import Integers
from alm_engine.shortcuts.completion.surface import scaling


def standard_error(points: Floats, left_out: Integers, misses: Floats, at: Floats) -> Floats:
    """Return the error of estimates `at`, which grows with the distance to a known point.

    Half-way between two known allocations it equals their leave-one-out error. That errs on the
    side of caution, since leaving one out doubles the gap. The misses nearby count for half.
    """
    scaled = scaling(points)
    tree, near = scipy.spatial.KDTree(scaled(points)), scaled(at)
    tried = tree.data[left_out]
    rates = (2 * misses / tree.query(tried, 2)[0][:, 1]) ** 2
    closeness = 1 / (scipy.spatial.distance.cdist(near, tried, "sqeuclidean") ** 2 + 1e-12)
    nearby = closeness @ rates / closeness.sum(axis=1)
    return tree.query(near)[0] * np.sqrt((nearby + rates.mean()) / 2)


def as_batches(error: Floats, points: Floats, at: Floats, count: int, name: str) -> Floats:
    """Deviations, (allocations, count), whose mean has this standard error.

    They are waves about as long as the gaps between `points`. So neighbours err together,
    distant allocations do not, and nor do indicators of different names.
    """
    axes, random = points.shape[1], np.random.default_rng(zlib.crc32(name.encode()))
    frequencies = len(points) ** (1 / axes) / 2 * random.standard_normal((axes, count))
    waves = np.cos(scaling(points)(at) @ frequencies + random.uniform(0, 2 * np.pi, count))
    waves -= waves.mean(axis=1, keepdims=True)
    return error[:, None] * np.sqrt(count) * waves / waves.std(axis=1, ddof=1, keepdims=True)

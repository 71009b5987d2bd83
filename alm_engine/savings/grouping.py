"""Gathering many lines into a few groups of like ones."""

import numpy as np
from numpy.typing import NDArray

from alm_engine.common.arrays import Floats

Labels = NDArray[np.intp]


def group(features: Floats, weights: Floats, bands: NDArray[np.integer], most: int) -> Labels:
    """A group number from 0 for each line. Lines in different bands never share a group.

    `features` is (lines, features), on comparable scales. The cut that removes the most weighted
    squared deviation is made, again and again, until there are `most` groups or all are uniform.
    """
    members = [np.flatnonzero(bands == band) for band in np.unique(bands)]
    cuts = [_best_cut(features[rows], weights[rows]) for rows in members]
    while members and len(members) < most:
        chosen = int(np.argmax([gain for gain, _below in cuts]))
        if cuts[chosen][0] < 0:
            break
        rows, (_gain, below) = members.pop(chosen), cuts.pop(chosen)
        for part in rows[below], rows[~below]:
            members.append(part)
            cuts.append(_best_cut(features[part], weights[part]))
    labels = np.zeros(len(weights), dtype=np.intp)
    for label, rows in enumerate(sorted(members, key=lambda rows: rows[0])):
        labels[rows] = label
    return labels


def _best_cut(features: Floats, weights: Floats) -> tuple[float, NDArray[np.bool_]]:
    """Its gain, or −1 if the lines are all alike, and the lines on its lower side."""
    best = -1.0, np.zeros(len(weights), dtype=bool)
    centred = features - np.average(features, axis=0, weights=weights)
    for column in features.T:
        order = np.argsort(column, kind="stable")
        places = np.flatnonzero(np.diff(column[order]) > 0)
        if len(places):
            below = np.cumsum(weights[order])[places]
            above = np.cumsum(weights[order][::-1])[::-1][places + 1]
            moments = np.cumsum((weights[:, None] * centred)[order], axis=0)[places]
            gains = (moments**2).sum(axis=1) * (1 / below + 1 / above)
            if gains.max() > best[0]:
                best = float(gains.max()), column <= column[order][places[gains.argmax()]]
    return best

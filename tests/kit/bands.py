"""What chance alone allows a sound estimator, so that no test's bound is fitted to its result."""

import numpy as np
from scipy import stats

RISK = 0.01  # that a sound estimator falls outside a band, on a seed taken at random


def least_share(runs, chance=0.95):
    """Of so many independent intervals, each of which holds the truth with that chance."""
    return stats.binom.ppf(RISK, runs, chance) / runs


def error_over_spread(runs, batches):
    """The band for the root mean square of standard errors over the spread of normal estimates."""
    return np.sqrt(stats.f.ppf([RISK / 2, 1 - RISK / 2], runs * (batches - 1), runs - 1))

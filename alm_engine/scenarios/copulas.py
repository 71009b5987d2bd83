"""Six copulas, each set by Kendall's tau (Planchet, 5.4). A negative tau mirrors the leader."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, TypeAlias

import numpy as np

from alm_engine.common.arrays import Floats

Family: TypeAlias = Literal["hrt", "gaussian", "student", "clayton", "gumbel", "frank"]

_TINY = 1e-15  # keeps a probability off 0 and 1


@dataclass(frozen=True)
class Copula:
    """The dependence of two standard normals, called the leader and the follower."""

    family: Family
    tau: float
    freedom: float = 4.0  # Student's degrees

    def follower(self, leader: Floats, independent: Floats) -> Floats:
        """The conditional quantile, given the leader, at the independent draw's rank."""
        if self.tau == 0:
            return independent
        leader, tau = np.sign(self.tau) * leader, abs(self.tau)
        match self.family:
            case "hrt":
                return -_clayton(-leader, -independent, clayton_theta(tau))
            case "clayton":
                return _clayton(leader, independent, clayton_theta(tau))
            case "gumbel":
                return _gumbel(leader, independent, 1 / (1 - tau))
            case "frank":
                return _frank(leader, independent, frank_theta(tau))
            case "student":
                return _student(leader, independent, _rho(tau), self.freedom)
        return _rho(tau) * leader + math.sqrt(1 - _rho(tau) ** 2) * independent

    def log_density(self, leader: Floats, follower: Floats) -> Floats:
        """Return the log of the copula's density at each pair of normal scores."""
        from scipy.special import log_ndtr, ndtr

        leader, tau = math.copysign(1, self.tau) * leader, max(abs(self.tau), 1e-7)
        match self.family:
            case "hrt":
                return _clayton_density(log_ndtr(-leader), log_ndtr(-follower), clayton_theta(tau))
            case "clayton":
                return _clayton_density(log_ndtr(leader), log_ndtr(follower), clayton_theta(tau))
            case "gumbel":
                return _gumbel_density(-log_ndtr(leader), -log_ndtr(follower), 1 / (1 - tau))
            case "frank":
                return _frank_density(ndtr(leader), ndtr(follower), frank_theta(tau))
            case "student":
                return _student_density(leader, follower, _rho(tau), self.freedom)
        rest = 1 - _rho(tau) ** 2
        return (follower**2 - (follower - _rho(tau) * leader) ** 2 / rest - math.log(rest)) / 2


def clayton_theta(tau: float) -> float:
    """Return the parameter of Clayton's copula that has this Kendall's tau."""
    return 2 * tau / (1 - tau)


@lru_cache(maxsize=64)
def frank_theta(tau: float) -> float:
    """Solves tau = 1 − 4 (1 − D(θ)) / θ, where D is Debye's function."""
    from scipy.optimize import brentq
    from scipy.special import spence

    def excess(theta: float) -> float:
        return 1 - 4 / theta + 4 * spence(math.exp(-theta)) / theta**2 - tau

    return 9 * tau if tau < 1e-3 else float(brentq(excess, 1e-3, 200, xtol=1e-13))


def _rho(tau: float) -> float:
    return math.sin(math.pi * tau / 2)


def _clayton(leader: Floats, independent: Floats, theta: float) -> Floats:
    """With u, w and v the three ranks, v^−θ = 1 + u^−θ × (w^(−θ / (1 + θ)) − 1)."""
    from scipy.special import log_ndtr, ndtri_exp

    log_u, log_w = log_ndtr(leader), log_ndtr(independent)
    log_term = np.log(np.expm1(-theta / (1 + theta) * log_w)) - theta * log_u
    return ndtri_exp(-np.logaddexp(0, log_term) / theta)


def _gumbel(leader: Floats, independent: Floats, theta: float) -> Floats:
    """With x = −ln u, z = −ln C(u, v) solves z + (θ − 1) ln z = x + (θ − 1) ln x − ln w."""
    from scipy.special import log_ndtr, ndtri_exp, wrightomega

    x, slope = -log_ndtr(leader), theta - 1
    z = slope * wrightomega((x - log_ndtr(independent)) / slope + np.log(x / slope))
    return ndtri_exp(-z * np.maximum(1 - (x / z) ** theta, _TINY) ** (1 / theta))


def _frank(leader: Floats, independent: Floats, theta: float) -> Floats:
    from scipy.special import ndtr, ndtri

    w, rest = ndtr(independent), ndtr(-independent) * np.exp(-theta * ndtr(leader))
    rank = np.log((rest + w) / (rest + w * math.exp(-theta))) / theta
    return ndtri(np.clip(rank, _TINY, 1 - _TINY))


def _as_student(normals: Floats, freedom: float) -> Floats:
    from scipy.special import ndtr, stdtrit

    return -np.sign(normals) * stdtrit(freedom, ndtr(-np.abs(normals)))


def _student(leader: Floats, independent: Floats, rho: float, freedom: float) -> Floats:
    from scipy.special import ndtri, stdtr

    x = _as_student(leader, freedom)
    scale = np.sqrt((freedom + x**2) * (1 - rho**2) / (freedom + 1))
    y = rho * x + scale * _as_student(independent, freedom + 1)
    return -np.sign(y) * ndtri(stdtr(freedom, -np.abs(y)))


def _clayton_density(log_u: Floats, log_v: Floats, theta: float) -> Floats:
    joint = np.log1p(np.expm1(-theta * log_u) + np.expm1(-theta * log_v))
    return math.log1p(theta) - (1 + theta) * (log_u + log_v) - (2 + 1 / theta) * joint


def _gumbel_density(x: Floats, y: Floats, theta: float) -> Floats:
    z = (x**theta + y**theta) ** (1 / theta)
    powers = (theta - 1) * np.log(x * y) + (1 - 2 * theta) * np.log(z)
    return x + y - z + powers + np.log(z + theta - 1)


def _frank_density(u: Floats, v: Floats, theta: float) -> Floats:
    below = -np.exp(-theta * u) * np.expm1(-theta * v)
    below -= np.exp(-theta * v) * np.expm1(-theta * (1 - v))
    return math.log(-theta * math.expm1(-theta)) - theta * (u + v) - 2 * np.log(below)


def _student_density(leader: Floats, follower: Floats, rho: float, freedom: float) -> Floats:
    x, y, half = _as_student(leader, freedom), _as_student(follower, freedom), freedom / 2
    constant = math.lgamma(half + 1) + math.lgamma(half) - 2 * math.lgamma(half + 0.5)
    joint = np.log1p((x**2 - 2 * rho * x * y + y**2) / (freedom * (1 - rho**2)))
    margins = np.log1p(x**2 / freedom) + np.log1p(y**2 / freedom)
    return constant - math.log(1 - rho**2) / 2 - (half + 1) * joint + (half + 0.5) * margins

"""A whole curve from quoted rates: Smith-Wilson as EIOPA applies it, or interpolation."""

import bisect
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from alm_engine.common.arrays import Floats
from alm_engine.common.formatting import number
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.scenarios.curve import Curve

YEARS = 150
TOLERANCE = 1e-4  # between the forward intensity at the convergence point and its limit
MILLIONTHS = 1_000_000  # alpha has six decimals
ALPHA_SEARCH = range(50_000, 3 * MILLIONTHS, 10_000)


@dataclass(frozen=True)
class SmithWilson:
    """P(t) = exp(−ωt) × (1 + Σ H(t, date) × weight), where ω = ln(1 + ultimate forward rate)."""

    alpha: float
    ultimate_forward_rate: float
    convergence: float
    dates: Floats
    weights: Floats  # EIOPA's vector Qb

    def spot(self, maturities: ArrayLike) -> Floats:
        """Annually compounded rates at these positive maturities, in years."""
        years = np.asarray(maturities, dtype=float)
        level = 1 + _heart(self.alpha, years, self.dates) @ self.weights
        if (level <= 0).any():
            message = _(
                "These rates extrapolate to a negative price at {years} years. "
                "Check them and the ultimate forward rate, or raise alpha."
            )
            raise InputError(message.format(years=_years(years[level <= 0].min())))
        return (1 + self.ultimate_forward_rate) * level ** (-1 / years) - 1

    def curve(self) -> Curve:
        """Return the spot rates at 1 to 150 years."""
        return Curve(self.spot(np.arange(1, YEARS + 1)))

    def with_volatility_adjustment(self, adjustment: float) -> "SmithWilson":
        """Add the adjustment to the liquid spot rates, and refit them with a new alpha."""
        if adjustment == 0:
            return self
        liquid = np.union1d(np.arange(1.0, self.dates[-1]), self.dates[-1:])
        return smith_wilson(
            liquid,
            self.spot(liquid) + adjustment,
            instrument="zero",
            ultimate_forward_rate=self.ultimate_forward_rate,
            convergence=self.convergence,
        )

    def converges(self) -> bool:
        """Whether the forward rate at `convergence` is within 1 bp of the ultimate one."""
        point = np.array(self.convergence)
        level = 1 + _heart(self.alpha, point, self.dates) @ self.weights
        slope = self.alpha * _decay(self.alpha, point, self.dates) @ self.weights
        return bool(abs(slope) <= TOLERANCE * level)


def smith_wilson(
    maturities: ArrayLike,
    rates: ArrayLike,
    *,
    instrument: Literal["swap", "zero"],
    ultimate_forward_rate: float,
    credit_adjustment: float = 0.0,
    alpha: float | None = None,
    convergence: float | None = None,
) -> SmithWilson:
    """Fit annual par swap rates or annually compounded zero rates, less the credit adjustment.

    `convergence` is a maturity: by default 40 years after the last quote, and at least 60.
    `alpha` is by default the smallest from 0.05 that brings the forward rate there within one
    basis point of the ultimate one.
    """
    terms, quotes = _quotes(maturities, rates)
    point = max(terms[-1] + 40, 60.0) if convergence is None else convergence
    if faults := list(_setting_faults(terms, instrument, ultimate_forward_rate, alpha, point)):
        raise InputError(faults)
    dates, flows, prices = _instruments(terms, quotes - credit_adjustment, instrument)
    discounted = flows * (1 + ultimate_forward_rate) ** -dates[:, None]

    def fit(speed: float) -> SmithWilson:
        kernel = discounted.T @ _heart(speed, dates, dates) @ discounted
        weights = discounted @ np.linalg.solve(kernel, prices - discounted.sum(axis=0))
        return SmithWilson(speed, ultimate_forward_rate, float(point), dates, weights)

    def converges(millionths: int) -> bool:
        return fit(millionths / MILLIONTHS).converges()

    if alpha is not None:
        return fit(alpha)
    enough = next(filter(converges, ALPHA_SEARCH), None)
    if enough is None:
        message = _("These rates cannot reach the ultimate forward rate by {years} years.")
        raise InputError(message.format(years=_years(point)))
    candidates = range(max(ALPHA_SEARCH.start, enough - ALPHA_SEARCH.step), enough + 1)
    return fit(candidates[bisect.bisect_left(candidates, True, key=converges)] / MILLIONTHS)


def interpolated(maturities: ArrayLike, rates: ArrayLike) -> Curve:
    """Annually compounded spot rates at any terms, joined by constant forward rates."""
    terms, quotes = _quotes(maturities, rates)
    knots, logs = np.insert(terms, 0, 0.0), np.insert(terms * np.log1p(quotes), 0, 0.0)
    last_forward = (logs[-1] - logs[-2]) / (knots[-1] - knots[-2])
    # After a fractional last term, one whole year at its forward rate lets `Curve` carry it on.
    years = np.arange(1.0, math.ceil(terms[-1]) + 1 + (terms[-1] % 1 > 0))
    beyond = last_forward * np.maximum(years - terms[-1], 0)
    return Curve(np.expm1((np.interp(years, knots, logs) + beyond) / years))


def _decay(alpha: float, years: Floats, dates: Floats) -> Floats:
    """exp(−α max) × sinh(α min), written so that it cannot overflow."""
    apart, together = np.abs(np.subtract.outer(years, dates)), np.add.outer(years, dates)
    return (np.exp(-alpha * apart) - np.exp(-alpha * together)) / 2


def _heart(alpha: float, years: Floats, dates: Floats) -> Floats:
    return alpha * np.minimum.outer(years, dates) - _decay(alpha, years, dates)


def _instruments(terms: Floats, rates: Floats, instrument: str) -> tuple[Floats, Floats, Floats]:
    """Payment dates, cash flows (dates, instruments) and prices."""
    if instrument == "zero":
        return terms, np.eye(len(terms)), (1 + rates) ** -terms
    dates = np.arange(1.0, terms[-1] + 1)
    flows = rates * (dates[:, None] <= terms) + (dates[:, None] == terms)
    return dates, flows, np.ones(len(terms))


def _quotes(maturities: ArrayLike, rates: ArrayLike) -> tuple[Floats, Floats]:
    """Checked, in order of maturity."""
    terms, quotes = np.asarray(maturities, dtype=float), np.asarray(rates, dtype=float)
    if terms.ndim != 1 or terms.shape != quotes.shape or not terms.size:
        raise InputError(_("A curve needs at least one maturity, and one rate for each."))
    if faults := list(_quote_faults(terms, quotes)):
        raise InputError(faults)
    order = np.argsort(terms)
    return terms[order], quotes[order]


def _quote_faults(terms: Floats, quotes: Floats) -> Iterator[str]:
    seen = set()
    for term, quote in zip(terms, quotes, strict=True):
        if not 0 < term <= YEARS:
            message = _("Maturity {years}: must be above 0 and at most {most} years.")
            yield message.format(years=_years(term), most=YEARS)
        elif term in seen:
            yield _("Maturity {years}: appears more than once.").format(years=_years(term))
        if not abs(quote) <= 0.5:
            message = _("Maturity {years}: the rate must be a fraction (write 0.05 for 5%).")
            yield message.format(years=_years(term))
        seen.add(term)


def _setting_faults(
    terms: Floats, instrument: str, ultimate: float, alpha: float | None, convergence: float
) -> Iterator[str]:
    if instrument == "swap":
        for term in terms[terms % 1 > 0]:
            message = _("Maturity {years}: a swap with yearly coupons must last whole years.")
            yield message.format(years=_years(term))
    if not abs(ultimate) <= 0.5:
        yield _("The ultimate forward rate must be a fraction (write 0.05 for 5%).")
    if alpha is not None and not alpha > 0:
        yield _("Alpha must be above 0.")
    if not convergence > terms[-1]:
        message = _("The convergence point must come after the last maturity, {years} years.")
        yield message.format(years=_years(terms[-1]))


def _years(term: float) -> str:
    return number(term, 2, trim=True)

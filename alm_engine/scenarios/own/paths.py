"""A study's table of scenarios, as the sets that its fund is projected on."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.scenarios.curve import Curve
from alm_engine.scenarios.scenario_set import BATCH, Draws, ScenarioSet, Shift
from alm_engine.scenarios.settings import Markets
from alm_engine.scenarios.short_rate import fading

NOMINAL, REAL = "rate_", "real_rate_"  # then the maturity, in the names of columns


def maturities_in(columns: Any, prefix: str) -> dict[float, str]:
    """The columns of one curve, shortest first."""
    found = {float(name.removeprefix(prefix)): name for name in columns if name.startswith(prefix)}
    return dict(sorted(found.items()))


class OwnSet:
    """Imported scenarios, from a clean table sorted by scenario and then by year."""

    def __init__(self, frame: Any) -> None:
        self._frame = frame
        self.years = int(frame["year"].max())
        self.count = len(frame) // (self.years + 1)
        self.has_deflators, self.has_inflation = "deflator" in frame, "inflation" in frame
        self.has_spread = "spread" in frame and frame["spread"].nunique() > 1
        nominal, real = maturities_in(frame, NOMINAL), maturities_in(frame, REAL)
        self.has_real_rates = bool(real)
        self.maturities = nominal.keys() & (real or nominal).keys()  # that it gives on each curve

    @cached_property
    def copies(self) -> int:
        """How often each scenario of a small set is repeated, to fill at least two batches.

        Copies follow each other, so batches differ as much as the set's own size warrants.
        """
        if self.count >= 2 * BATCH:
            return 1
        least = BATCH // math.gcd(BATCH, self.count)
        return least * math.ceil(2 * BATCH / (least * self.count))

    @property
    def capacity(self) -> int:
        """The most scenarios that a projection may ask for."""
        return self.count * self.copies // BATCH * BATCH

    def whole(self, markets: Markets, maturities: int) -> ScenarioSet:
        """Return each scenario once, as imported."""
        return self._set(markets, np.arange(self.count), self.years, maturities)

    def real_world(self, markets: Markets, draws: Draws, shift: Shift) -> ScenarioSet:
        """Return the set on its own first curve, or its mean path if `markets` are not random."""
        rows = None if markets == markets.without_volatility() else self._rows(draws)
        paths = self._set(markets, rows, draws.years, draws.maturities)
        if rows is None:
            paths = paths.taken(np.zeros(draws.count, dtype=int), draws.years)
        today = self.curve
        moved = today.shifted(shift.rates).prices(draws.maturities) / today.prices(draws.maturities)
        left = fading(math.inf if shift.long_run else markets.rates.half_life, draws.years)
        change = np.exp(np.multiply.outer(left, np.log(moved)))
        paths = replace(paths, prices=paths.prices * change, real_prices=paths.real_prices * change)
        return _inflated(replace(paths, deflator=None), markets, shift)

    def risk_neutral(
        self, markets: Markets, curve: Curve, draws: Draws, shift: Shift
    ) -> ScenarioSet:
        """Return the set moved onto `curve` by a fixed change of rates, keeping martingales."""
        paths = self._set(markets, self._rows(draws), draws.years, draws.maturities)
        longest = draws.years + draws.maturities
        ratio = curve.prices(longest) / self.curve.prices(longest)
        year, maturity = np.ogrid[: draws.years + 1, : draws.maturities + 1]
        change = ratio[year + maturity] / ratio[year]
        assert paths.deflator is not None
        moved = replace(
            paths,
            prices=paths.prices * change,
            real_prices=paths.real_prices * change,
            equity=paths.equity / change[:-1, 1],
            real_estate=paths.real_estate / change[:-1, 1],
            deflator=paths.deflator * ratio[: draws.years + 1],
        )
        return _inflated(moved, markets, shift)

    @cached_property
    def curve(self) -> Curve:
        """The curve at year 0, from which all the scenarios start."""
        years = math.ceil(max(maturities_in(self._frame, NOMINAL))) + 1
        prices = self._prices(NOMINAL, np.arange(1), 0, years)[0, 0, 1:]
        return Curve(prices ** (-1 / np.arange(1, years + 1)) - 1)

    def _rows(self, draws: Draws) -> np.ndarray:
        places = np.add.outer(BATCH * np.array(draws.batches), np.arange(BATCH)).ravel()
        return places % self.capacity // self.copies

    def _values(self, column: str, rows: np.ndarray | None, years: int) -> Floats:
        """Return a column as (scenarios, years + 1); with no `rows`, their mean as one."""
        if years > self.years:
            message = _("tables.scenarios: {needed} years are needed, and it holds {held}.")
            raise InputError(message.format(needed=years, held=self.years))
        values = self._frame[column].to_numpy().reshape(self.count, -1)
        values = values.mean(axis=0, keepdims=True) if rows is None else values[rows]
        return values[:, : years + 1]

    def _prices(self, prefix: str, rows: np.ndarray | None, years: int, longest: int) -> Floats:
        """Return zero-coupon prices, at constant forward rates between the table's maturities."""
        columns = maturities_in(self._frame, prefix)
        given = [
            -term * np.log1p(self._values(name, rows, years)) for term, name in columns.items()
        ]
        logs, knots = np.stack([np.zeros_like(given[0]), *given], axis=-1), np.array([0, *columns])
        wanted = np.arange(longest + 1)
        after = np.clip(np.searchsorted(knots, wanted), 1, len(columns))
        along = (wanted - knots[after - 1]) / (knots[after] - knots[after - 1])
        return np.exp(logs[..., after - 1] * (1 - along) + logs[..., after] * along)

    def _set(
        self, markets: Markets, rows: np.ndarray | None, years: int, maturities: int
    ) -> ScenarioSet:
        def values(column: str) -> Floats:
            return self._values(column, rows, years)

        def index(column: str) -> Floats:
            return values(column) / values(column)[:, :1]

        prices, growth = self._prices(NOMINAL, rows, years, maturities), 1 + markets.inflation
        real_prices = prices * growth ** np.arange(maturities + 1.0)
        if self.has_real_rates:
            real_prices = self._prices(REAL, rows, years, maturities)
        equity, real_estate = values("equity"), values("property")
        expected = np.tile(growth ** np.arange(years + 1.0), (len(prices), 1))
        spread = values("spread") if "spread" in self._frame else np.zeros_like(equity)
        return ScenarioSet(
            prices=prices,
            real_prices=real_prices,
            equity=equity[:, 1:] / equity[:, :-1],
            real_estate=real_estate[:, 1:] / real_estate[:, :-1],
            inflation=index("inflation") if self.has_inflation else expected,
            spread=spread - spread[:, :1],
            deflator=index("deflator") if self.has_deflators else None,
        )


def _inflated(paths: ScenarioSet, markets: Markets, shift: Shift) -> ScenarioSet:
    extra = 1 + shift.inflation / (1 + markets.inflation)
    return replace(
        paths,
        real_prices=paths.real_prices * extra ** np.arange(paths.prices.shape[2]),
        inflation=paths.inflation * extra ** np.arange(paths.years + 1),
    )


def check_uses(own: OwnSet | None, views: dict[str, Any]) -> None:
    """Raise InputError if one of `views`, by key, asks more of the imported set than it has."""
    faults = []
    for key, view in views.items():
        if view.generator != "imported":
            continue
        if own is None:
            message = _("{key}.generator: the study has no imported scenarios (tables.scenarios).")
            faults.append(message.format(key=key))
            continue
        if view.years > own.years:
            message = _("{key}.years: the imported scenarios stop after {years} years.")
            faults.append(message.format(key=key, years=own.years))
        if view.scenarios > own.capacity:
            message = _(
                "{key}.scenarios: set it to {most}, which is what {count} imported scenarios "
                "can fill. More would only repeat them and understate the error."
            )
            count = formatting.number(own.count)
            faults.append(message.format(key=key, most=own.capacity, count=count))
        if key == "solvency" and not own.has_deflators:
            faults.append(
                _("solvency.generator: the imported scenarios have no deflators to value with.")
            )
    if faults:
        raise InputError(faults)

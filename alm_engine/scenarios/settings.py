"""One view of markets, shared by all generators, and what each generator needs besides."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from alm_engine.common.i18n import _
from alm_engine.common.schema import Rate, Section, Share
from alm_engine.scenarios.ahlgrim_parameters import (
    AhlgrimCorrelations,
    AhlgrimParameters,
    Reversion,
    Spread,
)
from alm_engine.scenarios.copulas import Copula, Family
from alm_engine.scenarios.correlation import Matrix, correlations_of

KendallTau = Annotated[float, Field(ge=-0.95, le=0.95)]


class RiskyAsset(Section):
    """An index's arithmetic total return, the part paid as income, and its volatility."""

    expected_return: Rate  # arithmetic, a year, income included
    income: Share  # dividend or rent yield, for the fund models
    volatility: Share  # of the yearly log return


class Jumps(Section):
    """Merton's normal jumps in the log price. The defaults are Planchet's example (2.2)."""

    intensity: float = Field(default=1.5, ge=0.01, le=50)  # a year
    variance_share: float = Field(default=0.5, ge=0, le=0.95)
    downward: float = Field(default=0.0, ge=-0.95, le=0.95)  # mean fall over root mean square


class Regimes(Section):
    """Calm and crisis, which may give way to each other every month."""

    entry: float = Field(default=0.04, ge=0.001, le=0.999)
    exit: float = Field(default=0.2, ge=0.001, le=0.999)
    volatility_ratio: float = Field(default=2.2, ge=1, le=10)  # in crisis, over that in calm
    drag: float = Field(default=2.5, ge=-20, le=20)  # return lost a year, in calm volatilities


class Equity(RiskyAsset):
    """The view of equity, and the model that shapes the tails of its returns."""

    expected_return: Rate = 0.065
    income: Share = 0.025
    volatility: Share = 0.18
    model: Literal["lognormal", "merton", "regimes"] = "lognormal"  # in the real world
    jumps: Jumps = Jumps()
    regimes: Regimes = Regimes()


class Property(RiskyAsset):
    """The view of property, whose returns are log-normal."""

    expected_return: Rate = 0.05
    income: Share = 0.035
    volatility: Share = 0.10


class Rates(Section):
    """The ten-year yield, annually compounded, in the real-world generators."""

    long_run_yield: Rate = 0.03
    deviation: float = Field(default=0.012, ge=0, le=0.1)  # in the long run
    half_life: float = Field(default=7.0, ge=1, le=100)  # years
    floor: Rate = -0.02

    @model_validator(mode="after")
    def _floor_is_below(self) -> Self:
        if self.floor >= self.long_run_yield:
            raise ValueError(_("floor must be below long_run_yield."))
        return self


class ThreeFactor(Section):
    """How equity and property depend on the yield, by Kendall's tau (Pougeoise, Table 2)."""

    rates_equity_tau: KendallTau = 0.2347
    rates_property_tau: KendallTau = 0.0227
    copula: Family = "hrt"
    degrees_of_freedom: float = Field(default=4.0, ge=2, le=100)  # of Student's copula

    def tied_by(self, tau: float) -> Copula:
        """Return the chosen copula with this Kendall's tau."""
        return Copula(self.copula, tau, self.degrees_of_freedom)


class YieldCurve(Section):
    """The shape of the curve under the Vasicek, CIR and Nelson-Siegel generators."""

    term_premium: float = Field(default=0.006, ge=-0.03, le=0.03)  # ten-year yield less cash
    shape_share: Share = 0.15  # of the ten-year yield's variance, due to slope and curvature
    shape_half_life: float = Field(default=3.0, ge=0.5, le=100)  # years


class Reduction(Section):
    """Each real-world scenario stands for a group of paths with much the same equity index."""

    group_size: int = Field(default=1, ge=1, le=50)
    year: int = Field(default=10, ge=1, le=120)  # in which the index is compared


class Ahlgrim(Section):
    """Ahlgrim's settings. `parameters`, when given, replace the others and the shared view."""

    term_premium: float = Field(default=0.006, ge=-0.03, le=0.03)  # ten-year yield less cash
    inflation_share: Share = 0.45  # of the volatilities of inflation and the real long rate
    property_reversion: Reversion = 12.0
    spread: Spread = Spread()
    correlations: AhlgrimCorrelations = (
        (1.0, 0.1, -0.2, -0.2, -0.1, 0.0),
        (0.1, 1.0, 0.0, 0.0, 0.3, -0.2),
        (-0.2, 0.0, 1.0, 0.8, 0.2, -0.1),
        (-0.2, 0.0, 0.8, 1.0, 0.2, -0.1),
        (-0.1, 0.3, 0.2, 0.2, 1.0, -0.5),
        (0.0, -0.2, -0.1, -0.1, -0.5, 1.0),
    )
    parameters: AhlgrimParameters | None = None

    def without_volatility(self) -> Self:
        """Return these settings with no randomness in the spread or in `parameters`."""
        return self.changed(
            spread=self.spread.changed(volatility=0),
            parameters=self.parameters and self.parameters.without_volatility(),
        )


class HullWhite(Section):
    """The risk-neutral generator's settings. Its `volatility` is that of the short rate."""

    reversion: float = Field(default=0.05, ge=0, le=5)
    volatility: float = Field(default=0.0104, ge=0, le=0.05)  # 68 bp for a 10 × 10 swaption
    equity_volatility: Share | None = None  # implied by options; else that of the view
    real_rate_share: Share = 0.5  # of a move in the nominal rate; the rest moves inflation
    moment_matching: bool = True
    correlations: Annotated[Matrix, correlations_of("rates", "equity", "property")] = (
        (1.0, 0.1, 0.0),
        (0.1, 1.0, 0.3),
        (0.0, 0.3, 1.0),
    )


class SpreadFactor(Section):
    """Multiplies today's spreads, and reverts to one."""

    volatility: float = Field(default=0.37, ge=0, le=2)  # of its log, a year
    reversion: float = Field(default=0.5, ge=0.01, le=5)
    correlation: Share = 0.7  # of its falls with the credit cycle's good years


class Credit(Section):
    """Credit risk in the real world. Under "expected_loss" bonds only lose a flat rate."""

    model: Literal["migration", "expected_loss"] = "migration"
    recovery: Share = 0.4
    asset_correlation: float = Field(default=0.12, ge=0, le=0.9)  # Basel's lowest
    cyclical: bool = True  # else every year is the average one
    cycle_correlation: Share = 0.7  # with equity
    rating_spreads: tuple[Annotated[float, Field(gt=0, le=0.5)], ...] = Field(
        default=(0.0007, 0.0049, 0.008, 0.0145, 0.0411, 0.067, 0.1096), min_length=7, max_length=7
    )
    """From AAA to CCC. Their gaps price a migration."""
    state_share: Share = 0.5  # of the losses of a company with the same rating
    companies: SpreadFactor = SpreadFactor()
    states: SpreadFactor = SpreadFactor(volatility=0.55, reversion=0.3, correlation=0.4)

    def without_volatility(self) -> Self:
        """Return the same mean losses, with nothing random."""
        still = {
            name: getattr(self, name).changed(volatility=0) for name in ("companies", "states")
        }
        return self.changed(cyclical=False, **still)


class Markets(Section):
    """The `markets` section of a study."""

    equity: Equity = Equity()
    property: Property = Property()
    rates: Rates = Rates()
    inflation: Rate = 0.02
    credit: Credit = Credit()
    three_factor: ThreeFactor = ThreeFactor()
    ahlgrim: Ahlgrim = Ahlgrim()
    hull_white: HullWhite = HullWhite()
    yield_curve: YieldCurve = YieldCurve()
    reduction: Reduction = Reduction()

    def as_priced(self) -> Self:
        """Return the markets with the volatility that equity has in risk-neutral scenarios."""
        implied = self.hull_white.equity_volatility
        if implied is None:
            return self
        return self.changed(equity=self.equity.changed(volatility=implied))

    def without_volatility(self) -> Self:
        """The same expectations with nothing random: all scenarios are then alike."""
        return self.changed(
            equity=self.equity.changed(volatility=0),
            property=self.property.changed(volatility=0),
            rates=self.rates.changed(deviation=0),
            credit=self.credit.without_volatility(),
            ahlgrim=self.ahlgrim.without_volatility(),
            hull_white=self.hull_white.changed(volatility=0, equity_volatility=None),
        )

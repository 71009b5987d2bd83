"""What is measured of a savings fund. To add an indicator, add a `Measure`."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from alm_engine.estimates import mean_of, quantile_of
from alm_engine.fund import Estimate, Indicator
from alm_engine.i18n import N_
from alm_engine.savings.model import SavingsModel
from alm_engine.savings.real_world import RealWorldView
from alm_engine.savings.runs import Projection
from alm_engine.savings.settings import SavingsSettings

OWN_FUNDS_QUANTILE = 0.05

Reading = Callable[[Projection, SavingsModel], Estimate]


@dataclass(frozen=True)
class Measure:
    indicator: Indicator
    view: RealWorldView
    read: Reading
    probability: bool = False

    def described(self, settings: SavingsSettings) -> Indicator:
        trials = getattr(settings, self.view).scenarios if self.probability else 0
        return replace(self.indicator, trials=trials)


def _mean(field: str) -> Reading:
    return lambda projection, model: mean_of(projection.summary(field))


def _ruin(projection: Projection, model: SavingsModel) -> Estimate:
    threshold = model.settings.asset_view.ruin_threshold * model.own.market.sum()
    return mean_of((projection.summary("lowest_own_funds") < threshold).astype(float))


def _own_funds_floor(projection: Projection, model: SavingsModel) -> Estimate:
    lowest = projection.summary("lowest_own_funds") / model.own.market.sum()
    return quantile_of(lowest, OWN_FUNDS_QUANTILE)


def _wealth_floor(projection: Projection, model: SavingsModel) -> Estimate:
    level = model.settings.asset_liability_view.wealth_quantile
    return quantile_of(projection.summary("lowest_wealth"), level)


MAIN_MEASURES = (
    Measure(
        Indicator(
            "book_return",
            N_("Book return"),
            N_("The yearly income that the accounts show on the fund's assets, on average."),
            "higher",
            "performance",
        ),
        "asset_view",
        _mean("book_yield"),
    ),
    Measure(
        Indicator(
            "ruin_probability",
            N_("Risk of ruin"),
            N_("The chance that own funds, at market value, ever fall below the critical level."),
            "lower",
            "risk",
            decimals=1,
        ),
        "asset_view",
        _ruin,
        probability=True,
    ),
    Measure(
        Indicator(
            "total_return",
            N_("Total return"),
            N_("The yearly income plus the change in unrealised gains, on average."),
            "higher",
            "performance",
        ),
        "asset_liability_view",
        _mean("total_return"),
    ),
    Measure(
        Indicator(
            "wealth_floor",
            N_("Wealth floor"),
            N_(
                "The insurer's wealth, as a share of policy reserves, at its lowest point "
                "in a bad scenario."
            ),
            "higher",
            "risk",
        ),
        "asset_liability_view",
        _wealth_floor,
    ),
)

SOLVENCY_RATIO = Indicator(
    "solvency_ratio",
    N_("Solvency ratio"),
    N_("Own funds over the capital that Solvency II requires, once the allocation is reached."),
    "higher",
    "risk",
    decimals=0,
)

RATIOS_BY_REGIME = {
    2026: replace(
        SOLVENCY_RATIO,
        name="solvency_ratio_2026",
        label=N_("Solvency ratio, 2026 rules"),
        meaning=N_("The solvency ratio under the rules in force until 29 January 2027."),
    ),
    2027: replace(
        SOLVENCY_RATIO,
        name="solvency_ratio_2027",
        label=N_("Solvency ratio, 2027 rules"),
        meaning=N_("The solvency ratio under the revised rules, in force from 30 January 2027."),
    ),
}

FURTHER_MEASURES = (
    Measure(
        Indicator(
            "financial_margin",
            N_("Financial margin"),
            N_("The yearly income left once policyholders have their share, over policy reserves."),
            "higher",
            "performance",
        ),
        "asset_liability_view",
        _mean("financial_margin"),
    ),
    Measure(
        Indicator(
            "credited_rate",
            N_("Credited rate"),
            N_("The yearly rate that policyholders receive after fees, on average."),
            "higher",
            "performance",
        ),
        "asset_liability_view",
        _mean("credited_rate"),
    ),
    Measure(
        Indicator(
            "own_funds_floor",
            N_("Own-funds floor"),
            N_("The lowest own funds, as a share of today's, in the worst scenario in twenty."),
            "higher",
            "risk",
            decimals=1,
        ),
        "asset_view",
        _own_funds_floor,
    ),
    Measure(
        Indicator(
            "turnover",
            N_("Turnover"),
            N_("Purchases and sales in a year, as a share of the fund's assets, on average."),
            "lower",
            "risk",
            decimals=1,
        ),
        "asset_liability_view",
        _mean("turnover"),
    ),
)

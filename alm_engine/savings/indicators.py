"""What is measured of a savings fund. To add an indicator, add a `Measure`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from alm_engine.common import formatting
from alm_engine.common.i18n import N_, _
from alm_engine.fund import Estimate, Indicator
from alm_engine.fund.sampling import mean_of, quantile_of
from alm_engine.savings.model import SavingsModel
from alm_engine.savings.real_world import RealWorldView
from alm_engine.savings.runs import Projection
from alm_engine.savings.settings import SavingsSettings

OWN_FUNDS_QUANTILE = 0.05

Reading = Callable[[Projection, SavingsModel], Estimate]


@dataclass(frozen=True)
class Measure:
    """An indicator, and how to read it from the projection of a real-world view."""

    indicator: Indicator
    view: RealWorldView
    read: Reading
    probability: bool = False
    wording: Callable[[SavingsSettings], str] | None = None  # its title, if the study has a say

    def described(self, settings: SavingsSettings) -> Indicator:
        """Return the indicator as this study words and counts it."""
        trials = getattr(settings, self.view).scenarios if self.probability else 0
        wording = partial(self.wording, settings) if self.wording else None
        return replace(self.indicator, trials=trials, wording=wording)


def _mean(field: str) -> Reading:
    return lambda projection, model: mean_of(projection.summary(field))


def _shortfall_title(settings: SavingsSettings) -> str:
    if not settings.asset_view.ruin_threshold:
        return _("Chance of losing all own funds")
    level = formatting.weight(settings.asset_view.ruin_threshold)
    return _("Chance of own funds below {level} of today's").format(level=level)


def _shortfall(projection: Projection, model: SavingsModel) -> Estimate:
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
            N_("Chance of own funds below the threshold"),
            N_("The chance that own funds, at market value, end any year below this level."),
            "lower",
            "risk",
            decimals=1,
        ),
        "asset_view",
        _shortfall,
        probability=True,
        wording=_shortfall_title,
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
                "Own funds with the insurer's share of unrealised gains or losses, over policy "
                "reserves, at their lowest point in a bad scenario."
            ),
            "higher",
            "risk",
        ),
        "asset_liability_view",
        _wealth_floor,
    ),
)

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

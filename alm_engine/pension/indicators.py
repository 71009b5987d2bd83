"""What is measured of a pension fund, and on which projection."""

from dataclasses import dataclass

from alm_engine.common.i18n import N_
from alm_engine.fund import Indicator
from alm_engine.pension import kernel


@dataclass(frozen=True)
class SchemeMeasure:
    """An indicator as the mean or low quantile of a kernel outcome, stressed or not."""

    indicator: Indicator
    outcome: int  # in the kernel's results
    quantile: bool = False  # the study's low quantile over scenarios, or else their mean
    stressed: bool = False


MEASURES = (
    SchemeMeasure(
        Indicator(
            "funding",
            N_("Expected funding"),
            N_(
                "Assets over the value of the pensions earned, at the horizon, on average "
                "and with no extra help from the sponsor."
            ),
            "higher",
            "performance",
            decimals=1,
        ),
        kernel.FINAL,
    ),
    SchemeMeasure(
        Indicator(
            "funding_var",
            N_("Funding in a bad case"),
            N_(
                "The funding at the horizon that only the worst scenarios, "
                "by default one in ten, fall short of."
            ),
            "higher",
            "risk",
            decimals=1,
        ),
        kernel.FINAL,
        quantile=True,
    ),
    SchemeMeasure(
        Indicator(
            "funding_stressed",
            N_("Funding after a crisis"),
            N_("The expected funding at the horizon if the study's market stress strikes now."),
            "higher",
            "risk",
            decimals=1,
        ),
        kernel.FINAL,
        stressed=True,
    ),
    SchemeMeasure(
        Indicator(
            "worst_funding",
            N_("Lowest funding on the way"),
            N_(
                "The funding that only the worst scenarios, by default one in ten, "
                "ever dip below on the way to the horizon."
            ),
            "higher",
            "risk",
            decimals=1,
        ),
        kernel.WORST,
        quantile=True,
    ),
    SchemeMeasure(
        Indicator(
            "top_ups",
            N_("Sponsor's top-ups"),
            N_(
                "What the sponsor can expect to pay to repair deficits, in today's value, "
                "as a share of today's liability."
            ),
            "lower",
            "risk",
        ),
        kernel.TOP_UPS,
    ),
    SchemeMeasure(
        Indicator(
            "drift",
            N_("Drift from target"),
            N_("The share of the assets that is away from its target at an average year end."),
            "lower",
            "risk",
        ),
        kernel.DRIFT,
    ),
)

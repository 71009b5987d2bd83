"""The keys of the `markets` section."""

from alm_engine.common.i18n import N_
from alm_engine.fund.terms import Term

_AHLGRIM_CORRELATIONS = Term(
    N_("Correlations"),
    N_("Between the factors' random moves."),
    entries=(
        N_("Inflation"),
        N_("Property"),
        N_("Long rate"),
        N_("Short rate"),
        N_("Equity"),
        N_("Credit spread"),
    ),
)
_SPREAD = Term(N_("Credit spread"), N_("Its move since today."))
_START = Term(N_("Starting level"), N_("The level today, continuously compounded."), "percent")
_REVERSION = Term(
    N_("Speed of reversion"), N_("How fast it returns to its long-run level."), "per_year"
)
_VOLATILITY = Term(N_("Volatility"), N_("Of its random moves, a year."), "percent")
_RISK_PREMIUM = Term(
    N_("Risk premium"), N_("Added to its long-run level when pricing bonds."), "points"
)

EQUITY_MODELS: dict[object, str] = {
    "lognormal": N_("Log-normal"),
    "merton": N_("Merton's jumps"),
    "regimes": N_("Two regimes"),
}
COPULAS: dict[object, str] = {
    "hrt": N_("HRT (survival Clayton)"),
    "gaussian": N_("Gaussian"),
    "student": N_("Student"),
    "clayton": N_("Clayton"),
    "gumbel": N_("Gumbel"),
    "frank": N_("Frank"),
}

TERMS = {
    "Markets.equity": Term(N_("Equity"), N_("The index that equity classes follow.")),
    "Markets.property": Term(N_("Property"), N_("The index that property classes follow.")),
    "RiskyAsset.expected_return": Term(
        N_("Expected return"), N_("Arithmetic mean, a year, income included."), "percent"
    ),
    "RiskyAsset.income": Term(N_("Income yield"), N_("Dividends or rents, a year."), "percent"),
    "RiskyAsset.volatility": Term(N_("Volatility"), N_("Of the yearly log return."), "percent"),
    "Equity.model": Term(
        N_("Model"),
        N_("The shape of real-world returns. Their mean and volatility stay as set."),
        choices=EQUITY_MODELS,
    ),
    "Equity.jumps": Term(N_("Jumps"), N_("Read only by Merton's model.")),
    "Jumps.intensity": Term(N_("Frequency"), N_("The expected number of jumps."), "per_year"),
    "Jumps.variance_share": Term(
        N_("Share of variance"), N_("The part of equity's variance due to jumps."), "percent"
    ),
    "Jumps.downward": Term(
        N_("Downward lean"), N_("The mean fall in a jump, over a jump's typical size."), "percent"
    ),
    "Equity.regimes": Term(N_("Regimes"), N_("Read only by the two-regime model.")),
    "Regimes.entry": Term(N_("Chance of a crisis"), N_("After a calm month."), "percent"),
    "Regimes.exit": Term(N_("Chance of recovery"), N_("After a month of crisis."), "percent"),
    "Regimes.volatility_ratio": Term(
        N_("Volatility in crisis"), N_("As a multiple of that in calm.")
    ),
    "Regimes.drag": Term(
        N_("Return lost in crisis"), N_("A year, as a multiple of the volatility in calm.")
    ),
    "Markets.rates": Term(N_("Interest rates"), N_("The ten-year yield in real-world scenarios.")),
    "Rates.long_run_yield": Term(N_("Long-run yield"), N_("Where it tends to return."), "percent"),
    "Rates.deviation": Term(
        N_("Long-run deviation"), N_("Its standard deviation, far from today."), "points"
    ),
    "Rates.half_life": Term(
        N_("Half-life"), N_("Time to close half the gap to the long-run yield."), "years"
    ),
    "Rates.floor": Term(N_("Floor"), N_("It never falls below this."), "percent"),
    "Markets.inflation": Term(N_("Inflation"), N_("Expected, a year."), "percent"),
    "Markets.three_factor": Term(
        N_("Three-factor generator"),
        N_("Real-world rates, equity and property, more alike in bad years."),
    ),
    "ThreeFactor.rates_equity_tau": Term(
        N_("Dependence of rates and equity"), N_("Kendall's tau between their yearly shocks.")
    ),
    "ThreeFactor.rates_property_tau": Term(
        N_("Dependence of rates and property"), N_("Kendall's tau between their yearly shocks.")
    ),
    "ThreeFactor.copula": Term(
        N_("Copula"),
        N_("How extremes come together. Vasicek, CIR and Nelson-Siegel use it too."),
        choices=COPULAS,
    ),
    "ThreeFactor.degrees_of_freedom": Term(
        N_("Degrees of freedom"), N_("Of Student's copula: the fewer, the more joint extremes.")
    ),
    "Markets.yield_curve": Term(
        N_("Shape of the yield curve"), N_("For the Vasicek, CIR and Nelson-Siegel generators.")
    ),
    "YieldCurve.term_premium": Term(
        N_("Term premium"), N_("The ten-year yield less the cash rate, in the long run."), "points"
    ),
    "YieldCurve.shape_share": Term(
        N_("Share of slope and curvature"),
        N_("In the variance of the ten-year yield, under Nelson-Siegel."),
        "percent",
    ),
    "YieldCurve.shape_half_life": Term(
        N_("Half-life of slope and curvature"), N_("Under Nelson-Siegel."), "years"
    ),
    "Markets.reduction": Term(
        N_("Scenario reduction"), N_("Each real-world scenario can stand for a group of paths.")
    ),
    "Reduction.group_size": Term(N_("Paths in a group"), N_("1 for no reduction.")),
    "Reduction.year": Term(
        N_("Horizon of grouping"), N_("Paths are grouped by their equity index then."), "years"
    ),
    "Markets.ahlgrim": Term(
        N_("Ahlgrim generator"),
        N_("Real-world inflation, real rates, equity, property and credit spread."),
    ),
    "Ahlgrim.term_premium": Term(
        N_("Term premium"), N_("The ten-year yield less the cash rate, in the long run."), "points"
    ),
    "Ahlgrim.inflation_share": Term(
        N_("Inflation's share of rate moves"),
        N_("Of the summed volatilities of inflation and the real long rate."),
        "percent",
    ),
    "Ahlgrim.property_reversion": Term(
        N_("Reversion of property returns"),
        N_("The higher, the less one year's return says about the next."),
        "per_year",
    ),
    "Ahlgrim.spread": _SPREAD,
    "Spread.mean": Term(N_("Long-run move"), N_("Where the spread tends, from today."), "points"),
    "Spread.reversion": _REVERSION,
    "Spread.volatility": _VOLATILITY,
    "Ahlgrim.correlations": _AHLGRIM_CORRELATIONS,
    "Ahlgrim.parameters": Term(
        N_("Own parameters"),
        N_("They replace this generator's other settings and the shared view of markets."),
    ),
    "AhlgrimParameters.inflation": Term(N_("Inflation"), N_("The instantaneous rate.")),
    "AhlgrimParameters.property": Term(N_("Property"), N_("The instantaneous return.")),
    "AhlgrimParameters.long_rate": Term(N_("Long rate"), N_("In real terms.")),
    "AhlgrimParameters.short_rate": Term(
        N_("Short rate"), N_("In real terms. It reverts to the long rate.")
    ),
    "AhlgrimParameters.equity": Term(N_("Equity"), N_("Its return above the nominal short rate.")),
    "AhlgrimParameters.spread": _SPREAD,
    "AhlgrimParameters.correlations": _AHLGRIM_CORRELATIONS,
    "Reverting.start": _START,
    "Reverting.mean": Term(N_("Long-run level"), N_("Where it tends to return."), "percent"),
    "Reverting.reversion": _REVERSION,
    "Reverting.volatility": _VOLATILITY,
    "PricedReverting.risk_premium": _RISK_PREMIUM,
    "ShortRate.start": _START,
    "ShortRate.reversion": _REVERSION,
    "ShortRate.volatility": _VOLATILITY,
    "ShortRate.risk_premium": _RISK_PREMIUM,
    "ExcessReturn.premium": Term(N_("Equity premium"), N_("Expected, a year."), "points"),
    "ExcessReturn.volatility": _VOLATILITY,
    "Markets.credit": Term(
        N_("Credit risk"), N_("What bonds can lose in the real-world scenarios.")
    ),
    "Credit.model": Term(
        N_("Model"),
        N_("With a flat loss, a wider spread looks like a sure gain."),
        choices={
            "migration": N_("Defaults, migration and moving spreads"),
            "expected_loss": N_("Flat expected loss"),
        },
    ),
    "Credit.recovery": Term(N_("Recovery"), N_("Of a bond that defaults."), "percent"),
    "Credit.asset_correlation": Term(
        N_("Correlation between issuers"),
        N_("The higher, the more losses come in the same years."),
        "percent",
    ),
    "Credit.cyclical": Term(
        N_("Good and bad years"), N_("Without them, every year brings the average losses.")
    ),
    "Credit.cycle_correlation": Term(
        N_("Correlation with equity"), N_("Of the credit cycle."), "percent"
    ),
    "Credit.rating_spreads": Term(
        N_("Long-run spreads by rating"),
        N_("Their gaps give the price lost on a downgrade."),
        "points",
        entries=("AAA", "AA", "A", "BBB", "BB", "B", "CCC"),
    ),
    "Credit.state_share": Term(
        N_("Losses on states"),
        N_("As a share of those on companies with the same rating."),
        "percent",
    ),
    "Credit.companies": Term(N_("Spreads of companies"), N_("They move in proportion to today's.")),
    "Credit.states": Term(N_("Spreads of states"), N_("They move in proportion to today's.")),
    "SpreadFactor.volatility": _VOLATILITY,
    "SpreadFactor.reversion": _REVERSION,
    "SpreadFactor.correlation": Term(
        N_("Correlation with the credit cycle"), N_("Spreads widen in its bad years."), "percent"
    ),
    "Markets.hull_white": Term(
        N_("Hull-White generator"), N_("Risk-neutral scenarios that fit the yield curve exactly.")
    ),
    "HullWhite.reversion": _REVERSION,
    "HullWhite.volatility": Term(
        N_("Volatility"),
        N_("Of the short rate, a year. The default fits quoted swaptions."),
        "percent",
    ),
    "HullWhite.equity_volatility": Term(
        N_("Implied volatility of equity"), N_("If blank, that of the view of markets."), "percent"
    ),
    "HullWhite.real_rate_share": Term(
        N_("Real share of rate moves"), N_("The rest of a move goes to inflation."), "percent"
    ),
    "HullWhite.moment_matching": Term(
        N_("Match moments"), N_("Adjust the draws so that they reprice today's assets.")
    ),
    "HullWhite.correlations": Term(
        N_("Correlations"),
        N_("Between the factors' random moves."),
        entries=(N_("Rates"), N_("Equity"), N_("Property")),
    ),
}

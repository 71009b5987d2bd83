from alm_engine.common.i18n import N_
from alm_engine.readers.columns import Column, Kind

# fmt: off
CURVE = Kind(
    N_("Yield curve"), N_("EIOPA's monthly workbook, or a rate for each maturity."), "curve:read",
    (
        Column("maturity", "years", N_("Maturity"), N_("In years, or a tenor such as 6M or 10Y."),
               "maturité, maturities, term, tenor, échéance, terme, durée, mat, horizon, t, year,"
               "years, année, années, months, mois",
               10, required=True, bounds=(0, 200),
               also="time to maturity, mths, maturité résiduelle, pilier, pillar, maturity date",
               topics="time"),
        Column("rate", "rate", N_("Rate"), N_("The zero-coupon rate, compounded yearly."),
               "taux, spot rate, zero rate, zero coupon rate, taux zéro-coupon, taux zc, taux spot,"
               "spot, zc, zero coupon, rates, risk-free rate, taux sans risque, rfr, yield,"
               "rendement, interest rate, taux d'intérêt, swap rate, taux swap",
               0.03, required=True, bounds=(-0.1, 1), usual=0.2,
               also="zero yield, spot yield, zero, discount rate, taux d'actualisation",
               topics="compounding quote"),
    ),
    (
        Column("forward", "rate", N_("Forward rate"), N_("For the year that ends at the maturity."),
               "taux forward, taux à terme", bounds=(-0.2, 1), usual=0.2,
               topics="compounding"),
        Column("discount_factor", "number", N_("Discount factor"),
               N_("The price of 1 paid at the maturity."),
               "facteur d'actualisation, prix zc, prix zéro-coupon, zero coupon price, df",
               bounds=(1e-9, 2),
               also="discount, déflateur, deflator, coefficient d'actualisation"),
    ),
    key="maturity",
)

HISTORY = Kind(
    N_("Market history"), N_("A date, then a column for each series."), "history:read",
    (
        Column("date", "date", N_("Date"), N_("A day, a month, a quarter or a year."),
               "dates, observation date, time period, period, période, jour, day, month, mois,"
               "quarter, trimestre, year, année, time",
               "2025-12-31", required=True),
    ),
    open=True,
    key="date",
)

RESULTS = Kind(
    N_("Results"), N_("A row for each allocation: its weights w_<class>, then its indicators."),
    "results:read", (), open=True,
    examples=(
        Column("w_equity", "rate", N_("Weight"), N_("w_, then the name of a class that varies."),
               example=0.04, required=True),
        Column("w_property", "rate", N_("Weight"), N_("At least two classes must vary."),
               example=0.08, required=True),
        Column("solvency_ratio", "rate", N_("Indicator"),
               N_("One column for each result of your model, under any name."), example=2.1),
    ),
)
# fmt: on

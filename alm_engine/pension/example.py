"""A fictional final-salary scheme, with the rules, markets and bounds of Pierrat's thesis.

The thesis shows its members and their laws only as graphs, so those here are made up.
"""

import math
from collections.abc import Iterator

from alm_engine.common.i18n import N_

N_("Lasting inflation")  # the label of the study's own shock

STUDY = """\
# A fictional British final-salary scheme, open to new members and fully indexed to inflation.
# Rates and weights are fractions: 0.05 is 5%. Amounts are in pounds.
format_version: 2
name: Example pension scheme
model: pension
valuation_date: 2025-12-31
currency: GBP
seed: 1

curve: curve.csv  # that of the market model below, not the market's at the valuation date
tables:
  census: census.csv
  mortality: mortality.csv
  # Or, in place of these two and of `scheme`, the scheme actuary's own figures:
  # cashflows: cashflows.csv
# cashflows: {basis: real}

scheme:
  retirement_age: 65
  accrual_rate: 0.005  # of final salary, for each year of service
  contribution_rate: 0.08  # of salaries: half from members, half from the sponsor
  # Yearly rates at some ages, joined by straight lines.
  turnover: {22: 0.12, 30: 0.10, 40: 0.05, 50: 0.02, 60: 0.01}
  salary_growth: {22: 0.05, 30: 0.03, 40: 0.015, 50: 0.007}  # above inflation
  entrants:  # every year
    - {age: 23, count: 520, salary: 34000}
    - {age: 26, count: 260, salary: 39000}
    - {age: 32, count: 190, salary: 48000}
    - {age: 40, count: 50, salary: 56000}

assets:
  funding: 0.89  # or market_value, in pounds

# Costs are shares of the amount traded.
classes:
  bonds_10: {kind: bond, maturity: 10, label: 10-year bonds, today: 0.16}
  bonds_20: {kind: bond, maturity: 20, label: 20-year bonds, today: 0.30}
  bonds_30: {kind: bond, maturity: 30, label: 30-year bonds, today: 0.18}
  cash: {kind: cash, today: 0.01}
  equity: {kind: equity, today: 0.23, buying_cost: 0.0005, selling_cost: 0.0005}
  property: {kind: property, today: 0.12, buying_cost: 0.0008, selling_cost: 0.0015}

investment:
  index_linked_share: 0.38  # of every class of bonds
  rebalancing_period: 1  # years

# In a year that ends below the trigger, the sponsor pays a tenth of the gap to the target.
top_ups: {trigger: 0.85, target: 1.0, recovery_years: 10}

projection: {scenarios: 2000, years: 30, quantile: 0.10}

# Pierrat, II.2.3: low rates and calm markets. Remove this section for the default view.
markets:
  ahlgrim:
    parameters:
      inflation:
        {start: 0.008, mean: 0.015, reversion: 0.12, volatility: 0.0045, risk_premium: 0.001}
      long_rate:
        {start: 0.006, mean: 0.007, reversion: 0.351, volatility: 0.002, risk_premium: -0.0005}
      short_rate: {start: 0.003, reversion: 0.397, volatility: 0.003}
      property: {start: 0.03, mean: 0.034, reversion: 0.062, volatility: 0.016}
      equity: {premium: 0.014, volatility: 0.098}
      correlations:  # inflation, property, long rate, short rate, equity, spread
        - [1, 0.2, -0.86, -0.65, -0.32, 0]
        - [0.2, 1, -0.32, -0.27, 0.1, 0]
        - [-0.86, -0.32, 1, 0.8, 0.18, 0]
        - [-0.65, -0.27, 0.8, 1, 0.11, 0]
        - [-0.32, 0.1, 0.18, 0.11, 1, 0]
        - [0, 0, 0, 0, 0, 1]

stress: double_hit  # behind funding_stressed: rates -1 point, equity -35%, property -20%

# Any indicator can be scored or optimised under any of these, as in funding_var@low_for_long.
shocks:
  double_hit: double_hit
  low_for_long: low_for_long
  higher_inflation: {label: Lasting inflation, inflation: 0.01, rates: 0.01, long_run: true}

# The allocations compared. The other classes keep their proportions.
grid:
  axes:
    equity: {min: 0.05, max: 0.30, step: 0.01}
    property: {min: 0.02, max: 0.15, step: 0.01}

# Each scale turns an indicator into points, from none at `worst` to `max_points` at `best`.
scores:
  funding: {worst: 0.88, best: 1.04, shape: square_root, max_points: 40}
  funding_var: {worst: 0.72, best: 0.78, max_points: 30}
  worst_funding: {worst: 0.68, best: 0.76, max_points: 15}
  top_ups: {worst: 0.08, best: 0.04, max_points: 15}

accept:
  within: 3  # points of the best total
  require:
    worst_funding@double_hit: {min: 0.62}

optimiser:
  criteria: [funding, funding_var]  # then try adding funding_stressed
  bounds:  # Pierrat, IV.1
    bonds_10: [0.03, 0.20]
    bonds_20: [0.05, 0.40]
    bonds_30: [0.15, 0.70]
    cash: [0.01, 0.05]
    equity: [0.05, 0.30]
    property: [0.02, 0.15]
  # limits: ["equity + property <= 35%"]
  # require: ["92% <= funding <= 98%"]
  genes:
    index_linked_share: [0.05, 0.65]
    # rebalancing_period: [1, 5]
    # final_weights: {}  # a glide path, whose end obeys the same bounds
  population: 180
"""

CURVE = {
    1: 0.01207, 2: 0.01293, 3: 0.01367, 5: 0.01489, 7: 0.01584, 10: 0.01692, 15: 0.01815,
    20: 0.01897, 25: 0.01954, 30: 0.01996, 40: 0.02053, 50: 0.02088, 60: 0.02112, 80: 0.02142,
    100: 0.0216, 120: 0.02172,
}  # fmt: skip

SEX_SHARES = {"M": 0.55, "F": 0.45}
COMMONEST_AGE_AT_DEATH = {"M": 87, "F": 90}


def files() -> dict[str, str]:
    """Return the text of each file of the example, by name."""
    curve = ["maturity,rate", *(f"{maturity},{rate}" for maturity, rate in CURVE.items())]
    tables = {"curve.csv": curve, "census.csv": _census(), "mortality.csv": _mortality()}
    return {"study.yaml": STUDY} | {name: "\n".join(rows) + "\n" for name, rows in tables.items()}


def _survival(age: int, sex: str) -> float:
    """Return the chance of living from birth to this age, by a Gompertz-Makeham law."""
    return math.exp(-0.0003 * age - math.exp((age - COMMONEST_AGE_AT_DEATH[sex]) / 9.5))


def _mortality() -> Iterator[str]:
    yield "age,sex,qx"
    for sex in SEX_SHARES:
        for age in range(120):
            yield f"{age},{sex},{1 - _survival(age + 1, sex) / _survival(age, sex):.6f}"
        yield f"120,{sex},1"


def _census() -> Iterator[str]:
    yield "status,sex,age,count,salary,service,pension"
    for sex, share in SEX_SHARES.items():
        for age in range(22, 65):
            count = 70 + 640 * math.exp(-((math.log((age - 19) / 10) / 0.8) ** 2))
            salary = 62_000 - 30_000 * math.exp(-(age - 22) / 11)
            service = 0.3 * (age - 22) + 0.008 * (age - 22) ** 2
            yield f"active,{sex},{age},{share * count:.0f},{round(salary, -2):.0f},{service:.1f},"
        for age in range(25, 65):
            count = 800 * (1 - math.exp(-(age - 24) / 8)) * _survival(age, sex)
            pension = 1_900 * (1 - math.exp(-(age - 23) / 16))
            yield f"deferred,{sex},{age},{share * count:.0f},,,{round(pension, -1):.0f}"
        for age in range(65, 101):
            count = (900 - 10 * (age - 65)) * _survival(age, sex)
            yield f"retired,{sex},{age},{share * count:.0f},,,{3_000 - 15 * (age - 65)}"

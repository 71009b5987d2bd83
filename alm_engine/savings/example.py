"""A fictional French mutual at 31 December 2025. Only its swap rates are real (EIOPA's)."""

import csv
import io
import math
from collections.abc import Iterable, Iterator
from typing import Any

from alm_engine.savings import example_assets as savings_assets

STUDY = """\
# A fictional French mutual's euro savings fund.
# Rates and weights are fractions: 0.05 is 5%. Amounts are in euros.
format_version: 2
name: Example savings fund
model: savings
valuation_date: 2025-12-31
seed: 1

# The swap rates behind EIOPA's euro curve at that date. EIOPA's own workbook will do instead.
curve:
  file: curve.csv
  instrument: swap
  credit_adjustment: 0.001
  ultimate_forward_rate: 0.033
  long_swap_rates: {{25: 0.0325, 30: 0.032431, 40: 0.03206, 50: 0.03131}}  # for the 2027 rules

tables:
  assets: assets.csv
  policies: policies.csv
  mortality: mortality.csv
  lapses: lapses.csv

# Each asset line names its class. Bonds are bought at par, on the terms of `purchase`, in the
# mix of ratings that the class holds unless a `rating` is stated.
classes:
  equity: {{kind: equity, label: Equity}}
  property: {{kind: property, label: Property}}
  government:
    kind: fixed_bond
    label: Government bonds
    purchase: {{maturity: 10, issuer_type: sovereign, spread: 0.005}}
  corporate:
    kind: fixed_bond
    label: Corporate bonds
    purchase: {{maturity: 7, spread: 0.009}}
  index_linked:
    kind: index_linked_bond
    label: Index-linked bonds
    purchase: {{maturity: 10, issuer_type: sovereign, spread: 0.004}}
  cash: {{kind: cash, label: Cash}}

# With the policies' reserves, these add up to the book value of the assets.
accounts:
  capital: {capital}
  capitalisation_reserve: {capitalisation_reserve}
  profit_sharing_reserve: {vintages}  # oldest first
  book_yield: 0.026  # last year's

expenses:
  on_reserves: 0.0028
  per_policy: 25
  fixed_share: 0.5  # of these two; it stays for three years when more policies lapse than expected
  commission: 0.02
  on_assets: 0.0005
crediting: {{market_spread: 0.0}}  # competitors serve the ten-year yield, less their fees

asset_view:
  scenarios: 1000
  years: 10
  ruin_threshold: 0.95  # ruin_probability is the chance of own funds below this share of today's
asset_liability_view: {{scenarios: 1000, years: 10}}
# solvency_ratio_now is at the valuation date, and solvency_ratio after the roll-forward.
# Each is under the rules in force at its date.
solvency:
  scenarios: 1000
  years: 40
  roll_forward_years: 5  # to reach the allocation
  symmetric_adjustment: 0.0
  volatility_adjustment: 0.0

# Any indicator can be scored or optimised under any of these, as in solvency_ratio@double_hit.
shocks:
  double_hit: double_hit  # a preset: rates -1 point, equity -35%, property -20%
  # crash: {{label: Equity crash, equity: -0.40, spreads: 0.01}}

# The allocations compared. The other classes keep their proportions.
grid:
  axes:
    equity: {{min: 0.04, max: 0.15, step: 0.01}}
    property: {{min: 0.04, max: 0.15, step: 0.01}}

# Each scale turns an indicator into points, from none at `worst` to `max_points` at `best`.
scores:
  book_return: {{worst: 0.030, best: 0.035}}
  ruin_probability: {{worst: 0.25, best: 0.0}}
  total_return: {{worst: 0.033, best: 0.037}}
  wealth_floor: {{worst: 0.0, best: 0.05}}
  solvency_ratio: {{worst: 1.0, best: 1.6}}

# The committee's risk appetite: hard rules, whatever the score.
accept:
  min_score: 140
  require:
    solvency_ratio_now: {{min: 1.5}}
    solvency_ratio: {{min: 1.3}}
    ruin_probability: {{max: 0.10}}

optimiser:
  criteria: [total_return, solvency_ratio]
  bounds:
    equity: [0.02, 0.20]
    property: [0.02, 0.20]
    government: [0.20, 0.60]
    corporate: [0.15, 0.50]
    index_linked: [0.0, 0.15]
    cash: [0.02, 0.10]
  limits: ["equity + property <= 30%"]
  population: 60
"""

SWAP_RATES = {
    **dict(enumerate([2.176, 2.2621, 2.3795, 2.48, 2.569, 2.651, 2.732, 2.8, 2.8631, 2.927], 1)),
    11: 2.979,
    12: 3.027,
    13: 3.0779,
    15: 3.143,
    20: 3.233,
}
CAPITALISATION_RESERVE = 24_000_000
VINTAGES = [millions * 1_000_000 for millions in (6, 8, 9, 10, 10, 9, 8)]

# Name, reserves in millions, ages, then the terms of its policies.
CONTRACTS: list[tuple[str, int, range, dict[str, Any]]] = [
    ("Fee on reserves", 1300, range(38, 88, 5), {"reserve_fee": 0.006, "premium_rate": 0.07}),
    ("Fee on premiums", 560, range(42, 88, 5), {"premium_fee": 0.03, "premium_rate": 0.09}),
    ("Old guarantee", 140, range(66, 90, 6), {"reserve_fee": 0.005, "guaranteed_rate": 0.025}),
]
_NO_TERMS = {"guaranteed_rate": 0, "reserve_fee": 0, "premium_fee": 0, "premium_rate": 0}


def files() -> dict[str, str]:
    """Return the text of the example's files, by name."""
    policies, assets = list(_policies()), list(savings_assets.lines(SWAP_RATES))
    owed = sum(point["reserve"] for point in policies) + CAPITALISATION_RESERVE + sum(VINTAGES)
    study = STUDY.format(
        capital=sum(line["book_value"] for line in assets) - owed,
        capitalisation_reserve=CAPITALISATION_RESERVE,
        vintages=VINTAGES,
    )
    curve = (
        {"maturity": years, "rate": round(rate / 100, 6)} for years, rate in SWAP_RATES.items()
    )
    return {
        "study.yaml": study,
        "curve.csv": _csv(curve),
        "assets.csv": _csv(assets),
        "policies.csv": _csv(policies),
        "mortality.csv": _csv(_mortality()),
        "lapses.csv": _csv(_lapses()),
    }


def _policies() -> Iterator[dict[str, Any]]:
    for contract, millions, ages, terms in CONTRACTS:
        sizes = [math.exp(-(((age - 68) / 18) ** 2)) for age in ages]
        for age, size in zip(ages, sizes, strict=True):
            for sex, share in ("F", 0.53), ("M", 0.47):
                reserve = int(round(millions * 1e6 * share * size / sum(sizes), -3))
                yield {
                    "contract": contract,
                    "reserve": reserve,
                    "age": age,
                    "sex": sex,
                    "seniority": age - 40 if "guaranteed_rate" in terms else (age - 32) // 3,
                    "policies": round(reserve / (900 * age - 12_000)),
                    **_NO_TERMS,
                    **terms,
                    "profit_share": 0.95,
                }


def _mortality() -> Iterator[dict[str, Any]]:
    """A Makeham law, with life expectancies at 65 of about 23 years for women and 20 for men."""
    for sex, modal_age in ("F", 91.0), ("M", 86.5):
        for age in range(111):
            force = 0.0003 + math.exp((age + 0.5 - modal_age) / 9.0) / 9.0
            yield {"age": age, "qx": round(1 - math.exp(-force), 6) if age < 110 else 1, "sex": sex}


def _lapses() -> Iterator[dict[str, Any]]:
    """Withdrawals peak when the tax relief starts, after eight years."""
    rates = [0.015, 0.02, 0.025, 0.025, 0.03, 0.03, 0.03, 0.03, 0.07, 0.055, 0.045, 0.04]
    return ({"seniority": seniority, "rate": rate} for seniority, rate in enumerate(rates))


def _csv(rows: Iterable[dict[str, Any]]) -> str:
    table, text = list(rows), io.StringIO()
    columns = list(dict.fromkeys(column for row in table for column in row))
    writer = csv.DictWriter(text, columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows(table)
    return text.getvalue()

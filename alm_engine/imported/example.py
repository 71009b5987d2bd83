"""A fictional insurer's own results for sixteen allocations, drawn from made-up formulas."""

import math
from itertools import product

STUDY = """\
# Limits from the results of your own model. All figures are fictional.
# Rates and weights are fractions: 0.05 is 5%.
format_version: 2
name: Imported results (example)
model: results
valuation_date: 2025-12-31

tables:
  results: results.csv        # one or more files; a row per allocation, or a matrix

classes:                      # those whose weights vary, from the columns w_<class>
  equity: {today: 0.07}
  property: {today: 0.05}

indicators:
  book_return: {}             # the product's own names need no description
  solvency_ratio: {}
  new_business_margin:
    better: higher
    family: performance
    unit: percent             # 1.5 in the file is 1.5%

grid:
  axes:
    equity: {min: 0.04, max: 0.15, step: 0.01}
    property: {min: 0.04, max: 0.15, step: 0.01}

scores:
  book_return: {worst: 0.024, best: 0.031}
  solvency_ratio: {worst: 1.3, best: 2.4, shape: square_root, max_points: 100}
  new_business_margin: {worst: 0.010, best: 0.018}

accept:
  within: 6
  require:
    solvency_ratio: {min: 1.7}
"""
WEIGHTS = (0.04, 0.08, 0.12, 0.15)


def files() -> dict[str, str]:
    """Return the text of each file of the example, by name."""
    rows = [row(equity, buildings) for equity, buildings in product(WEIGHTS, WEIGHTS)]
    header = "w_equity,w_property,book_return,solvency_ratio,new_business_margin"
    return {"study.yaml": STUDY, "results.csv": "\n".join([header, *rows, ""])}


def row(equity: float, buildings: float) -> str:
    """Return the CSV line of made-up results for these weights of equity and property."""
    book_return = 0.0225 + 0.034 * equity + 0.036 * buildings - 0.06 * (equity**2 + buildings**2)
    market = math.sqrt(equity**2 + 0.9 * equity * buildings + (0.7 * buildings) ** 2)
    solvency = 0.36 / math.hypot(0.135, market)
    margin = 0.75 + 9 * equity + 6 * buildings - 30 * market**2
    return f"{equity},{buildings},{book_return:.5f},{solvency:.3f},{margin:.3f}"

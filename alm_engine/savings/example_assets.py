"""The fictional mutual's inventory. Bonds were bought at the yields of their day."""

import random
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

Line = dict[str, Any]

# Market values in millions, for the fund and the shareholders together.
SIZES = {
    "equity": 155,
    "property": 100,
    "government": 890,
    "corporate": 800,
    "index_linked": 110,
    "cash": 155,
}
# A stylised ten-year government yield, by years before the valuation date.
PAST_YIELDS = {0: 0.034, 2: 0.030, 3: 0.020, 4: 0.004, 6: 0.005, 8: 0.010, 11: 0.018, 14: 0.034}
CREDIT_SPREADS = {0: 0.003, 1: 0.005, 2: 0.008, 3: 0.012}  # by credit quality step
RATINGS = ("AAA", "AA", "A", "BBB")


def lines(swap_rates: Mapping[int, float]) -> Iterator[Line]:
    """Yield the asset lines, with bonds priced near these swap rates, in percent."""
    draw = random.Random(2025).random  # the one method whose sequence Python promises to keep
    tenors, rates = list(swap_rates), np.array(list(swap_rates.values())) / 100 - 0.001

    def bond(number: int, terms: tuple[int, ...], rating: int, real: bool = False) -> Line:
        term = terms[number % len(terms)]
        age = min(int(term * draw()), 18)
        spread, inflation = CREDIT_SPREADS[rating], 0.02 * real
        past = float(np.interp(age, list(PAST_YIELDS), list(PAST_YIELDS.values())))
        bought_at = max(past + spread - 0.003 + 0.0005 * (term - 10) - inflation, 0.001)
        coupon, left = max(round(bought_at * 400 + 2 * draw() - 1), 0) / 400, term - age
        today = float(np.interp(left, tenors, rates)) + spread * (0.7 + 0.6 * draw()) - inflation
        nominal = 0.5 + draw()
        return {
            "market_value": nominal * _price(coupon, left, today),
            "book_value": nominal * _price(coupon, left, bought_at),
            "nominal": nominal,
            "coupon": coupon,
            "maturity": left,
            "rating": RATINGS[rating],
        }

    def state_bond(number: int, real: bool) -> Line:
        state = number % 4
        line = bond(number, (10, 12, 15, 10, 20), (1, 1, 0, 2)[state], real)
        return {**line, "issuer": f"State {'ABCD'[state]}", "issuer_type": "sovereign"}

    def company_bond(number: int) -> Line:
        company = number % 55
        line = bond(number, (7, 10, 8, 12), (2, 3, 1, 2, 3)[company % 5])
        return {**line, "issuer": f"Company {company + 1}", "issuer_type": "corporate"}

    def lot(lowest: float, highest: float, income: float) -> Line:
        price, over_cost = 0.5 + draw(), lowest + (highest - lowest) * draw()
        income_yield = round(income * (0.8 + 0.4 * draw()), 4)
        return {
            "market_value": price,
            "book_value": price / over_cost,
            "income_yield": income_yield,
        }

    equities = [lot(0.85, 1.75, 0.025) | {"currency": "EUR"} for _lot in range(16)]
    equities[-1]["currency"] = equities[-2]["currency"] = "USD"
    equities[0] |= {"book_value": equities[0]["market_value"], "provision": 0.4}
    banks = [("Bank A", "AA", 0.5), ("Bank B", "A", 0.3), ("Bank C", "A", 0.2)]
    classes = {
        "equity": ("Equity portfolio", equities),
        "property": ("Building", [lot(0.95, 1.5, 0.035) for _lot in range(8)]),
        "government": ("Government bond", [state_bond(n, real=False) for n in range(90)]),
        "corporate": ("Corporate bond", [company_bond(n) for n in range(120)]),
        "index_linked": ("Index-linked bond", [state_bond(n, real=True) for n in range(12)]),
        "cash": (
            "Deposit",
            [{"market_value": v, "book_value": v, "issuer": i, "rating": r} for i, r, v in banks],
        ),
    }
    for name, (label, held) in classes.items():
        scale = SIZES[name] * 1e6 / sum(line["market_value"] for line in held)
        for number, line in enumerate(held, 1):
            amounts = line.keys() & {"market_value", "book_value", "nominal", "provision"}
            rounded = {key: int(round(scale * line[key], -3)) for key in amounts}
            yield {"class": name, "name": f"{label} {number}", **line, **rounded}


def _price(coupon: float, years: int, rate: float) -> float:
    return sum(coupon / (1 + rate) ** year for year in range(1, years + 1)) + (1 + rate) ** -years

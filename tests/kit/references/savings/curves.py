"""Arithmetic on annually compounded spot rates at 1, 2, 3… years."""

import numpy as np


def zero_prices(rates, years):
    """At 0, 1, … `years`. The last forward rate carries on."""
    prices = [1.0, *((1 + rate) ** -maturity for maturity, rate in enumerate(rates, 1))]
    while len(prices) <= years:
        prices.append(prices[-1] ** 2 / prices[-2])
    return np.array(prices[: years + 1])


def forward_prices(rates, start, years):
    """Those that today's curve implies for the date `start`."""
    prices = zero_prices(rates, start + years)
    return prices[start:] / prices[start]


def spot_rates(prices):
    return prices[1:] ** (-1 / np.arange(1, len(prices))) - 1

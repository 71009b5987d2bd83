"""The pension fund's year in plain NumPy. Markets and dealing costs come as arrays."""

import numpy as np


def numpy_funding(market, dealing, weights):
    """Final funding, (allocations, scenarios), rebalanced yearly to `weights` by holding."""
    funding = np.empty((len(weights), market.returns.shape[2]))
    # One allocation at a time stays in the cache, and is faster than all of them at once.
    for row, target in enumerate(weights[:, :, None]):
        held, assets = dealing.opening[:, None], dealing.opening.sum()
        for returns, net_flow in zip(market.returns, market.net_flow, strict=True):
            trades = target * assets - held
            costs = (dealing.buying_cost + dealing.selling_cost) @ np.maximum(trades, 0)
            costs -= dealing.selling_cost @ trades
            held = target * np.maximum(assets - costs, 0) * returns
            held[dealing.cash] += net_flow
            assets = held.sum(axis=0)
        funding[row] = np.maximum(assets, 0) / market.liability[-1]
    return funding


def one_scenario(market, dealing, first, last, period, rule):
    """The documented year, written out for a single scenario."""
    years, held, cash = len(market.returns), dealing.opening.copy(), dealing.cash
    targets, funding, paid, drift = np.linspace(first, last, years + 1), [], 0.0, 0.0
    for year, (returns, flow, liability, discount) in enumerate(zip(*market, strict=True)):
        if held.sum() <= 0:
            held[:] = 0
        elif year % period == 0:
            trades = targets[year] * held.sum() - held
            rates = np.where(trades > 0, dealing.buying_cost, dealing.selling_cost)
            held = targets[year] * max(held.sum() - rates @ abs(trades), 0)
        elif (overdraft := -held[cash]) > 0:
            held[cash] = 0
            held *= max(1 - overdraft / (held @ (1 - dealing.selling_cost)), 0)
        held *= returns
        held[cash] += flow
        if rule.trigger and held.sum() < rule.trigger * liability:
            amount = max(-held.sum(), 0)
            amount += (rule.target * liability - held.sum() - amount) / rule.recovery_years
            held[cash] += amount
            paid += amount * discount
        funding.append(max(held.sum(), 0) / liability)
        if held.sum() > 0:
            drift += min(abs(held / held.sum() - targets[year + 1]).sum() / 2, 1)
    return funding[-1], min(funding), paid, drift

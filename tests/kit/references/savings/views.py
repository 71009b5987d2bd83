"""The two real-world views, and the roll-forward."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from tests.kit.references.savings.fund import Fund, divide
from tests.kit.references.savings.inputs import NO_SHOCK
from tests.kit.references.savings.markets import central_days, random_days
from tests.kit.references.savings.year import Setup, project_year


@dataclass(frozen=True)
class Strategy:
    weights: np.ndarray  # in the study's order of classes
    final_weights: np.ndarray | None = None
    period: int | None = None

    def target(self, settings, year):
        final = self.weights if self.final_weights is None else self.final_weights
        along = min(year / settings.asset_liability_view.years, 1)
        return dict(zip(settings.classes, (1 - along) * self.weights + along * final, strict=True))


@dataclass(frozen=True)
class Outcome:
    years: list  # each year's accounts
    summary: dict  # a value per scenario
    reached: Counter


def run(fund, days, strategy, setup, elapsed=0, glide=0):
    """Yields each year's accounts."""
    settings = fund.settings
    held = {n: np.maximum(fund.value(n, settings.investment.weights), 0) for n in settings.classes}
    period = strategy.period or settings.investment.rebalancing_period
    for year, day in enumerate(days[1:], 1):
        weights = strategy.target(settings, elapsed + year)
        if year < glide:
            today = {name: value / sum(held.values()) for name, value in held.items()}
            weights = {n: today[n] + (w - today[n]) * year / glide for n, w in weights.items()}
        rebalance = year <= glide or (elapsed + year) % period == 0
        yield project_year(fund, day, year, weights, rebalance, setup)


def real_world(study, view_name, strategy, shock=NO_SHOCK):
    view = getattr(study.settings, view_name)
    today = random_days(study, view.generator, 50, 1)[0]
    days = random_days(study, view.generator, view.scenarios, view.years, shock)
    fund = Fund(study, today)
    glide = study.settings.investment.glide_years if shock == NO_SHOCK else 0
    if not glide:
        fund.rebalance(strategy.target(study.settings, 0), today)
        fund.suffer(shock, days[0])
        settle_first_day(fund)
    going = view_name == "asset_liability_view"
    years = list(run(fund, days, strategy, Setup(exits=going, premiums=going), glide=glide))
    return Outcome(years, _summary(years), fund.reached)


def rolled_forward(study, strategy, years):
    days = central_days(study, years)
    fund = Fund(study, days[0])
    if years == 0:
        fund.rebalance(strategy.target(study.settings, 0), days[0])
    list(run(fund, days, strategy, Setup(), glide=years))
    return fund


def settle_first_day(fund):
    """What has been paid out is past. What trades gained or cost stays in the year's income."""
    for name in "benefits", "guaranteed_benefits", "asset_costs":
        fund.flows[name] = 0.0


def _summary(years):
    def series(name):
        return np.array(np.broadcast_arrays(*(year[name] for year in years), years[0]["cash"])[:-1])

    income, book, reserves = series("income"), series("opening_book"), series("opening_reserves")
    book = np.where(reserves > 0, book, 0.0)
    gained = series("market_assets") - series("book_assets") - series("opening_gains")
    guaranteed, own_funds = series("guaranteed_interest"), series("own_funds")
    wealth = own_funds + series("hidden_wealth")
    wealth = np.where(series("reserves") > 0, divide(wealth, series("reserves")), np.inf)
    yearly = {
        "book_yield": divide(income, book),
        "total_return": divide(income + series("capitalised") + gained, book),
        "turnover": divide(series("traded"), book),
        "credited_rate": divide(guaranteed + series("bonus"), reserves),
        "financial_margin": divide(income - guaranteed - series("profit_share"), reserves),
    }
    means = {name: values.mean(axis=0) for name, values in yearly.items()}
    return means | {"lowest_own_funds": own_funds.min(axis=0), "lowest_wealth": wealth.min(axis=0)}

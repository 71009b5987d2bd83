"""A savings study's own lots, for the impairment workbench."""

import math
from collections.abc import Iterator
from typing import Any, cast

import numpy as np
import pandas as pd

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.impairment.portfolio import MOST_LOTS, LotPortfolio
from alm_engine.savings.fund import SavingsFund
from alm_engine.savings.grouping import group
from alm_engine.savings.lots import Sleeve
from alm_engine.savings.markets import World, scenarios_of
from alm_engine.savings.model import SavingsModel
from alm_engine.scenarios import BATCH, ScenarioSet
from alm_engine.study import Study

SCENARIOS, YEARS = 5000, 10  # on which the prices' law is measured


def held_lots(study: Study, correlation: float = 1.0) -> LotPortfolio:
    """The fund's lots, each following its class's index as it does in the projection.

    A `correlation` under 1 loosens that, and the link between the indices in proportion.
    """
    fund = cast(SavingsFund, study.fund)
    model, settings = fund.model, fund.model.settings
    labels = {each.name: each.label for each in fund.classes}
    scenarios = _scenarios(model)
    lots = [
        lot | _law(model, sleeve, scenarios)
        for name, sleeve in zip(model.lot_classes, model.sleeves, strict=True)
        for lot in _lots_of(model, name, labels[name])
    ]
    if not lots:
        raise InputError(_("This fund holds only bonds and cash, so it has no lots to impair."))
    return LotPortfolio.parse(
        {
            "lots": lots,
            **settings.impairment.model_dump(),
            "correlation": correlation,
            "correlation_between": correlation * _correlation(scenarios),
            "yield_today": model.curve.rate(10),
            "rates": settings.markets.rates,
        }
    )


def _scenarios(model: SavingsModel) -> ScenarioSet:
    view = model.settings.asset_liability_view
    imported = view.generator == "imported"  # such a set may hold no more than the study uses
    count, years = (view.scenarios, min(view.years, YEARS)) if imported else (SCENARIOS, YEARS)
    draws = model.stream.draws(range(count // BATCH), years, 1)
    return scenarios_of(model, World(view.generator, count, years), draws)


def _law(model: SavingsModel, sleeve: Sleeve, scenarios: ScenarioSet) -> dict[str, Any]:
    """That of `markets`, unless the scenarios ignore it: it is then measured on them."""
    markets, generator = model.settings.markets, model.settings.asset_liability_view.generator
    index, exposure = sleeve.settings.index, sleeve.settings.exposure
    if generator == "imported" or (generator == "ahlgrim" and markets.ahlgrim.parameters):
        returns = sleeve.total_returns(scenarios)
        growth, volatility = returns.mean(), _surprises(returns).std()
    else:
        view, cash = getattr(markets, index), model.curve.rate(1)
        growth = 1 + cash + exposure * (view.expected_return - cash)
        volatility = exposure * view.volatility
    drift = math.log(growth / (1 + sleeve.income_yield))
    return {"drift": drift, "volatility": float(volatility), "group": index}


def _correlation(scenarios: ScenarioSet) -> float:
    equity, buildings = _surprises(scenarios.equity), _surprises(scenarios.real_estate)
    scale = equity.std() * buildings.std()
    return round(float((equity * buildings).mean() / scale), 2) if scale > 1e-12 else 0.0


def _surprises(factors: Floats) -> Floats:
    """(scenarios, years) log returns, less each year's mean."""
    logs = np.log(factors)
    return logs - logs.mean(axis=0)


def _lots_of(model: SavingsModel, name: str, label: str) -> Iterator[dict[str, Any]]:
    lines = model.fund.lines[name]
    lines = lines.assign(price=lines["market_value"], cost=lines["book_value"] + lines["provision"])
    lines = lines[(lines["price"] > 0) & (lines["cost"] > 0)]
    if sum(len(model.fund.lines[each]) for each in model.lot_classes) > MOST_LOTS and len(lines):
        lines = _gathered(lines, MOST_LOTS // len(model.lot_classes), label)
    for place, line in lines.iterrows():
        amounts = {key: line[key] for key in ("price", "cost", "provision")}
        yield {"name": str(line["name"] or place)[:200], **amounts}


def _gathered(lines: pd.DataFrame, most: int, label: str) -> pd.DataFrame:
    """Lots that stand alike against their cost are impaired alike."""
    price, cost = lines["price"].to_numpy(), lines["cost"].to_numpy()
    provided = (lines["provision"] > 0).to_numpy(int)
    labels = group(np.round(cost / (price + cost), 12)[:, None], price + cost, provided, most)
    groups = lines.groupby(labels)
    merged = _("{label}, group {number} ({count} lots)")
    names = [
        members["name"].iloc[0] or members.index[0]
        if len(members) == 1
        else merged.format(label=label, number=number, count=len(members))
        for number, (_label, members) in enumerate(groups, 1)
    ]
    return groups[["price", "cost", "provision"]].sum().assign(name=names)

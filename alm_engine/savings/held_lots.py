"""A savings study's own lots, for the impairment workbench."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from alm_engine.errors import InputError
from alm_engine.i18n import _
from alm_engine.impairment.portfolio import MOST_LOTS, Portfolio
from alm_engine.savings.fund import SavingsFund
from alm_engine.savings.grouping import group
from alm_engine.savings.model import SavingsModel
from alm_engine.study import Study

_PROPERTY, _EQUITY = 1, 4  # among the factors of Ahlgrim's correlations


def held_lots(study: Study) -> Portfolio:
    """The fund's lots, each following its class's index as it does in the projection."""
    if not isinstance(fund := study.fund, SavingsFund):
        raise InputError(
            _(
                "This study holds no lots at cost. Only a savings fund books a provision for "
                "lasting impairment; a pension fund carries its assets at market value."
            )
        )
    model, settings = fund.model, fund.model.settings
    labels = {each.name: each.label for each in fund.classes}
    lots = [lot for name in model.lot_classes for lot in _lots_of(model, name, labels[name])]
    if not lots:
        raise InputError(_("This fund holds only bonds and cash, so it has no lots to impair."))
    ahlgrim = settings.markets.ahlgrim
    return Portfolio.parse(
        {
            "lots": lots,
            **settings.impairment.model_dump(),
            "correlation_between": (ahlgrim.parameters or ahlgrim).correlations[_PROPERTY][_EQUITY],
            "yield_today": model.curve.rate(10),
            "rates": settings.markets.rates,
        }
    )


def _lots_of(model: SavingsModel, name: str, label: str) -> Iterator[dict[str, Any]]:
    sleeve, lines = model.sleeves[model.lot_classes.index(name)], model.fund.lines[name]
    lines = lines.assign(price=lines["market_value"], cost=lines["book_value"] + lines["provision"])
    lines = lines[(lines["price"] > 0) & (lines["cost"] > 0)]
    if sum(len(model.fund.lines[each]) for each in model.lot_classes) > MOST_LOTS and len(lines):
        lines = _gathered(lines, MOST_LOTS // len(model.lot_classes), label)
    index, exposure = sleeve.settings.index, sleeve.settings.exposure
    view, cash = getattr(model.settings.markets, index), model.curve.rate(1)
    growth = (1 + cash + exposure * (view.expected_return - cash)) / (1 + sleeve.income_yield)
    law = {"drift": math.log(growth), "volatility": exposure * view.volatility, "group": index}
    for place, line in lines.iterrows():
        amounts = {key: line[key] for key in ("price", "cost", "provision")}
        yield {"name": str(line["name"] or place)[:200], **amounts, **law}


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
        else merged.format(label=_(label), number=number, count=len(members))
        for number, (_label, members) in enumerate(groups, 1)
    ]
    return groups[["price", "cost", "provision"]].sum().assign(name=names)

"""Expected flows of what is held today, with no trade and no scenario. Any study will do."""

from typing import cast

import numpy as np
import pandas as pd

from alm_engine.savings.bonds import Bonds
from alm_engine.savings.liabilities import Liabilities
from alm_engine.savings.lines import asset_lines, policy_lines
from alm_engine.savings.lots import Sleeve
from alm_engine.savings.settings import SavingsSettings
from alm_engine.scenarios.mortality import MortalityTable
from alm_engine.study import Study


def redemptions(study: Study) -> pd.DataFrame:
    """The nominal falling due, by year from 1 (rows) and bond class (columns)."""
    settings = cast(SavingsSettings, study.settings)
    lines = asset_lines(settings, study.tables.frames["assets"])
    bonds = lines[lines["class"].map(lambda name: settings.classes[name].is_bond).astype(bool)]
    due = bonds.groupby([bonds["maturity"].astype(int), "class"])["nominal"].sum().unstack()
    return due.reindex(range(1, max(due.index, default=0) + 1)).fillna(0.0)


def yearly_flows(study: Study, years: int = 30) -> pd.DataFrame:
    """By year from 1: `assets` (coupons, redemptions, dividends and rents) and `benefits`.

    Benefits are those guaranteed on today's reserves, under expected deaths and lapses.
    """
    settings, frames = cast(SavingsSettings, study.settings), study.tables.frames
    lines, assets = asset_lines(settings, frames["assets"]), np.zeros(years + 1)
    for name, each in settings.classes.items():
        held = lines[lines["class"] == name]
        if each.is_lots:
            sleeve = Sleeve.of(each, held, settings.markets, settings.grouping.lots)
            assets += sleeve.income_yield * sleeve.price.sum()
        elif each.is_bond and len(held):
            prices = study.curve.prices(int(held["maturity"].max()))
            bonds = Bonds.of(each.kind, held, np.array(settings.investment.expected_loss), prices)
            flows = bonds.expected_flows(prices).sum(axis=0)[: years + 1]
            growth = 1 + settings.markets.inflation * (each.kind == "index_linked_bond")
            assets[: len(flows)] += flows * growth ** np.arange(len(flows))

    points, mortality = policy_lines(settings, frames["policies"]), frames["mortality"]
    liabilities = Liabilities(settings, points, MortalityTable(mortality), frames.get("lapses"))
    terms = liabilities.terms(0, years, "run_off")[1:]
    stay = (1 - terms["death"]) * (1 - terms["lapse"])
    credited = liabilities.reserves * np.cumprod(1 + terms["guarantee"], axis=0)
    leaving = -np.diff(np.cumprod(stay, axis=0), axis=0, prepend=1.0)
    flows_by_year = {"assets": assets[1:], "benefits": (credited * leaving).sum(axis=1)}
    return pd.DataFrame(flows_by_year, index=range(1, years + 1))

"""A market from a study's own real-world scenarios: a typical year among the next ten."""

from dataclasses import replace
from functools import partial
from typing import Any, cast

import numpy as np

from alm_engine.errors import InputError
from alm_engine.frontier.market import Market
from alm_engine.fund import Floats
from alm_engine.i18n import _
from alm_engine.pension.economy import CALM
from alm_engine.pension.fund import PensionFund
from alm_engine.pension.settings import PensionSettings
from alm_engine.savings.fund import SavingsFund
from alm_engine.savings.ladders import quote_purchases
from alm_engine.savings.markets import World, outset_of, scenarios_of
from alm_engine.scenarios import BATCH
from alm_engine.study import Study

SCENARIOS = 5000
YEARS = 10
_BATCHES_AT_ONCE = 20


def market_from_study(study: Study) -> Market:
    """Each pair of scenarios gives one year's total returns, the ten years taking turns."""
    view: Any
    if isinstance(fund := study.fund, SavingsFund):
        view, draw = fund.model.settings.asset_liability_view, partial(_savings, fund)
    elif isinstance(fund, PensionFund):
        view, draw = cast(PensionSettings, study.settings).projection, partial(_pension, fund)
    else:
        message = _("This study has no scenarios of its own. Use a history or typed assumptions.")
        raise InputError(message)
    imported = view.generator == "imported"  # such a set may hold no more than the study uses
    count, years = (view.scenarios, min(view.years, YEARS)) if imported else (SCENARIOS, YEARS)
    batches, scenario = range(count // BATCH), np.arange(count)
    slabs = (batches[first : first + _BATCHES_AT_ONCE] for first in batches[::_BATCHES_AT_ONCE])
    factors = np.concatenate([draw(slab, years) for slab in slabs], axis=1)
    returns = factors[:, scenario, scenario // 2 % years].T - 1
    market = Market.of([each.name for each in fund.classes], returns)
    return replace(market, periods_a_year=1, simulated=True)


def _savings(fund: SavingsFund, batches: range, years: int) -> Floats:
    """(classes, scenarios, years). A class of bonds is the bond that it buys, held for a year."""
    model, settings = fund.model, fund.model.settings
    world = World(settings.asset_liability_view.generator, BATCH * len(batches), years)
    draws = model.stream.draws(batches, years, model.maturities)
    scenarios, outset = scenarios_of(model, world, draws), outset_of(model, world)
    factors = {
        name: sleeve.total_returns(scenarios)
        for name, sleeve in zip(model.lot_classes, model.sleeves, strict=True)
    }
    for name in model.bond_classes:
        mix = model.purchased_ratings[name]
        market, _book, flow = quote_purchases(settings.classes[name], mix, scenarios, outset)
        factors[name] = (market + flow)[:, 1:, -2] / market[:, :-1, -1]
    return np.array([factors.get(name, scenarios.cash) for name in settings.classes])


def _pension(fund: PensionFund, batches: range, years: int) -> Floats:
    """(classes, scenarios, years), with the study's share of index-linked bonds."""
    portfolio, economy = fund.projector.portfolio, fund.projector.economy
    scenarios = economy.scenarios(batches, years, portfolio.longest_maturity, CALM)
    linked = portfolio.levers["index_linked_share"] or 0.0
    factors = np.zeros((len(fund.classes), scenarios.count, years))
    for holding in portfolio.holdings:
        nominal = 1 - linked if holding.settings.kind == "bond" else 1.0
        share = linked if holding.indexed else nominal
        factors[holding.column] += share * holding.returns(scenarios, np.zeros(years + 1))
    return factors

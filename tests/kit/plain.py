"""A savings study and its shocks, turned into the plain data that the reference takes."""

from functools import partial
from types import SimpleNamespace

from pydantic import BaseModel

from alm_engine.savings.lots import impairment_draws
from alm_engine.scenarios import BATCH, Curve, Draws, Shift, generate
from tests.kit.references.savings.inputs import Moves, Paths, PlainStudy


def plain_study(study):
    settings, frames = _values(study.settings), dict(study.tables.frames)
    return PlainStudy(settings, frames, study.curve.rates, partial(_paths, study.settings))


def plain_shock(shock):
    return Moves(**shock.model_dump(exclude={"label"}))


def _values(setting):
    if isinstance(setting, BaseModel):
        return SimpleNamespace(**_values(dict(setting)))
    if isinstance(setting, dict):
        return {key: _values(each) for key, each in setting.items()}
    return setting


def _paths(settings, generator, scenarios, years, maturities, rates, shock):
    """The product's own scenarios and draws, so that both sides meet the same markets."""
    draws = Draws(settings.seed, range(scenarios // BATCH), years, maturities)
    shift = Shift(shock.rates, shock.inflation, shock.long_run)
    drawn = generate(generator, settings.markets, Curve(rates), draws, shift)
    returns = {"equity": drawn.equity, "property": drawn.real_estate}
    uniforms = {index: impairment_draws(draws, index) for index in returns}
    levels = drawn.prices, drawn.real_prices, drawn.inflation, drawn.spread
    return Paths(*levels, returns, uniforms, drawn.deflator)

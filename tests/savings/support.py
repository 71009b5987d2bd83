"""Small studies built in memory, and the product's projections of them."""

import numpy as np
import pandas as pd

from alm_engine.fund import Allocations
from alm_engine.fund.conditions import NO_SHOCK
from alm_engine.savings import real_world
from alm_engine.savings.markets import World
from alm_engine.savings.runs import project_all, rolled_forward
from alm_engine.savings.valuation import base_run
from alm_engine.scenarios import Markets
from alm_engine.study import Study
from alm_engine.study.parsing import parse_settings
from alm_engine.study.tables import Tables

STILL = Markets().without_volatility()
REAL_WORLD_VIEWS = ("asset_view", "asset_liability_view")
LIABILITIES = (
    "reserves",
    "profit_sharing_reserve",
    "liquidity_provision",
    "capitalisation_reserve",
)

# No expense, tax or reaction by policyholders blurs a closed form.
FRICTIONLESS = {
    "markets": STILL.changed(credit={"model": "expected_loss"}),
    "expenses": {"on_reserves": 0, "on_assets": 0},
    "shareholders": {"tax_rate": 0},
    "lapses": {"structural": 0, "most_extra_lapses": 0, "most_fewer_lapses": 0},
}


def line(name, market, book=None, **columns):
    book = market if book is None else book
    return {"class": name, "market_value": market, "book_value": book, **columns}


def bond(name, market, book, nominal, coupon, maturity, **columns):
    return line(name, market, book, nominal=nominal, coupon=coupon, maturity=maturity, **columns)


def point(reserve, age=60, sex="F", **columns):
    return {"reserve": reserve, "age": age, "sex": sex, **columns}


def deaths(rate_at):
    """The same for both sexes, up to 110."""
    return [{"age": age, "qx": rate_at(age), "sex": sex} for sex in "FM" for age in range(111)]


GOMPERTZ = [
    {"age": age, "qx": min(0.9, np.exp((age - modal_age) / 9) / 9), "sex": sex}
    for sex, modal_age in (("F", 91), ("M", 86))
    for age in range(106)
]


def frame(kind, rows):
    return pd.DataFrame(rows, [f"{kind}.csv, row {row + 2}" for row in range(len(rows))])


def study_of(classes, assets, policies, *, curve=0.03, mortality=GOMPERTZ, table=(), **sections):
    """`curve` is a rate or rates by maturity, and `table` the lapse table.

    Unless it is given, the capital is whatever balances the books.
    """
    rates = curve if isinstance(curve, dict) else {1: curve, 60: curve}
    tables = {"assets": assets, "policies": policies, "mortality": mortality}
    tables |= {"lapses": table} if table else {}
    tables["curve"] = [{"maturity": float(years), "rate": rate} for years, rate in rates.items()]
    accounts = sections.get("accounts", {})
    owed = sum(each["reserve"] for each in policies)
    owed += sum(np.sum(accounts.get(name, 0)) for name in LIABILITIES[1:])
    views = {name: {"scenarios": 100, "years": 10} for name in (*REAL_WORLD_VIEWS, "solvency")}
    views["solvency"] |= {"roll_forward_years": 0, "minimum_capital_floor": 0}
    document = {
        "format_version": 2,
        "name": "Test",
        "valuation_date": "2025-12-31",
        "curve": "curve.csv",
        "tables": {kind: f"{kind}.csv" for kind in tables if kind != "curve"},
        "classes": classes,
        "grid": {"axes": {name: {"min": 0, "max": 0.1} for name in list(classes)[:2]}},
        "scores": {"book_return": {}},
        **sections,
        **{name: view | sections.get(name, {}) for name, view in views.items()},
        "accounts": {"capital": sum(each["book_value"] for each in assets) - owed, **accounts},
    }
    frames = {kind: frame(kind, rows) for kind, rows in tables.items()}
    return Study(parse_settings(document, "study.yaml"), Tables(frames))


def allocation(*weights, **levers):
    rows = {name: np.array([value], dtype=float) for name, value in levers.items()}
    return Allocations(np.array([weights], dtype=float), rows)


def today(study):
    return Allocations(study.fund.model.today[None])


def real_world_run(study, view, allocations, shock=NO_SHOCK):
    model = study.fund.model
    return real_world.run_of(model, view, allocations, real_world.world_of(model, view, shock))


def solvency_run(study, allocations, shock=NO_SHOCK):
    model, view = study.fund.model, study.settings.solvency
    world = World(view.generator, view.scenarios, view.years, view.roll_forward_years, shock)
    return base_run(model, rolled_forward(model, allocations, world.elapsed), allocations, world)


def projected(study, run):
    return project_all(study.fund.model, [run._replace(history=True)])[0]


def imbalance(projection):
    """The largest gap between book assets and liabilities in any year and scenario."""
    liabilities = sum(projection.history(name) for name in LIABILITIES)
    return np.abs(projection.history("book_assets") - liabilities)[:, 1:].max()

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from alm_engine.impairment.exact import one_year
from alm_engine.impairment.portfolio import MOST_LOTS
from alm_engine.review.lots import held_lots
from alm_engine.review.study_market import market_from_study
from alm_engine.scenarios import generate
from alm_engine.scenarios.ahlgrim_view import parameters_from
from alm_engine.scenarios.own.tables import csv_of
from alm_engine.study import load_study, write_example
from alm_engine.study.tables import Tables


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return load_study(write_example("savings", tmp_path_factory.mktemp("savings")))


def generated_by(study, generator):
    view = study.settings.asset_liability_view
    return study.changed(asset_liability_view=view.changed(generator=generator))


def first_of(study, index):
    return next(lot for lot in held_lots(study).lots if lot.group == index)


def test_a_studys_lots_add_up_to_its_accounts_even_when_gathered(study):
    assets = study.tables.frames["assets"]
    is_lot = assets["class"].isin(["equity", "property"])
    held, lots = study.fund.model.fund, held_lots(study).lots
    assert sum(lot.price for lot in lots) == pytest.approx(held.market[:2].sum())
    assert sum(lot.cost - lot.provision for lot in lots) == pytest.approx(held.book[:2].sum())
    assert np.exp(lots[1].drift) == pytest.approx(1.065 / 1.025, abs=0.003)

    parts = pd.concat([assets[is_lot]] * 20)
    parts[["market_value", "book_value", "provision"]] /= 20
    frames = {**study.tables.frames, "assets": pd.concat([assets[~is_lot], parts])}
    gathered = held_lots(replace(study, tables=Tables(frames)))
    assert len(gathered.lots) <= MOST_LOTS
    expected = one_year(held_lots(study)).expected.sum()
    assert one_year(gathered).expected.sum() == pytest.approx(expected)


def test_lots_follow_ahlgrims_parameters_only_where_the_scenarios_do(study):
    markets = study.settings.markets
    other = markets.changed(
        equity=markets.equity.changed(expected_return=0.09, volatility=0.3),
        property=markets.property.changed(expected_return=0.02, volatility=0.05),
    )
    ahlgrim = markets.ahlgrim.changed(parameters=parameters_from(other))
    given = study.changed(markets=markets.changed(ahlgrim=ahlgrim))
    shares, buildings = first_of(given, "equity"), first_of(given, "property")
    assert [shares.volatility, buildings.volatility] == pytest.approx([0.3, 0.05], rel=0.02)
    usual = [first_of(study, index).drift for index in ("equity", "property")]
    expected = usual + np.log([1.09 / 1.065, 1.02 / 1.05])
    assert [shares.drift, buildings.drift] == pytest.approx(expected, abs=0.003)
    assert first_of(generated_by(given, "three_factor"), "equity").volatility == 0.18


@pytest.mark.parametrize(("generator", "correlation"), [("ahlgrim", 0.3), ("three_factor", 0.01)])
def test_equity_and_property_are_tied_as_in_the_generator(study, generator, correlation):
    """In the second they meet only through rates: sin(π/2 × 0.2347) × sin(π/2 × 0.0227)."""
    found = held_lots(generated_by(study, generator)).correlation_between
    assert found == pytest.approx(correlation, abs=0.03)


def test_lots_and_frontiers_follow_an_imported_set(study, tmp_path):
    markets = study.settings.markets
    wild = markets.changed(equity=markets.equity.changed(expected_return=0.09, volatility=0.3))
    paths = generate(
        "three_factor", wild, study.curve, study.inputs.stream.draws(range(20), 4, 100)
    )
    (tmp_path / "set.csv").write_bytes(b"".join(csv_of([paths])))
    view = {"generator": "imported", "scenarios": 1000, "years": 4}
    overrides = [f"asset_liability_view.{key}={value}" for key, value in view.items()]
    overrides.append(f"tables.scenarios={tmp_path / 'set.csv'}")
    own = load_study(write_example("savings", tmp_path), overrides=overrides)
    shares, gain = first_of(own, "equity"), np.log(1.09 / 1.065)
    assert shares.volatility == pytest.approx(0.3, rel=0.05)
    assert shares.drift - first_of(study, "equity").drift == pytest.approx(gain, abs=0.006)
    assert market_from_study(own).mean[0] == pytest.approx(0.09, abs=0.01)

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from alm_engine.fund import Estimate
from alm_engine.scoring import Acceptance, GridSettings, Scale, build_grid, decide
from alm_engine.shortcuts import preview
from alm_engine.shortcuts.sampling import first_cells, is_firm, next_cells
from tests.kit.toy_fund import ToyFund

FUND = ToyFund(noise=0.01)


def grid_of(*counts):
    axes = {
        name: {"min": 0, "max": (count - 1) / 50, "step": 0.02}
        for name, count in zip(("equity", "property", "cash"), counts, strict=False)
    }
    return build_grid(GridSettings.parse({"axes": axes}), FUND.classes)


def projected(estimates, pending):
    blank = np.where(pending, np.nan, 0)
    return {k: Estimate(e.value + blank, e.batches + blank[:, None]) for k, e in estimates.items()}


@given(st.lists(st.integers(1, 12), min_size=2, max_size=3), st.integers(1, 60))
def test_the_first_cells_are_distinct_and_hold_the_corners_when_they_can(counts, wanted):
    grid = grid_of(*counts)
    cells = first_cells(grid, wanted).tolist()
    assert len(cells) == len(set(cells)) == min(wanted, len(grid))
    corners = grid.lattice[np.ix_(*[[0, -1]] * len(counts))]
    assert wanted < 8 or set(corners.flat) <= set(cells)


@pytest.mark.parametrize("counts", [(14, 14), (1, 30), (9, 9, 6)])
@pytest.mark.parametrize(
    ("rules", "floor"),
    [
        ({"min_score": 52}, None),
        ({"top": 20}, None),
        ({"within": 4, "require": {"volatility": {"max": 0.05}}}, None),
        ({}, 30),
        ({"min_score": 99}, None),
    ],
)
def test_firm_limits_are_those_of_the_whole_grid(counts, rules, floor, monkeypatch):
    monkeypatch.setattr(preview, "MOST_KNOTS", 60)  # so that they have to be chosen, too
    grid, scales = grid_of(*counts), {"mean": Scale(), "volatility": Scale(floor=floor)}
    exact = FUND.evaluate(grid.allocations, list(scales)).estimates

    def decided(estimates):
        return decide(grid, FUND.indicators, estimates, None, scales, Acceptance.parse(rules))

    pending = np.ones(len(grid), dtype=bool)
    cells = first_cells(grid, 3 ** len(counts))
    while len(cells):
        assert pending[cells].all()
        pending[cells] = False
        guess = decided(preview.Preview(grid, projected(exact, pending), pending).without_noise())
        cells = [] if is_firm(guess) else next_cells(guess, 8)
    zone = decided(exact).zone
    assert (guess.zone.box, guess.zone.target) == (zone.box, zone.target)
    assert pending.mean() > 0.3


def test_a_figure_that_the_model_could_not_give_is_not_made_up():
    grid = grid_of(6, 6)
    pending = np.arange(36) % 5 == 1
    estimates = projected(FUND.evaluate(grid.allocations, ["mean"]).estimates, pending)
    estimates["mean"].value[8] = np.nan
    found = preview.Preview(grid, estimates, pending).filling(estimates, pending)["mean"]
    assert np.flatnonzero(np.isnan(found.value)).tolist() == [8]
    assert found.estimated.tolist() == pending.tolist()

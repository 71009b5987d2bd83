import numpy as np
import pytest

from alm_engine.scoring import Acceptance, GridSettings, Scale, build_grid, decide
from alm_engine.shortcuts.preview import Preview
from alm_engine.shortcuts.sampling import first_cells
from pages._grid import words
from pages._grid.heatmap import heatmap, total_layer
from pages._ui import Colour
from tests.shortcuts.test_sampling import FUND, projected
from workers import Progress


@pytest.fixture(scope="module")
def preview():
    """Nine cells of 7 × 7 are projected."""
    axes = {name: {"min": 0, "max": 0.06} for name in ("equity", "property")}
    grid = build_grid(GridSettings.parse({"axes": axes}), FUND.classes)
    pending = ~np.isin(np.arange(49), first_cells(grid, 9))
    scales = {"mean": Scale(), "volatility": Scale(max_points=10)}
    known = projected(FUND.evaluate(grid.allocations, list(scales)).estimates, pending)
    filled = Preview(grid, known, pending).filling(known, pending)
    return decide(grid, FUND.indicators, filled, None, scales, Acceptance(top=6))


def test_the_map_folds_each_estimated_cell_and_tells_its_error(preview):
    figure = heatmap(preview, preview.grid.slice("equity", "property"), total_layer(preview))
    (folds,) = [s for s in figure["layout"]["shapes"] if s.get("fillcolor") == Colour.ESTIMATE]
    assert folds["path"].count("Z") == 40
    tips = np.array(figure["data"][0]["hovertext"])
    assert (tips[::3, ::3] == "").all()
    assert sum("Estimated ±" in tip for tip in tips.flat) == 40


def test_a_preview_is_called_one_until_its_job_is_done(preview):
    for state in ("running", "cancelled", "failed"):
        assert words.headline(preview, Progress(state)).startswith("Preview: hold ")
        assert "40 of 49 allocations, so the" in words.estimation_note(preview, Progress(state))
    assert words.headline(preview, Progress("done")).startswith("Hold ")

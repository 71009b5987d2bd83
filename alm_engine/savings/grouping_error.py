"""What grouping lots and contracts costs in accuracy, measured against a much finer grouping."""

from dataclasses import replace
from typing import Any

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.fund import Allocations
from alm_engine.fund.conditions import NO_SHOCK
from alm_engine.savings import real_world
from alm_engine.savings.model import SavingsModel
from alm_engine.savings.runs import project_all, rolled_forward
from alm_engine.savings.settings import FINEST_GROUPING
from alm_engine.savings.valuation import base_run, valuation_world

SCENARIOS = 200  # both groupings meet the same ones, so that few are needed


def grouping_report(model: SavingsModel, allocation: Allocations) -> dict[str, Any]:
    """The errors are grouped less fine: in book return, and as a share of the best estimate."""
    fine = SavingsModel(model.inputs.changed(grouping=FINEST_GROUPING))
    grouped, finer = _figures(model, allocation), _figures(fine, allocation)
    return {
        "contracts": model.liabilities.contracts,
        "profiles": len(model.liabilities.reserves),
        "lots": sum(len(model.fund.lines[name]) for name in model.lot_classes),
        "groups_of_lots": sum(len(sleeve.price) for sleeve in model.sleeves),
        "book_return_error": float(grouped[0] - finer[0]),
        "best_estimate_error": float(grouped[1] / finer[1] - 1),
    }


def _figures(model: SavingsModel, allocation: Allocations) -> Floats:
    world = replace(real_world.world_of(model, "asset_view", NO_SHOCK), scenarios=SCENARIOS)
    valued = valuation_world(model, 0, SCENARIOS)
    runs = [
        real_world.run_of(model, "asset_view", allocation, world),
        base_run(model, rolled_forward(model, allocation, 0), allocation, valued),
    ]
    assets, run_off = project_all(model, runs)
    return np.array([assets.summary("book_yield").mean(), run_off.summary("best_estimate").mean()])

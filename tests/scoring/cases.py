"""A published score matrix, and decisions on the closed-form fund."""

import numpy as np

from alm_engine.fund import Allocations
from alm_engine.scoring import Acceptance, GridSettings, Scale, build_grid, decide
from tests.kit.toy_fund import ToyFund

# Pougeoise, Table 8. Rows: property from 4% to 15%. Columns: equity from 4% to 15%.
TABLE_8 = np.array(
    [
        [194, 182, 173, 166, 162, 149, 137, 125, 115, 103, 92, 82],
        [199, 187, 179, 173, 168, 152, 142, 132, 118, 105, 96, 84],
        [203, 193, 186, 181, 175, 158, 148, 138, 121, 109, 101, 87],
        [206, 198, 191, 188, 183, 165, 153, 142, 126, 113, 105, 89],
        [210, 203, 196, 193, 190, 173, 157, 143, 129, 117, 105, 92],
        [212, 202, 197, 193, 188, 170, 157, 145, 130, 115, 106, 93],
        [212, 203, 197, 191, 186, 168, 157, 146, 130, 116, 108, 94],
        [212, 203, 196, 189, 183, 169, 157, 146, 130, 118, 111, 96],
        [212, 203, 195, 186, 180, 167, 156, 143, 131, 119, 108, 97],
        [211, 202, 194, 185, 179, 164, 155, 144, 131, 117, 109, 97],
        [208, 201, 192, 185, 177, 165, 154, 145, 131, 118, 110, 97],
        [206, 199, 191, 183, 177, 165, 154, 143, 131, 120, 109, 98],
    ],
    dtype=float,
)
TABLE_8_TOTALS = TABLE_8.T.ravel()  # in the order of the cells of `grid()`

CLASSES = ToyFund().classes
INDICATORS = ToyFund().indicators
AXIS = {"min": 0.04, "max": 0.15, "step": 0.01}
SCALES = {"mean": Scale(worst=0.03, best=0.04), "volatility": Scale(worst=0.06, best=0.04)}


def grid_settings(balancing_class=None, **axes):
    axes = {"equity": AXIS, "property": AXIS} | axes
    return GridSettings.parse({"axes": axes, "balancing_class": balancing_class})


def grid(balancing_class=None, **axes):
    return build_grid(grid_settings(balancing_class, **axes), CLASSES)


def toy_estimates(allocations, noise=0.0):
    return ToyFund(noise).evaluate(allocations, list(INDICATORS)).estimates


def toy_decision(scales=SCALES, noise=0.0, cells=None, **accept):
    cells = cells or grid()
    today = toy_estimates(Allocations(np.array([[each.today for each in CLASSES]])), noise)
    estimates = toy_estimates(cells.allocations, noise)
    return decide(cells, INDICATORS, estimates, today, scales, Acceptance.parse(accept))

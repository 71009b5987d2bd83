"""The example of Pougeoise's chapter 3, as fractions. Points are (equity, property)."""

from pathlib import Path

import numpy as np

LEVELS = np.arange(4, 16) / 100
GRID = np.array([(equity, buildings) for buildings in LEVELS for equity in LEVELS])
SEED_LEVELS = (4, 8, 12, 15)
SEEDS = np.array([(e, p) for p in SEED_LEVELS for e in SEED_LEVELS]) / 100
TABLE_13 = [
    [22.5, -10.7, -53.8, -82.5],
    [15.5, -12.1, -50.7, -77.5],
    [-1.2, -24.1, -56.0, -78.4],
    [-18.2, -37.0, -62.2, -81.0],
]
RATIOS = np.ravel(TABLE_13) / 100
BACKTEST = np.array([(6, 6), (6, 13), (13, 6), (10, 10)]) / 100
BACKTEST_RATIOS = np.array([6.29, -20.31, -65.52, -38.88]) / 100

_FIGURES = np.loadtxt(Path(__file__).with_suffix(".txt")).reshape(-1, 144) / 100
TABLES = dict(zip((16, 17, 18, 19, 20, 22, 25), _FIGURES, strict=True))


def printed_table_13():
    """As the thesis lays it out: French, with its titles above and beside, and ? for blanks."""
    lines = ["\t\tPart actions", "\t\t" + "\t".join(f"{e}%" for e in range(4, 16))]
    for p in range(4, 16):
        row = dict(zip(SEED_LEVELS, dict(zip(SEED_LEVELS, TABLE_13, strict=True)).get(p, ())))  # noqa: B905
        cells = [str(row.get(e, "?")).replace(".", ",") for e in range(4, 16)]
        lines.append("\t".join(["Part immobilier" * (p == 4), f"{p}%", *cells]))
    return "\n".join(lines) + "\n"

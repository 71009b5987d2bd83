"""Our scenarios as the table that `reading` takes back."""

import io
from collections.abc import Iterable, Iterator

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.readers.sheets import MOST_ROWS
from alm_engine.scenarios.own.paths import NOMINAL, REAL
from alm_engine.scenarios.scenario_set import BATCH, ScenarioSet, levels

MATURITIES = (1, 2, 3, 4, 5, 7, 10, 15, 20, 25, 30, 40, 50, 70, 100)
MOST_FIGURES = 2_400_000  # at full precision they still fit in a file that a study's zip may hold


def csv_of(parts: Iterable[ScenarioSet]) -> Iterator[bytes]:
    """Yield the sets as one CSV, piece by piece. Each must reach the longest of `MATURITIES`."""
    done = 0
    for part in parts:
        columns, stream = _columns(part, done), io.BytesIO()
        figures = np.column_stack([values.ravel() for values in columns.values()])
        header = "" if done else ",".join(columns)
        np.savetxt(stream, figures, "%.10g", ",", header=header, comments="")
        done += part.count
        yield stream.getvalue()


def most_read_back(years: int) -> int:
    """The most scenarios of this length whose table can be imported."""
    rows = min(MOST_ROWS, MOST_FIGURES // (2 * len(MATURITIES) + 7))
    return rows // (years + 1) // BATCH * BATCH


def _columns(paths: ScenarioSet, done: int) -> dict[str, Floats]:
    scenario, year = np.indices(paths.inflation.shape, dtype=float)
    columns = {"scenario": scenario + done + 1, "year": year}
    columns |= {"equity": levels(paths.equity), "property": levels(paths.real_estate)}
    columns |= {"inflation": paths.inflation, "spread": paths.spread}
    if paths.deflator is not None:
        columns["deflator"] = paths.deflator
    for prefix, prices in (NOMINAL, paths.prices), (REAL, paths.real_prices):
        columns |= {f"{prefix}{m}": prices[..., m] ** (-1 / m) - 1 for m in MATURITIES}
    return columns

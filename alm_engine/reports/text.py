"""Exports for programs: JSON and CSV, as UTF-8 bytes, with weights and rates as fractions."""

import csv
import io
import json
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from alm_engine.fund import Allocations, AssetClass, Estimate
from alm_engine.reports.drift_report import DriftReport
from alm_engine.reports.front import FrontTable
from alm_engine.reports.provenance import Provenance
from alm_engine.scoring import Decision, Limits

# A spreadsheet set to another separator also starts a cell after a semicolon, tab or line break.
_FORMULA_START = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[=+\-@])""")


def limits_json(limits: Limits, provenance: Provenance, drift: DriftReport | None = None) -> bytes:
    """Return `limits.json`. Min, target and max are under `limits`, the rest under `classes`."""
    details = {name: asdict(limit) for name, limit in limits.classes.items()}
    bounds = {
        name: {key: detail.pop(key) for key in ("min", "target", "max")}
        for name, detail in details.items()
    }
    document = {
        "limits": bounds,
        "classes": details,
        "drift": (drift or DriftReport(limits, None)).as_json(),
        "basis": limits.basis,
        "notes": limits.notes,
        "provenance": provenance.as_dict(),
    }
    return (json.dumps(document, indent=2, allow_nan=False) + "\n").encode("utf-8")


def limits_csv(limits: Limits, provenance: Provenance) -> bytes:
    """Return the limits as CSV, a row per class."""
    rows = [asdict(limit) for limit in limits.classes.values()]
    columns = {"class": list(limits.classes)} | {key: [row[key] for row in rows] for key in rows[0]}
    words = {"basis": limits.basis, "notes": " ".join(limits.notes)}
    return table_csv(columns | {key: [text] * len(rows) for key, text in words.items()}, provenance)


def results_csv(decision: Decision, provenance: Provenance) -> bytes:
    """A row per cell of the grid; figures not computed are blank."""
    grid, zone = decision.grid, decision.zone
    columns = _allocation_columns(grid.classes, grid.allocations, decision.estimates)
    columns |= {f"score_{name}": points.value for name, points in decision.scores.points.items()}
    columns |= {
        "score": zone.total,
        "accepted": zone.accepted,
        "estimated": zone.estimated,
        "turnover_from_today": grid.turnover,
    }
    return table_csv(columns, provenance)


def front_csv(front: FrontTable, provenance: Provenance) -> bytes:
    """A row per allocation; the end of a glide path is in the columns `final_w_<class>`."""
    columns = _allocation_columns(front.classes, front.allocations, front.estimates)
    columns |= strategy_columns(front.classes, front.allocations)
    if (estimated := front.estimated).any():
        columns["estimated"] = estimated
    return table_csv(columns, provenance)


def strategy_columns(classes: Sequence[AssetClass], allocations: Allocations) -> dict[str, Any]:
    """The weights, then the levers."""
    columns = _allocation_columns(classes, allocations, {})
    for lever, values in allocations.levers.items():
        if lever == "final_weights":
            columns |= {f"final_w_{c.name}": values[:, k] for k, c in enumerate(classes)}
        else:
            columns[lever] = values
    return columns


def _allocation_columns(
    classes: Sequence[AssetClass], allocations: Allocations, estimates: Mapping[str, Estimate]
) -> dict[str, Any]:
    columns = {f"w_{each.name}": allocations.weights[:, k] for k, each in enumerate(classes)}
    for name, estimate in estimates.items():
        columns |= {name: estimate.value, f"{name}_se": estimate.se}
    return columns


def table_csv(columns: Mapping[str, Any], provenance: Provenance) -> bytes:
    """Return columns as CSV. The provenance fills trailing columns, as CSV has no comments."""
    source = provenance.as_dict()
    trailing = [_field(value) for value in source.values()]
    lists = (each.tolist() if isinstance(each, np.ndarray) else each for each in columns.values())
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow(_field(name) for name in (*columns, *source))
    writer.writerows([*map(_field, row), *trailing] for row in zip(*lists, strict=True))
    return stream.getvalue().encode("utf-8")


def _field(value: object) -> str:
    if isinstance(value, str):
        return _FORMULA_START.sub(r"\1'", value)
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    return str(value).lower()  # a float's shortest exact form; true or false

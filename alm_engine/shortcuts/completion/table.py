"""Completing a table of results: a pandas frame with `w_<class>` and a column per indicator."""

import re
from collections.abc import Iterator
from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.scoring.axes import SAME_WEIGHT, find_axes
from alm_engine.scoring.settings import MOST_CELLS, Axis
from alm_engine.shortcuts.completion.comparison import compare
from alm_engine.shortcuts.completion.completion import Completion
from alm_engine.shortcuts.completion.methods import MethodName
from alm_engine.shortcuts.completion.surface import UnsuitableError

ROUNDING = 1e-3  # what weights given to a tenth of a point may hide
WEIGHT_DECIMALS = 6  # beyond what single precision keeps
_NOT_FIGURES = re.compile(r"(final_)?w_.*|.*_se|accepted|estimated|seed|version|study(_hash)?")


@dataclass(frozen=True)
class Known:
    """The allocations for which a table gives one indicator."""

    points: Floats
    values: Floats
    errors: Floats  # NaN where it gives none


def weight_columns(frame: pd.DataFrame) -> list[str]:
    """Return the names of the columns `w_<class>`."""
    return [name for name in frame if name.startswith("w_")]


def figure_columns(frame: pd.DataFrame) -> list[str]:
    """Return the numeric columns other than weights, errors, flags and provenance."""
    numeric = frame.select_dtypes("number")
    return [name for name in numeric if not _NOT_FIGURES.fullmatch(name)]


def axis_columns(frame: pd.DataFrame) -> list[str]:
    """The weights that vary independently: a grid's axes, or else the smallest classes."""
    if not (names := [name for name in weight_columns(frame) if frame[name].notna().all()]):
        raise InputError(_("The results do not all have weights for the same classes."))
    weights = np.unique(frame[names].to_numpy(float).round(WEIGHT_DECIMALS), axis=0)
    by_size = weights.mean(axis=0).argsort(kind="stable").tolist()
    of_grid = [k for k in find_axes(weights) if 2 * len(np.unique(weights[:, k])) <= len(weights)]
    chosen: list[int] = []
    for column in dict.fromkeys([*of_grid, *by_size]):
        tolerance = SAME_WEIGHT if column in of_grid else ROUNDING
        if np.abs(weights[:, column] - _following(weights, chosen, column)).max() > tolerance:
            chosen.append(column)
    if not chosen:
        raise InputError(_("Every row has the same weights: there is nothing to estimate from."))
    return [names[column] for column in sorted(chosen)]


def known(frame: pd.DataFrame, axes: list[str], name: str) -> Known:
    """Return an indicator's results, without estimated rows. Conflicting ones raise InputError."""
    rows = frame[frame[name].notna() & (frame.get("estimated", 0) != 1)]
    points, values = rows[axes].to_numpy(float).round(WEIGHT_DECIMALS), rows[name].to_numpy(float)
    points, first, same = np.unique(points, axis=0, return_index=True, return_inverse=True)
    message = _(
        "'{name}' has two values for one allocation, at {first} and at {second}. Keep only one."
    )
    if clashes := np.flatnonzero(values != values[first[same]]).tolist():
        places = [
            _("row {row}").format(row=each) if isinstance(each, int) else each
            for each in rows.index
        ]
        raise InputError(
            message.format(name=name, first=places[first[same[row]]], second=places[row])
            for row in clashes
        )
    errors = rows.get(f"{name}_se", np.full(len(rows), np.nan))
    return Known(points, values[first], np.asarray(pd.to_numeric(errors, "coerce"), float)[first])


def completed(frame: pd.DataFrame, method: MethodName | None) -> tuple[pd.DataFrame, list[str]]:
    """The table with its blanks filled, marked and given an error; and what was done, in words."""
    axes, table, notes = axis_columns(frame), frame.copy(), []
    estimated = np.zeros(len(frame), dtype=bool) | (frame.get("estimated", 0) == 1)
    for name in _with_figures(frame):
        if not (blank := frame[name].isna().to_numpy()).any():
            continue
        try:
            given = known(frame, axes, name)
            completion = Completion(given.points, given.values, method, given.errors)
        except UnsuitableError as error:
            raise InputError(f"{name}: {error}") from None
        found = completion(frame.loc[blank, axes].to_numpy(float))
        if f"{name}_se" not in table:
            table.insert(table.columns.get_loc(name) + 1, f"{name}_se", np.nan)
        table.loc[blank, [name, f"{name}_se"]] = np.column_stack([found.value, found.error])
        estimated |= blank
        message = _("{name}: {count} estimated from {known} given, by the method '{method}'.")
        counts = {"count": blank.sum(), "known": len(completion.values)}
        figures = {key: formatting.number(count) for key, count in counts.items()}
        notes.append(message.format(name=name, method=completion.method, **figures))
    table["estimated"] = np.where(estimated, "true", "false")
    if "accepted" in table:
        table["accepted"] = table["accepted"].map({1: "true", 0: "false"}).fillna("")
    return table, notes or [_("No figure is blank. To add rows to fill, give --step.")]


def compared(frame: pd.DataFrame) -> pd.DataFrame:
    """Return the criteria of the methods, in a row for each indicator and method."""
    axes = axis_columns(frame)
    levels = [np.unique(frame[axis].round(WEIGHT_DECIMALS)) for axis in axes]
    even = all(np.ptp(np.diff(each)) < SAME_WEIGHT for each in levels)

    def rows(name: str) -> Iterator[dict[str, object]]:
        given = known(frame, axes, name)
        try:
            found = compare(given.points, given.values, levels if even else None)
        except UnsuitableError as error:
            raise InputError(f"{name}: {error}") from None
        for method, criteria in found.criteria.items():
            best = {"recommended": str(method == found.recommended).lower(), "refusal": ""}
            yield {"indicator": name, "method": method, **asdict(criteria), **best}
        for method, cause in found.refusals.items():
            yield {"indicator": name, "method": method, "recommended": "false", "refusal": cause}

    return pd.DataFrame([row for name in _with_figures(frame) for row in rows(name)])


def with_grid(frame: pd.DataFrame, step: float) -> pd.DataFrame:
    """Add a blank row for each missing allocation of a grid with this step, within the range."""
    axes, names = axis_columns(frame), weight_columns(frame)
    ends = frame[axes].round(WEIGHT_DECIMALS).agg(["min", "max"])
    steps = [Axis.parse({**ends[axis].to_dict(), "step": step}, "--step") for axis in axes]
    if np.prod([each.count for each in steps], dtype=float) > MOST_CELLS:
        message = _("--step: the grid would exceed the limit of {limit} allocations.")
        raise InputError(message.format(limit=formatting.number(MOST_CELLS)))
    grid = pd.MultiIndex.from_product([each.levels for each in steps], names=axes).to_frame(False)
    held = pd.MultiIndex.from_frame(frame[axes].round(WEIGHT_DECIMALS))
    added = grid[~pd.MultiIndex.from_frame(grid.round(WEIGHT_DECIMALS)).isin(held)]
    columns = [names.index(axis) for axis in axes]
    for name in set(names) - set(axes):
        weights = _following(frame[names].to_numpy(float), columns, names.index(name), added[axes])
        added = added.assign(**{name: weights.round(10) + 0.0})
    possible = (added >= 0).all(axis=1) & (added[axes].sum(axis=1) <= 1 + SAME_WEIGHT)
    added = added[possible].set_axis(frame.index.max() + 1 + np.arange(possible.sum()))
    return pd.concat([frame, added]).sort_values(axes, kind="stable")


def _with_figures(frame: pd.DataFrame) -> list[str]:
    if names := [name for name in figure_columns(frame) if frame[name].notna().any()]:
        return names
    raise InputError(_("There is no column of figures besides the weights."))


def _following(weights: Floats, axes: list[int], column: int, at: Floats | None = None) -> Floats:
    """A column of `weights` as the linear function of `axes` that is nearest to it."""

    def design(points: Floats) -> Floats:
        return np.column_stack([np.ones(len(points)), points])

    slopes = np.linalg.lstsq(design(weights[:, axes]), weights[:, column])[0]
    return design(weights[:, axes] if at is None else at) @ slopes


def indicator_columns(frame: pd.DataFrame) -> dict[str, str]:
    """Return the column of each indicator, leaving out a run's scores and its turnover."""
    derived = {"score", *(f"score_{name}" for name in frame), "turnover_from_today"}
    return {
        column.replace("@", "_")[:60]: column
        for column in figure_columns(frame)
        if column not in derived and frame[column].notna().any()
    }

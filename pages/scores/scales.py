"""Between a scale and the values of its form, whose levels are in the indicator's unit."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.fund import Indicator
from alm_engine.fund.units import IndicatorUnit
from alm_engine.scoring import Scale
from pages._ui import as_level, as_number

FIRST_EXPONENT = 2.0
MOST_EXPONENT = 20


def form_values(scale: Scale, unit: IndicatorUnit) -> dict[str, Any]:
    """The scale as typed, by key. Own points are `level_0`, `points_0`, `level_1` and so on."""
    values: dict[str, Any] = {"shape": scale.shape}
    if scale.points is None:
        values |= {"worst": unit.figure(scale.worst), "min_points": scale.min_points}
        values |= {"best": unit.figure(scale.best), "max_points": scale.max_points}
    for row, (level, points) in enumerate(scale.points or ()):
        values |= {f"level_{row}": unit.figure(level), f"points_{row}": points}
    if scale.exponent is not None:
        values["exponent"] = scale.exponent
    return values | {"floor": scale.floor}


def is_level(key: str) -> bool:
    """Whether this field of the form holds a level of the indicator."""
    return key.partition("_")[0] in ("worst", "best", "level")


def edited(scale: Scale, indicator: Indicator, typed: Mapping[str, Any]) -> Scale:
    """The scale that the form describes, in the same shape. Faults are in the form's words."""
    unit = indicator.unit
    numbers = {
        key: unit.figure(as_level(unit, value)) if is_level(key) else as_number(value)
        for key, value in typed.items()
        if key != "shape"
    }
    if numbers | {"shape": scale.shape} == form_values(scale, unit):
        return scale  # figures are rounded, and looking must not change it
    if scale.shape == "points":
        pairs = _pairs(typed, unit)
        _refuse(_point_faults(pairs, indicator))
        return scale.changed(points=pairs, floor=numbers["floor"])
    given = numbers | {key: as_level(unit, typed[key]) for key in ("worst", "best")}
    _refuse(_level_faults(given, indicator))
    return scale.changed(**given)


def reshaped(scale: Scale, shape: str, levels: tuple[float, float]) -> Scale:
    """Another shape between the same ends. `levels` are the worst and the best in force."""
    fewest, most = scale.span
    kept = {"shape": shape, "floor": scale.floor, "min_points": fewest, "max_points": most}
    if shape != "points":
        worst, best = scale.levels or (None, None)
        exponent = FIRST_EXPONENT if shape == "power" else None
        return Scale.parse(kept | {"worst": worst, "best": best, "exponent": exponent})
    worst, best = (round(level, 6) for level in levels)
    if not abs(best - worst) > 0 or fewest == most:
        raise InputError(_("Give the scale its worst and best levels and their points first."))
    return with_one_more_point(Scale.parse(kept | {"points": [(worst, fewest), (best, most)]}))


def with_one_more_point(scale: Scale) -> Scale:
    """The scale with a point half-way along its widest segment; the curve is the same."""
    points = sorted(scale.points or ())
    start, end = max(pairwise(points), key=lambda pair: pair[1][0] - pair[0][0])
    middle = tuple(round((a + b) / 2, 8) for a, b in zip(start, end, strict=True))
    return scale.changed(points=sorted([*points, middle]))


def _pairs(typed: Mapping[str, Any], unit: IndicatorUnit) -> list[tuple[Any, Any]]:
    rows = [key.removeprefix("level_") for key in typed if key.startswith("level_")]
    pairs = [(as_level(unit, typed[f"level_{k}"]), as_number(typed[f"points_{k}"])) for k in rows]
    return [pair for pair in pairs if pair != (None, None)]


def _refuse(faults: Iterator[str]) -> None:
    if found := list(faults):
        raise InputError(found)


def _point_faults(pairs: list[tuple[Any, Any]], indicator: Indicator) -> Iterator[str]:
    if any(None in pair for pair in pairs):
        yield _("Give each row a level and its points, or clear both to drop it.")
        return
    steps = [(b[0] - a[0], indicator.sign * (b[1] - a[1])) for a, b in pairwise(sorted(pairs))]
    if not steps or not all(run for run, _gain in steps):
        yield _("Give at least two rows, all at different levels.")
    elif min(gain for _run, gain in steps) < 0 or not any(gain for _run, gain in steps):
        yield (
            _("Higher is better here, so the points must rise with the level.")
            if indicator.better == "higher"
            else _("Lower is better here, so the points must fall as the level rises.")
        )


def _level_faults(given: Mapping[str, Any], indicator: Indicator) -> Iterator[str]:
    worst, best = given["worst"], given["best"]
    if (worst is None) != (best is None):
        yield _("Give both the worst and the best level, or clear both to span the grid.")
    elif worst is not None and (best - worst) * indicator.sign <= 0:
        yield (
            _("Higher is better here, so the best level must be above the worst.")
            if indicator.better == "higher"
            else _("Lower is better here, so the best level must be below the worst.")
        )
    if given["min_points"] is None or given["max_points"] is None:
        yield _("Give the points at both the worst and the best level.")
    elif given["min_points"] > given["max_points"]:
        yield _("The best level must earn at least as many points as the worst.")
    if "exponent" in given and not 0 < (given["exponent"] or 0) <= MOST_EXPONENT:
        yield _("The power must be above 0 and at most {most}.").format(most=MOST_EXPONENT)

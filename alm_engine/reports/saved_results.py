"""Limits from a table of results, ours or another system's."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _, ngettext
from alm_engine.errors import InputError
from alm_engine.fund import AssetClass
from alm_engine.reports.provenance import Provenance
from alm_engine.scoring import Acceptance, Limits, Zone, grid_from_weights, zone_from_totals
from alm_engine.scoring.grid import Mask


def zone_from_results(frame: Any, accept: Acceptance) -> Zone:
    """Apply the rules on the total to a pandas frame with `w_<class>` and `score`.

    With no such rule the column `accepted` decides. `turnover_from_today` settles ties.
    """
    columns = [name for name in frame.columns if name.startswith("w_")]
    ruled = (accept.min_score, accept.top, accept.within) != (None, None, None)
    faults = []
    if not columns:
        faults.append(_("There is no column of weights, such as w_equity."))
    if "score" not in frame:
        faults.append(_("There is no column 'score'."))
    if not ruled and "accepted" not in frame:
        faults.append(_("There is no column 'accepted': give --min-score, --top or --within."))
    if faults:
        raise InputError(faults)
    classes = [AssetClass(name[2:], name[2:], math.nan) for name in columns]
    weights = np.column_stack([_numbers(frame, name) for name in columns])
    turnover = _numbers(frame, "turnover_from_today") if "turnover_from_today" in frame else None
    grid = grid_from_weights(classes, weights, turnover)
    listed, estimated = _flags(frame, "accepted"), _flags(frame, "estimated")
    total = _numbers(frame, "score")
    return zone_from_totals(grid, total, accept, None if ruled else listed, estimated)


def limits_from_results(frame: Any, zone: Zone) -> Limits:
    """The limits of the frame's zone, with a note if they let in what the run had rejected."""
    limits, listed = zone.limits_to_export(), _flags(frame, "accepted")
    if listed is None or not (count := int((zone.inside & ~listed).sum())):
        return limits
    note = ngettext(
        "{count} allocation within these limits was rejected by the original run's rules.",
        "{count} allocations within these limits were rejected by the original run's rules.",
        count,
    ).format(count=formatting.number(count))
    return replace(limits, notes=(*limits.notes, note))


def provenance_of_results(frame: Any) -> Provenance:
    """That of the run, if all rows agree on it, with the version that now reads them."""

    def shared(name: str) -> str | None:
        values = frame[name].dropna().unique() if name in frame else []
        return str(values[0]) or None if len(values) == 1 else None

    seed = (shared("seed") or "").removesuffix(".0")
    return Provenance(
        shared("study"), shared("study_hash"), int(seed) if seed.isdecimal() else None
    )


def _numbers(frame: Any, name: str) -> Floats:
    try:
        return frame[name].to_numpy(dtype=float, na_value=np.nan)
    except ValueError:
        raise InputError(_("The column '{name}' must hold numbers.").format(name=name)) from None


def _flags(frame: Any, name: str) -> Mask | None:
    return _numbers(frame, name) == 1 if name in frame else None

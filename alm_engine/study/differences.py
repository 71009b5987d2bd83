"""What changed from one state of a study to another, and how to carry changes over."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from alm_engine.common import formatting
from alm_engine.common.i18n import _, ngettext
from alm_engine.fund.terms import Term
from alm_engine.fund.units import FRACTION, IndicatorUnit
from alm_engine.readers import KINDS
from alm_engine.study import wording
from alm_engine.study.drafts import Draft, guide_for
from alm_engine.study.drafts.guide import SCENARIOS
from alm_engine.study.keys import Key, KeyPath, keys_of
from alm_engine.study.parts import parts_of, place_shown
from alm_engine.study.settings import TableFile

TABLES = "tables"
MOST_CELLS_TOLD = 12  # beyond them, a table's change is told by its totals


class StudyChange(NamedTuple):
    """One difference between two drafts, as plain data that any language can describe.

    The path is a setting's, or (TABLES, kind) with summaries, or (TABLES, kind, row, column).
    """

    path: KeyPath
    before: Any
    after: Any


def differences(before: Draft, after: Draft) -> list[StudyChange]:
    """Return the changes in settings and tables, ignoring the options that files were read with."""
    changes = list(_settings_changes(before.keys, (), before.document, after.document))
    if before.tables is not after.tables:
        guide = guide_for(after.model)  # a kind of fund need not have one
        for kind, need in guide.tables.items() if guide else ():
            frames = (draft.tables.frames.get(kind) for draft in (before, after))
            changes += _table_changes((TABLES, kind), need.total, *frames)
        old, new = (draft.tables.frames.get("scenarios") for draft in (before, after))
        if old is not new and (old is None or not old.equals(new)):  # too many cells to compare
            changes.append(StudyChange((TABLES, "scenarios"), _summary(old, ""), _summary(new, "")))
    return changes


def describe(
    change: StudyChange,
    model: str,
    names: Mapping[str, str],
    units: Mapping[str, IndicatorUnit] | None = None,
) -> str:
    """Return the change as a sentence. `names` labels classes, shocks and indicators."""
    path, before, after = change
    if path[0] == TABLES:
        return _describe_table(change, model)
    root = keys_of(model)
    key, place = root.at(path), wording.place(root, path, names)
    unit = (units or {}).get(path[-2], FRACTION) if path[1:] else FRACTION  # of a level
    if key and key.term.unit == "percent" and path[0] in ("scores", "accept") and unit != FRACTION:
        levels = (_("none") if each is None else unit.exact(each) for each in (before, after))
        return _moved(place, *levels)
    if key and key.shape != "other" and not _is_group(before) and not _is_group(after):
        return _moved(place, wording.shown(key, before), wording.shown(key, after))
    if before is None:
        return _("{place}: added.").format(place=place)
    return (_("{place}: removed.") if after is None else _("{place}: changed.")).format(place=place)


def carried_over(base: Draft, mine: Draft, theirs: Draft) -> Draft:
    """Apply my changes since `base` to their version. Where both changed a thing, mine stands."""
    merged = theirs
    for path, _before, after in differences(base, mine):
        if path[0] == TABLES:
            merged = _with_table_of(mine, path[1], merged)
            continue
        # They may have removed the class or the section in which I changed a key.
        while len(path) > 1 and not _same_shape(merged.value(*path[:-1]), mine.value(*path[:-1])):
            path, after = path[:-1], mine.value(*path[:-1])
        holder = mine.value(*path[:-1])
        removed = isinstance(holder, dict) and path[-1] not in holder
        merged = merged.without(path) if removed else merged.with_value(path, after)
    dropped = set(base.notes) - set(mine.notes)
    notes = [note for note in theirs.notes if note not in dropped]
    notes += [note for note in mine.notes if note not in base.notes]
    return replace(merged, notes=tuple(dict.fromkeys(notes)))


def clashes(base: Draft, mine: Draft, theirs: Draft) -> list[StudyChange]:
    """Their changes that `carried_over` would undo."""
    kept = differences(base, carried_over(base, mine, theirs))
    return [change for change in differences(base, theirs) if change not in kept]


def _same_shape(one: Any, other: Any) -> bool:
    return len(one or ()) == len(other) if isinstance(other, list) else isinstance(one, dict)


def _with_table_of(source: Draft, kind: str, draft: Draft) -> Draft:
    draft = draft.with_table(kind, source.tables.frames.get(kind))
    if kind != "curve":
        entry = source.value(TABLES, kind)
        return draft.with_value([TABLES, kind], entry) if entry else draft.without([TABLES, kind])
    file = {k: v for k, v in source.value(kind).items() if k in TableFile.model_fields}
    how = {k: v for k, v in draft.value(kind).items() if k not in TableFile.model_fields}
    return draft.with_value([kind], file | how)


def _is_group(value: Any) -> bool:
    return isinstance(value, dict) or (isinstance(value, list) and any(map(_is_group, value)))


def _settings_changes(key: Key, path: KeyPath, before: Any, after: Any) -> Iterator[StudyChange]:
    if before == after:
        return
    inner: list[tuple[str, Key, Any, Any]] = []
    if isinstance(before, dict) and isinstance(after, dict) and key.shape != "other":
        keys = key.children or dict.fromkeys(before | after, key.item or key)
        inner = [(name, each, before.get(name), after.get(name)) for name, each in keys.items()]
    elif key.item and isinstance(before, list) and _places_agree(key, before, after):
        pairs = enumerate(zip(before, after, strict=True))
        inner = [(str(k), key.item, old, new) for k, (old, new) in pairs]
    if not inner:
        yield StudyChange(path, before, after)
    for name, each, old, new in inner:
        yield from _settings_changes(each, (*path, name), old, new)


def _places_agree(key: Key, before: list[Any], after: list[Any] | None) -> bool:
    """A short list of labelled places is filled from its end, so it is told as a whole."""
    return len(before) == len(after or ()) >= len(key.term.entries)


def _table_changes(
    path: KeyPath, total: str, before: pd.DataFrame | None, after: pd.DataFrame | None
) -> list[StudyChange]:
    if before is None and after is None:
        return []
    if before is not None and after is not None and before.index.equals(after.index):
        cells = []
        for column in dict.fromkeys([*before, *after]):
            pairs = zip(before.index, _cells(before, column), _cells(after, column), strict=True)
            cells += [StudyChange((*path, row, column), a, b) for row, a, b in pairs if a != b]
        if len(cells) <= MOST_CELLS_TOLD:
            return cells
    return [StudyChange(path, _summary(before, total), _summary(after, total))]


def _cells(frame: pd.DataFrame, column: str) -> list[Any]:
    cells = frame[column].tolist() if column in frame else [""] * len(frame)
    return [None if cell == "" or cell != cell else cell for cell in cells]


def _summary(frame: pd.DataFrame | None, total: str) -> dict[str, Any] | None:
    if frame is None:
        return None
    amount = math.fsum(frame[total].dropna()) if total in frame else None
    return {"files": list(parts_of(frame)), "rows": len(frame), "total": amount}


def _describe_table(change: StudyChange, model: str) -> str:
    (_tables, kind, *cell), before, after = change
    table = _(guide_for(model).tables.get(kind, SCENARIOS).label)
    if cell:
        column = KINDS[kind].column(cell[1])
        key = Key(Term("", "", "percent" if column.unit == "rate" else ""), "number")
        place = wording.SEPARATOR.join([table, place_shown(cell[0]), _(column.label)])
        return _moved(place, wording.shown(key, before), wording.shown(key, after))
    if before == after:
        return _("{place}: many values changed in {what}.").format(place=table, what=_told(after))
    return _moved(table, _told(before), _told(after))


def _told(summary: Mapping[str, Any] | None) -> str:
    if summary is None:
        return _("none")
    count, total = summary["rows"], summary["total"]
    message = (
        ngettext("{files} ({rows} row)", "{files} ({rows} rows)", count)
        if total is None
        else ngettext(
            "{files} ({rows} row, total {total})", "{files} ({rows} rows, total {total})", count
        )
    )
    files, rows = formatting.listing(summary["files"]), formatting.number(count)
    return message.format(files=files, rows=rows, total=formatting.number(total or 0))


def _moved(place: str, before: str, after: str) -> str:
    return _("{place}: from {before} to {after}.").format(place=place, before=before, after=after)

"""What a form does to a draft."""

import re
import unicodedata
from typing import Any

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.study.drafts.class_kinds import likely_kind
from alm_engine.study.drafts.document import blank
from alm_engine.study.drafts.draft import Draft
from alm_engine.study.drafts.guide import guide_for
from alm_engine.study.keys import Key, KeyPath


def key_at(draft: Draft, path: KeyPath) -> Key:
    """Return the key at this path, or raise InputError if there is none."""
    if not path or (key := draft.keys.at(path)) is None:
        raise InputError(_("There is no setting '{key}'.").format(key=".".join(path)))
    return key


def is_matrix(key: Key | None) -> bool:
    """Whether the key is a list of lists with labelled rows, such as correlations."""
    return bool(key and key.term.entries and key.item and key.item.shape == "list")


def entries_of(key: Key, given: list[Any] | None) -> list[Any]:
    """Return a list with labelled places, padded at its start with zeros to fill them all."""
    return [0.0] * (len(key.term.entries) - len(given or ())) + list(given or ())


def with_setting(draft: Draft, path: KeyPath, value: Any) -> Draft:
    """Set one value and whatever follows from it, such as a matrix's mirror entry."""
    key, holder = key_at(draft, path), draft.keys.at(path[:-1])
    if len(path) > 1 and draft.value(*path[:-1]) is None:
        raise InputError(_("This entry has been removed. Reload the page."))
    if path == ("currency",) and value:
        value = value.upper()
    if value == draft.value(*path):
        return draft
    if path[0] == "classes" and path[2:] == ("kind",):
        settings = guide_for(draft.model).new_class(value, draft.value(*path[:2]))
        return draft.with_value(path[:2], settings)
    if is_matrix(draft.keys.at(path[:-2])):
        draft = draft.with_value((*path[:-2], path[-1], path[-2]), value)
    elif holder and holder.term.entries:
        draft = draft.with_value(path[:-1], entries_of(holder, draft.value(*path[:-1])))
    return draft.with_value(path, "" if value is None and key.default == "" else value)


def with_section(draft: Draft, path: KeyPath, present: bool) -> Draft:
    """An optional section switched on or off."""
    return draft.with_value(path, blank(key_at(draft, path)) if present else None)


def with_item(draft: Draft, path: KeyPath, name: str = "") -> Draft:
    """One more entry in a list, or in a mapping under `name`."""
    key, held = key_at(draft, path), draft.value(*path)
    assert key.item is not None
    if key.shape == "list":
        return draft.with_value(path, [*held, blank(key.item)])
    if path == ("classes",):
        return _with_class(draft, name.strip())
    if not name.strip().isdecimal() or str(int(name)) in held:
        raise InputError(_("First type a whole number that is not in the list yet."))
    extended = {**held, str(int(name)): blank(key.item)}
    return draft.with_value(path, dict(sorted(extended.items(), key=lambda item: int(item[0]))))


def without_item(draft: Draft, path: KeyPath) -> Draft:
    """Remove an entry. A class or an indicator also leaves the sections that name it."""
    if path[:-1] == ("classes",):
        name, lines = path[-1], draft.tables.frames.get("assets")
        if lines is not None and (lines["class"] == name).any():
            raise InputError(_("This class still has asset lines. Move or delete them first."))
        draft = draft.without(("grid", "axes", name)).without(("optimiser", "bounds", name))
        if draft.value("grid", "balancing_class") == name:
            draft = draft.with_value(("grid", "balancing_class"), None)
    if path[:-1] == ("indicators",):
        draft = draft.without(("scores", path[-1])).without(("accept", "require", path[-1]))
    return draft.without(path)


def _with_class(draft: Draft, label: str) -> Draft:
    letters = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode().lower()
    name = re.sub("[^a-z0-9]+", "_", letters).strip("_")[:50]
    name = f"class_{name}" if name[:1].isdigit() else name
    if not name or name in draft.value("classes"):
        raise InputError(_("First type a name that no other class has."))
    guide = guide_for(draft.model)
    kind = guide.nearest_kind(likely_kind(name))
    return draft.with_value(("classes", name), guide.new_class(kind, {"label": label}))


def with_gap_closed(draft: Draft, way: str) -> Draft:
    """Apply the balance sheet's remedy of this kind, or raise InputError if it has none."""
    guide = guide_for(draft.model)
    balance = guide.book_balance(draft)
    for remedy in balance.remedies if balance else ():
        if remedy.kind == way:
            return guide.with_gap_closed(draft, remedy)
    raise InputError(_("The balance sheet has changed, and this no longer closes its gap."))

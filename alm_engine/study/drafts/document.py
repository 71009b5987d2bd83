"""Reading and rewriting settings as plain JSON values, by path. Nothing is changed in place."""

from collections.abc import Sequence
from typing import Any

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.study.keys import Key


def value_at(node: Any, path: Sequence[str]) -> Any:
    """Return the value at this path, or None if there is none."""
    for part in path:
        if isinstance(node, list):
            node = node[int(part)] if part.isdecimal() and int(part) < len(node) else None
        else:
            node = node.get(part) if isinstance(node, dict) else None
    return node


def with_value(node: Any, path: Sequence[str], value: Any) -> Any:
    """Return a copy with the value set at this path, creating any missing section."""
    if not path:
        return value
    head, *rest = path
    inner = with_value(value_at(node, [head]), rest, value)
    if not isinstance(node, list):
        return {**(node or {}), head: inner}
    if not head.isdecimal() or int(head) >= len(node):
        raise InputError(_("This entry has been removed. Reload the page."))
    return [*node[: int(head)], inner, *node[int(head) + 1 :]]


def without(node: Any, path: Sequence[str]) -> Any:
    """Return a copy without the key or the list entry at this path."""
    *parents, last = path
    holder = value_at(node, parents)
    if isinstance(holder, list):
        return with_value(node, parents, [v for k, v in enumerate(holder) if str(k) != last])
    if isinstance(holder, dict):
        return with_value(node, parents, {k: v for k, v in holder.items() if k != last})
    return node


def blank(key: Key) -> Any:
    """A value to start from: the defaults, and None for whatever has none."""
    if key.default is not None:
        return key.default
    if key.shape == "section":
        children = key.children.items()
        return {name: each.default if each.optional else blank(each) for name, each in children}
    if key.shape == "list" and key.item and key.item.shape == "list":
        size = range(len(key.term.entries))
        return [[float(row == column) for column in size] for row in size]
    return {} if key.shape == "mapping" else [] if key.shape == "list" else None

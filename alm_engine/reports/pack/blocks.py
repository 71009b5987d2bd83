"""The kinds of block that `pack.typ` can set, as plain data."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

Block: TypeAlias = dict[str, Any]


def page(part: str, finding: str, *blocks: Block | None) -> Block:
    """Return a page headed by its finding, without the empty blocks."""
    return {"part": part, "finding": finding, "blocks": [each for each in blocks if each]}


def words(kind: str, *sentences: str) -> Block | None:
    """Return a block of text. `kind` is lead, heading, note, callout or warning."""
    text = " ".join(filter(None, sentences))
    return {"kind": kind, "text": text} if text else None


def bullets(title: str, items: Iterable[str]) -> Block | None:
    """Return a titled list, or None if it has no item."""
    kept = [each for each in items if each]
    return {"kind": "bullets", "title": title, "items": kept} if kept else None


def cell(text: str, note: str = "", tone: str = "") -> Block:
    """Return a cell. `note` goes under the text; `tone` is strong, better, worse or same."""
    return {"text": text, "note": note, "tone": tone}


def table(
    title: str, header: Sequence[str], rows: Iterable[Sequence[str | Block]], figures: bool = True
) -> Block | None:
    """Return a table. With `figures`, the columns after the first are aligned right."""
    body = [[cell(each) if isinstance(each, str) else each for each in row] for row in rows]
    block = {"kind": "table", "title": title, "header": header, "rows": body, "figures": figures}
    return block if body else None

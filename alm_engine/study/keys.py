"""The keys of a study as a tree, read from the settings' own types, with their terms.

Forms and the history are built from it, so a new key needs a term and nothing else.
"""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeAlias, Union, get_args, get_origin

from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from alm_engine.common.class_labels import spelt_out
from alm_engine.common.schema import Section
from alm_engine.fund.kinds import kind_named
from alm_engine.fund.terms import Term
from alm_engine.study.settings import StudySettings, TableFile
from alm_engine.study.terms import TERMS

KeyPath: TypeAlias = tuple[str, ...]
Shape: TypeAlias = Literal[
    "section", "mapping", "list", "number", "integer", "flag", "choice", "text", "date", "other"
]

_PLAIN: dict[Any, Shape] = {
    float: "number",
    int: "integer",
    bool: "flag",
    str: "text",
    datetime.date: "date",
}
_BOUNDS = ("gt", "ge", "lt", "le", "multiple_of", "min_length", "max_length")
_NOT_SETTINGS: dict[type, set[str]] = {
    StudySettings: {"format_version", "model", "tables"},
    TableFile: set(TableFile.model_fields),
}
_TOLD_AS_ONE = "StudySettings.optimiser"


@dataclass(frozen=True)
class Key:
    """A setting or a section: its words, its type, its default and the keys inside it."""

    term: Term
    shape: Shape
    named: bool = True  # False for a key that has no term, and goes by its name in the file
    optional: bool = False  # whether it may hold nothing
    default: Any = None  # as JSON; None too for a key that is required
    bounds: Mapping[str, float] = field(default_factory=dict)  # by pydantic's name for each
    choices: tuple[Any, ...] = ()
    children: Mapping[str, "Key"] = field(default_factory=dict)  # of a section
    item: "Key | None" = None  # what a mapping or a list holds

    def at(self, path: Sequence[str]) -> "Key | None":
        """Return the key at this path below this one, or None."""
        if not path:
            return self
        inner = self.children.get(path[0], self.item)
        return inner.at(path[1:]) if inner else None

    def walk(self, path: KeyPath = ()) -> Iterator[tuple[KeyPath, "Key"]]:
        """Yield this key and all below it, with their paths; `*` stands for any entry."""
        yield path, self
        for name, child in self.children.items():
            yield from child.walk((*path, name))
        if self.item:
            yield from self.item.walk((*path, "*"))


def settings_class(model: str) -> type[StudySettings]:
    """Return the pydantic model of the study file for this kind of fund."""
    return kind_named(model).settings


@cache
def keys_of(model: str) -> Key:
    """The root of the tree. How files are named and read is not part of it."""
    return _key(settings_class(model), Term("", ""), {**TERMS, **kind_named(model).terms})


def _key(kind: Any, term: Term, terms: Mapping[str, Term], rules: Sequence[Any] = ()) -> Key:
    origin, parts = get_origin(kind), get_args(kind)
    if origin is Annotated:
        return _key(parts[0], term, terms, [*parts[1:], *rules])
    if origin in (Union, UnionType):
        kinds = [part for part in parts if part is not NoneType]
        key = _key(kinds[0], term, terms, rules) if len(kinds) == 1 else Key(term, "other")
        return replace(key, optional=NoneType in parts)
    bounds = dict(_bounds(rules))
    if origin is Literal:
        return Key(term, "choice", choices=parts)
    if origin is dict:
        return Key(term, "mapping", bounds=bounds, item=_key(parts[1], term, terms))
    if origin is tuple:
        return Key(term, "list", bounds=bounds, item=_key(parts[0], term, terms))
    if isinstance(kind, type) and issubclass(kind, Section):
        return Key(term, "section", children=dict(_children(kind, terms)))
    if term.choices:
        return Key(term, "choice", choices=tuple(term.choices))
    return Key(term, _PLAIN.get(kind, "other"), bounds=bounds)


def _children(section: type[Section], terms: Mapping[str, Term]) -> Iterator[tuple[str, Key]]:
    for name, info in section.model_fields.items():
        if any(name in _NOT_SETTINGS.get(owner, ()) for owner in section.__mro__):
            continue
        entries = (f"{owner.__name__}.{name}" for owner in section.__mro__)
        entry = next((entry for entry in entries if entry in terms), None)
        term = terms[entry] if entry else Term(spelt_out(name), "")
        kind = object if entry == _TOLD_AS_ONE else info.annotation
        default = None if info.is_required() else info.get_default(call_default_factory=True)
        key = _key(kind, term, terms, info.metadata)
        yield name, replace(key, named=bool(entry), default=to_jsonable_python(default))


def _bounds(rules: Sequence[Any]) -> Iterator[tuple[str, float]]:
    for rule in rules:
        if isinstance(rule, FieldInfo):
            yield from _bounds(rule.metadata)
        else:
            given = ((name, getattr(rule, name, None)) for name in _BOUNDS)
            yield from ((name, bound) for name, bound in given if bound is not None)

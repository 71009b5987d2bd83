"""Drafts that an earlier release began, and the defaults that have changed since."""

from dataclasses import replace
from typing import Any

from alm_engine.study.drafts.draft import Draft
from alm_engine.study.drafts.guide import guide_for
from alm_engine.study.keys import Key, KeyPath, settings_class
from alm_engine.study.migration import upgraded


def in_todays_format(draft: Draft) -> Draft:
    """Return a stored draft as the study that it was begun from now opens, faults and all."""
    if draft.value("format_version") != 1:
        return draft
    settings = settings_class(draft.model)
    document = upgraded(settings.format_1_corrected(draft.document), settings)
    return replace(draft, document=_completed(draft.keys, document))


def newer_defaults(draft: Draft) -> dict[KeyPath, Any]:
    """Return today's default for each setting in use that still has the value of format 1."""
    idle, offers = set(guide_for(draft.model).idle(draft)), {}
    for dotted, earlier in settings_class(draft.model).format_1_defaults(draft.document).items():
        path = tuple(dotted.split("."))
        in_use = not any(path[:length] in idle for length in range(len(path)))
        if in_use and draft.value(*path) == earlier and (key := draft.keys.at(path)):
            offers[path] = key.default
    return offers


def with_newer_default(draft: Draft, path: KeyPath) -> Draft:
    """Return the draft with one of `newer_defaults` taken up."""
    offers = newer_defaults(draft)
    return draft.with_value(path, offers[path]) if path in offers else draft


def _completed(key: Key, value: Any) -> Any:
    """A draft spells out every key, so those added since take their defaults."""
    if not isinstance(value, dict):
        return value
    added = {name: each.default for name, each in key.children.items() if name not in value}
    inner = {name: key.children.get(name, key.item) for name in value}
    return {
        k: _completed(each, value[k]) if each else value[k] for k, each in inner.items()
    } | added

"""From format 1 of the study file to format 2. A study keeps its assumptions and its hash."""

from collections.abc import Iterator, Mapping
from typing import Any

from alm_engine.study.settings import FORMAT_VERSION, StudySettings

Document = dict[str, Any]


def upgraded(document: Document, settings: type[StudySettings]) -> Document:
    """Return a format-1 document in today's format, with the defaults it relied on written in."""
    for path, value in _earlier_defaults(document, settings):
        document = _with_default(document, path, value)
    return {**document, "format_version": FORMAT_VERSION}


def hashed_form(settings: StudySettings, left_out: set[str]) -> Document:
    """Return the settings that differ from the defaults of format 1, as JSON values.

    A key added or a default changed by a later release then leaves a study's hash as it is.
    """
    whole = settings.model_dump(mode="json", exclude=left_out)
    stated = settings.model_dump(mode="json", exclude=left_out, exclude_defaults=True)
    for path, value in _earlier_defaults(whole, type(settings)):
        stated = _restated(stated, whole, path, value)
    return {**stated, "format_version": 1}


def _earlier_defaults(
    document: Document, settings: type[StudySettings]
) -> Iterator[tuple[list[str], Any]]:
    for dotted, value in settings.format_1_defaults(document).items():
        yield dotted.split("."), value


def _with_default(node: Any, path: list[str], value: Any) -> Any:
    """Set the value unless one is given. Anything but a section is left for validation."""
    if not isinstance(node, Mapping):
        return node
    head, *rest = path
    if not rest:
        return {**node, head: node.get(head, value)}
    return {**node, head: _with_default(node.get(head, {}), rest, value)}


def _restated(stated: Document, whole: Document, path: list[str], default: Any) -> Document:
    head, *rest = path
    inner = _restated(stated.get(head, {}), whole[head], rest, default) if rest else whole[head]
    is_default = not inner if rest else inner == default
    stated = {**stated, head: inner}
    return {key: stated[key] for key in whole if key in stated and not (key == head and is_default)}

"""What changed from one study to another."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from alm_engine.study.study import Study


class Change(NamedTuple):
    """Plain data, so that it can be stored and then told in any language."""

    path: tuple[str, ...]
    before: Any
    after: Any


def differences(before: Study, after: Study) -> list[Change]:
    return list(_walk((), *(study.settings.model_dump(mode="json") for study in (before, after))))


def describe(change: Change, model: str) -> str:
    return f"{'.'.join(change.path)}: {change.before} → {change.after}"


def _walk(path: tuple[str, ...], before: Any, after: Any) -> Iterator[Change]:
    if isinstance(before, Mapping) and isinstance(after, Mapping):
        for key in {**before, **after}:
            yield from _walk((*path, key), before.get(key), after.get(key))
    elif before != after:
        yield Change(path, before, after)

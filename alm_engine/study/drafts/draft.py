"""A study being edited, which may be incomplete or wrong for a while."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import pandas as pd

from alm_engine.study.drafts.document import value_at, with_value, without
from alm_engine.study.keys import Key, keys_of
from alm_engine.study.parsing import parse_settings
from alm_engine.study.study import Study
from alm_engine.study.tables import Tables

_NO_GRID = {"axes": {name: {"min": 0, "max": 0} for name in ("a", "b")}}


@dataclass(frozen=True, eq=False)
class Draft:
    """Unchecked settings as JSON values, with their tables. Every edit returns a new draft."""

    document: dict[str, Any]  # the settings as JSON values, unchecked
    tables: Tables
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, study: Study) -> Self:
        """Return a draft of this study, with every key spelt out."""
        return cls(study.settings.model_dump(mode="json"), study.tables, study.notes)

    @property
    def model(self) -> str:
        """The name of its kind of fund."""
        return self.document["model"]

    @property
    def keys(self) -> Key:
        """The tree of the keys that its kind of fund has."""
        return keys_of(self.model)

    def value(self, *path: str) -> Any:
        """Return the setting at this path, or None if there is none."""
        return value_at(self.document, path)

    def with_value(self, path: Sequence[str], value: Any) -> Self:
        """Return a copy with this setting changed, unchecked."""
        return replace(self, document=with_value(self.document, path, value))

    def without(self, path: Sequence[str]) -> Self:
        """Return a copy without this key or list entry."""
        return replace(self, document=without(self.document, path))

    def with_table(self, kind: str, frame: pd.DataFrame | None) -> Self:
        """Return a copy with this table replaced, or removed if `frame` is None."""
        frames = {**self.tables.frames, kind: frame}
        kept = {name: each for name, each in frames.items() if each is not None}
        return replace(self, tables=Tables(kept))

    def with_note(self, note: str) -> Self:
        """Return a copy with one more note on what was assumed."""
        return replace(self, notes=(*self.notes, note))

    @cached_property
    def study(self) -> Study:
        """The draft as a study, its tables unchecked. Wrong settings raise InputError."""
        return Study(parse_settings(self.document, ""), self.tables, self.notes)

    @cached_property
    def unscored(self) -> Study:
        """The study whatever the state of its grid and scores, which its fund does not read."""
        document = {**self.document, "grid": _NO_GRID, "scores": {}}
        return replace(self, document=document).study

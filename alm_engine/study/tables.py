"""A study's tables, and the hashes that name content."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd


def digest_of(content: Any) -> str:
    """Return 32 hexadecimal digits of the SHA-256 of these JSON values."""
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:32]


@dataclass(frozen=True, eq=False)
class Tables:
    """Clean frames by kind. Each row is labelled with its place in the user's files."""

    frames: Mapping[str, pd.DataFrame]

    @cached_property
    def digest(self) -> str:
        """A hash that ignores the order of kinds and columns, and any blank column."""
        return digest_of({kind: _filled_columns(self.frames[kind]) for kind in sorted(self.frames)})


def _filled_columns(frame: pd.DataFrame) -> dict[str, list[Any]]:
    cells = frame.astype(object).where(frame.notna(), "")
    return {name: cells[name].tolist() for name in sorted(cells) if cells[name].ne("").any()}

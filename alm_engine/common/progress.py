"""How a long computation says how far it has got."""

from collections.abc import Callable
from typing import TypeAlias

Report: TypeAlias = Callable[[float], None]
"""Told the share done, from 0 to 1. It may raise, to stop the work."""


def unwatched(_share: float) -> None:
    """Ignore progress."""


def part(report: Report, index: int, count: int) -> Report:
    """Return the `Report` of the piece at `index` among `count` equal pieces of the work."""
    return lambda share: report((index + share) / count)

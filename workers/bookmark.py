"""Where a shared search stands, kept outside the cache so that a restart finds it."""

import logging
from pathlib import Path
from typing import Literal, Self

from alm_engine.optimiser import SteeringLog
from alm_engine.schema import Section
from alm_engine.study import Shock

logger = logging.getLogger(__name__)


class Finishing(Section):
    samples: int
    target: int | None


class Bookmark(Section):
    """The log is enough: its moves are read back from the cache, or else computed again."""

    format_version: Literal[1] = 1
    log: SteeringLog
    shocks: dict[str, Shock]  # those that the log uses
    running: bool
    finishing: Finishing | None

    @classmethod
    def read(cls, file: Path) -> Self | None:
        try:
            return cls.model_validate_json(file.read_bytes())
        except (OSError, ValueError):
            return None

    def write(self, file: Path) -> None:
        """A full disk must not stop a meeting, so a fault here is only logged."""
        draft = file.with_suffix(".part")
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(self.model_dump_json().encode())
            draft.replace(file)
        except OSError:
            logger.info("cannot write %s", file, exc_info=True)

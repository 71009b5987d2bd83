"""Where a shared search stands, kept outside the cache so that a restart finds it."""

import logging
from pathlib import Path
from typing import Literal, Self

from alm_engine.common.i18n import _
from alm_engine.common.schema import Section
from alm_engine.common.storage import DamageError, sealed_json, unsealed_json, write_whole
from alm_engine.errors import InputError
from alm_engine.optimiser import SteeringLog
from alm_engine.study import Shock

logger = logging.getLogger(__name__)


class Finishing(Section):
    """The arguments of `SearchJob.finish`, kept so that a restart can repeat it."""

    samples: int
    target: int | None
    rounded: bool = True


class Bookmark(Section):
    """A search's log and state. Its moves are read back from the cache, or computed again."""

    format_version: Literal[1, 2] = 2  # 2 has a seal
    log: SteeringLog
    shocks: dict[str, Shock]  # those that the log uses
    running: bool
    finishing: Finishing | None

    @classmethod
    def read(cls, file: Path) -> Self | None:
        """Return the bookmark in this file, or None if absent. Raise InputError if damaged."""
        if not file.is_file():
            return None
        try:
            return cls.model_validate_json(unsealed_json(file.read_bytes()))
        except (OSError, ValueError, DamageError):
            message = _(
                "{file} is damaged or cannot be read, so the last search cannot be reopened. "
                "Start the optimiser again, or restore a backup."
            )
            raise InputError(message.format(file=file)) from None

    def write(self, file: Path) -> None:
        """Save the bookmark. A fault is only logged: a full disk must not stop a meeting."""
        try:
            write_whole({file: sealed_json(self.model_dump_json().encode())})
        except InputError as error:
            logger.warning("%s", error)

"""Limits that were adopted: a register that can only grow."""

import datetime
import json
import sqlite3
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from alm_engine.common import formatting
from alm_engine.common.class_labels import shown_again
from alm_engine.common.i18n import _
from alm_engine.common.sentences import restored, stored
from alm_engine.errors import InputError
from alm_engine.records.database import Database, now
from alm_engine.records.entries import NotFound, SavedStudy
from alm_engine.records.formats import DECISIONS_FILE
from alm_engine.records.rows import SEAL, insert
from alm_engine.scoring import ClassLimit, Limits

LONGEST_NAME, LONGEST_REASON = 200, 4000  # characters


@dataclass(frozen=True)
class Motion:
    """What is adopted, and what it takes besides the study to compute it again."""

    limits: Limits
    figures: Mapping[str, float]  # the target's indicators, by name
    build: str  # names the code that computed them
    search: Mapping[str, Any] | None = None  # of a front: see `workers.adopting.search_record`


@dataclass(frozen=True)
class Adoption:
    """A decision on record: who adopted which limits, when, and for which version of a study."""

    study_id: str
    number: int  # from 1, within its study
    study_name: str
    version: int  # of the study
    digest: str
    seed: int
    decided_by: str
    reason: str
    author: str  # the account that recorded it
    adopted_at: datetime.datetime  # in UTC
    motion: Motion

    @property
    def limits(self) -> Limits:
        """The limits that were adopted."""
        return self.motion.limits

    @classmethod
    def from_row(cls, row: sqlite3.Row) -> Self:
        """Read a row of the table `adoptions`, in the current language."""
        fields = dict(row)
        del fields[SEAL]
        limits, figures, search = (
            json.loads(fields.pop(k)) for k in ("limits", "figures", "search")
        )
        fields["motion"] = Motion(_restored_limits(limits), figures, fields.pop("build"), search)
        fields["adopted_at"] = datetime.datetime.fromisoformat(row["adopted_at"])
        return cls(**fields)


class Adoptions:
    """The register of decisions, in its own file so that no change to studies can touch it."""

    def __init__(self, folder: Path) -> None:
        self._database = Database(folder, DECISIONS_FILE)

    def history(self, study_id: str) -> list[Adoption]:
        """Return a study's decisions, starting with the latest, which is in force."""
        query = "SELECT * FROM adoptions WHERE study_id = ? ORDER BY number DESC"
        with self._database.reading() as connection:
            return [Adoption.from_row(row) for row in connection.execute(query, [study_id])]

    def in_force(self, study_id: str) -> Adoption | None:
        """Return a study's latest decision, if it has one."""
        return next(iter(self.history(study_id)), None)

    def get(self, study_id: str, number: int) -> Adoption:
        """Return one decision of a study, or raise NotFound."""
        for each in self.history(study_id):
            if each.number == number:
                return each
        raise NotFound(_("This study has no decision {number}.").format(number=number))

    def check(self, study_id: str, decided_by: str, reason: str, after: int) -> None:
        """Raise InputError if this decision cannot be added. `after` is the last one seen, or 0."""
        faults = []
        if not decided_by.strip():
            faults.append(_("Say who decided."))
        if not reason.strip():
            faults.append(_("Say why these limits are adopted."))
        if len(decided_by) > LONGEST_NAME or len(reason) > LONGEST_REASON:
            message = _("A name has at most {name} characters, and a reason {reason}.")
            faults.append(
                message.format(name=LONGEST_NAME, reason=formatting.number(LONGEST_REASON))
            )
        if (latest := len(self.history(study_id))) != after:
            message = _("Decision {number} was adopted meanwhile. Look at it before adopting.")
            faults.append(message.format(number=latest))
        if faults:
            raise InputError(faults)

    def add(
        self,
        saved: SavedStudy,
        motion: Motion,
        *,
        decided_by: str,
        reason: str,
        author: str,
        after: int,
    ) -> Adoption:
        """Record a study's next decision, unless `check` refuses it."""
        row = [
            *(saved.id, after + 1, saved.name, saved.version, saved.study.digest),
            *(saved.study.settings.seed, decided_by.strip(), reason.strip(), author, now()),
            motion.build,
            *map(json.dumps, (_stored_limits(motion.limits), motion.figures, motion.search)),
        ]
        with self._database.writing() as connection:
            self.check(saved.id, decided_by, reason, after)
            insert(connection, "adoptions", row)
        return self.get(saved.id, after + 1)


def _stored_limits(limits: Limits) -> dict[str, Any]:
    classes = {
        name: vars(each) | {"label": stored(each.label)} for name, each in limits.classes.items()
    }
    return {"classes": classes, "basis": stored(limits.basis), "notes": stored(limits.notes)}


def _restored_limits(data: dict[str, Any]) -> Limits:
    """Format 1 stored words: its basis and notes stay in the language of the decision."""
    label = shown_again if isinstance(data["basis"], str) else str
    classes = {
        name: ClassLimit(**each | {"label": label(restored(each["label"]))})
        for name, each in data["classes"].items()
    }
    return Limits(classes, restored(data["basis"]), tuple(restored(data["notes"])))

"""What the records hand back, and how they refuse."""

import datetime
import json
import sqlite3
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from alm_engine.common.i18n import N_, _
from alm_engine.common.sentences import restored
from alm_engine.errors import InputError
from alm_engine.fund.units import IndicatorUnit
from alm_engine.study import Study
from alm_engine.study.differences import StudyChange, describe

ORIGINS = {
    "created": N_("Created."),
    "imported": N_("Imported from {file}."),
    "duplicated": N_("Copied from version {version} of “{name}”."),
    "restored": N_("Went back to version {version}."),
}


@dataclass(frozen=True)
class Version:
    """One save of a study, without its content."""

    id: str  # of the study
    version: int  # from 1
    name: str
    model: str
    valuation_date: datetime.date
    digest: str  # the study's, when it was saved
    author: str
    saved_at: datetime.datetime  # in UTC
    comment: str
    origin: dict[str, str | int]  # `how`, a key of ORIGINS, and that sentence's fields
    changes: tuple[StudyChange, ...]  # from the version before

    @classmethod
    def from_row(cls, row: sqlite3.Row) -> Self:
        """Read a row of the table `versions`, in the current language."""
        plain = ("id", "version", "name", "model", "digest", "author")
        origin = json.loads(row["origin"])
        return cls(
            **{key: row[key] for key in plain},
            valuation_date=datetime.date.fromisoformat(row["valuation_date"]),
            saved_at=datetime.datetime.fromisoformat(row["saved_at"]),
            comment=restored(origin.pop("comment", row["comment"])),
            origin=origin,
            changes=tuple(
                StudyChange(tuple(path), *ends) for path, *ends in json.loads(row["changes"])
            ),
        )

    def story(
        self, names: Mapping[str, str], units: Mapping[str, IndicatorUnit] | None = None
    ) -> list[str]:
        """What this save did, in plain sentences. `names` labels classes and indicators."""
        origin = [_(ORIGINS[str(self.origin["how"])]).format(**self.origin)] if self.origin else []
        return origin + [describe(change, self.model, names, units) for change in self.changes]


@dataclass(frozen=True)
class SavedStudy(Version):
    """A version with its content."""

    study: Study


class NotFound(InputError):  # noqa: N818
    """No such study, version or draft."""


class Conflict(InputError):  # noqa: N818
    """Someone else saved first; `latest` is their version. Nothing was written."""

    def __init__(self, latest: Version) -> None:
        self.latest = latest
        message = (
            _("{author} saved version {version} of this study meanwhile. Yours was not saved.")
            if latest.author
            else _("Version {version} of this study was saved meanwhile. Yours was not saved.")
        )
        super().__init__(message.format(author=latest.author, version=latest.version))

"""A study: its settings and its tables, whole and detached from any disk."""

import json
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Protocol, Self, runtime_checkable

import pandas as pd

from alm_engine.common.i18n import _
from alm_engine.common.sentences import restored_notes, stored
from alm_engine.fund import Cautious, Fund
from alm_engine.fund.kinds import FundKind, kind_named
from alm_engine.scenarios import Curve
from alm_engine.scoring.points import bounds_in_points, scales_in_points
from alm_engine.study.inputs import FundInputs, fund_of
from alm_engine.study.migration import hashed_form
from alm_engine.study.parsing import parse_settings
from alm_engine.study.settings import StudySettings, TableFile
from alm_engine.study.tables import Tables, digest_of


@dataclass(frozen=True, eq=False)
class Study:
    """Validated settings and clean tables, with notes on what was assumed in reading them."""

    settings: StudySettings
    tables: Tables
    notes: tuple[str, ...] = ()  # what was assumed in reading the files
    first_batch: int = 0  # of scenarios; above 0 only in the windows that a shortcut cuts

    @cached_property
    def digest(self) -> str:
        """A hash of the study's content, however its files are called or formatted."""
        return self._digest_without(set())

    @cached_property
    def fund_digest(self) -> str:
        """A hash of all that an indicator depends on, besides its allocation and shock."""
        return self._digest_without(self.settings.CHOICES)

    @property
    def kind(self) -> FundKind:
        """Its kind of fund."""
        return kind_named(self.settings.model)

    @cached_property
    def inputs(self) -> FundInputs:
        """The part of it that its fund is built from."""
        return FundInputs.of(self.fund_digest, self.settings, self.tables, self.first_batch)

    @property
    def curve(self) -> Curve:
        """Its risk-free curve."""
        return self.inputs.curve

    @cached_property
    def fund(self) -> Fund:
        """The study's fund. Building it checks the tables against the settings."""
        return fund_of(self.inputs)

    def cautions(self) -> list[str]:
        """Warnings on inputs that are allowed, but bias the results."""
        fund = self.fund
        settings = self.settings
        kept = _(
            "{file} is read as written, as the first release read it, though it would now be "
            "understood otherwise or raise a question. Drop it again on the Study page, or remove "
            "'as_written' in a study file of format 2."
        )
        entries = (entry for files in settings.files().values() for entry in files)
        return [
            *(kept.format(file=entry.file) for entry in entries if entry.as_written),
            *scales_in_points(settings.scores),
            *bounds_in_points(settings.accept),
            *settings.cautions(),
            *(fund.cautions() if isinstance(fund, Cautious) else ()),
        ]

    def changed(self, **sections: Any) -> Self:
        """The same tables under other settings, such as `scores=…` or `seed=…`."""
        return replace(self, settings=self.settings.changed(**sections))

    def to_json(self) -> str:
        """Return the whole study, tables included, as it is stored and sent to workers."""
        tables = {kind: frame.to_dict("split") for kind, frame in self.tables.frames.items()}
        settings = self.settings.model_dump(mode="json")
        part = {"first_batch": self.first_batch} if self.first_batch else {}
        notes = stored(self.notes)
        return json.dumps({"settings": settings, "tables": tables, "notes": notes, **part})

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """Read what `to_json` wrote, upgrading settings of an earlier format."""
        content = json.loads(text)
        frames = {kind: pd.DataFrame(**table) for kind, table in content["tables"].items()}
        settings = parse_settings(content["settings"], "study")
        notes = restored_notes(content["notes"])
        return cls(settings, Tables(frames), notes, content.get("first_batch", 0))

    def _digest_without(self, sections: set[str]) -> str:
        settings = hashed_form(self.settings, {"tables", "curve", *sections})
        curve = self.settings.curve.model_dump(
            exclude=set(TableFile.model_fields), exclude_defaults=True
        )
        part = [self.first_batch] if self.first_batch else []
        return digest_of([settings, curve, self.tables.digest, *part])


@runtime_checkable
class Repriceable(Protocol):
    """A fund whose tables hold prices that depend on its curve."""

    def repriced(self, study: Study) -> Study:
        """Return `study`, which differs by its curve alone, with this fund's bonds priced on it."""

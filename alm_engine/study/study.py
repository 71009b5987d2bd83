"""A study: its settings and its tables, whole and detached from any disk."""

import hashlib
import json
import threading
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pkgutil import resolve_name
from typing import Any, Protocol, Self, runtime_checkable

import pandas as pd
from cachetools import LRUCache, cached

from alm_engine.errors import InputError
from alm_engine.fund import Cautious, Fund
from alm_engine.scenarios import Curve, interpolated, smith_wilson
from alm_engine.scenarios.own.paths import OwnSet, check_uses
from alm_engine.scenarios.streams import Stream
from alm_engine.study.migration import hashed_form
from alm_engine.study.models import MODELS, parse_settings
from alm_engine.study.settings import StudySettings, TableFile

COMPLETE_CURVE_YEARS = 60  # where Smith-Wilson converges for the euro


def digest_of(content: Any) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:32]


@dataclass(frozen=True, eq=False)
class Tables:
    """Clean frames by kind. Each row is labelled with its place in the user's files."""

    frames: Mapping[str, pd.DataFrame]

    @cached_property
    def digest(self) -> str:
        """The same in any order of kinds and columns, and with or without blank columns."""
        return digest_of({kind: _filled_columns(self.frames[kind]) for kind in sorted(self.frames)})


def _filled_columns(frame: pd.DataFrame) -> dict[str, list[Any]]:
    cells = frame.astype(object).where(frame.notna(), "")
    return {name: cells[name].tolist() for name in sorted(cells) if cells[name].ne("").any()}


@dataclass(frozen=True, eq=False)
class Study:
    settings: StudySettings
    tables: Tables
    notes: tuple[str, ...] = ()  # what was assumed in reading the files
    first_batch: int = 0  # of scenarios; above 0 only in the windows that a shortcut cuts

    @cached_property
    def digest(self) -> str:
        """Names the study's content, however its files are called or formatted."""
        return self._digest_without(set())

    @cached_property
    def fund_digest(self) -> str:
        """Names all that an indicator depends on, besides its allocation and its shock."""
        return self._digest_without(self.settings.CHOICES)

    @property
    def stream(self) -> Stream:
        return Stream(self.settings.seed, self.settings.draws, self.first_batch)

    @cached_property
    def curve(self) -> Curve:
        table, settings = self.tables.frames["curve"], self.settings.curve
        maturities, rates = table["maturity"].to_numpy(), table["rate"].to_numpy()
        try:
            if settings.instrument == "zero" and maturities.max() >= COMPLETE_CURVE_YEARS:
                return interpolated(maturities, rates - settings.credit_adjustment)
            return smith_wilson(
                maturities,
                rates,
                instrument=settings.instrument,
                ultimate_forward_rate=settings.ultimate_forward_rate,
                credit_adjustment=settings.credit_adjustment,
                alpha=settings.alpha,
            ).curve()
        except InputError as error:
            raise InputError([f"{settings.file}: {cause}" for cause in error.problems]) from None

    @cached_property
    def own_scenarios(self) -> OwnSet | None:
        """The imported set, once checked against the sections that use it."""
        table, settings = self.tables.frames.get("scenarios"), self.settings
        own = None if table is None else OwnSet(table)
        check_uses(own, {name: getattr(settings, name) for name in settings.SIMULATED})
        return own

    @cached_property
    def fund(self) -> Fund:
        """Building it checks the tables against the settings."""
        return _fund_of(self)

    def cautions(self) -> list[str]:
        """Warnings on inputs that are allowed, but bias the results."""
        fund = self.fund
        return [*self.settings.cautions(), *(fund.cautions() if isinstance(fund, Cautious) else ())]

    def changed(self, **sections: Any) -> Self:
        """The same tables under other settings, such as `scores=…` or `seed=…`."""
        return replace(self, settings=self.settings.changed(**sections))

    def to_json(self) -> str:
        tables = {kind: frame.to_dict("split") for kind, frame in self.tables.frames.items()}
        settings = self.settings.model_dump(mode="json")
        part = {"first_batch": self.first_batch} if self.first_batch else {}
        return json.dumps({"settings": settings, "tables": tables, "notes": self.notes, **part})

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        content = json.loads(text)
        frames = {kind: pd.DataFrame(**table) for kind, table in content["tables"].items()}
        settings = parse_settings(content["settings"], "study")
        return cls(settings, Tables(frames), tuple(content["notes"]), content.get("first_batch", 0))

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


def _fund_key(study: Study) -> tuple[str, ...]:
    return study.fund_digest, study.settings.model_dump_json(include={"shocks"})


@cached(LRUCache(16), key=_fund_key, lock=threading.Lock())
def _fund_of(study: Study) -> Fund:
    return resolve_name(MODELS[study.settings.model].fund)(study)

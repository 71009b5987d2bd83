"""All that a fund is built from, and nothing else."""

import threading
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

from cachetools import LRUCache, cached

from alm_engine.common.problems import naming
from alm_engine.common.schema import Section
from alm_engine.fund import Fund
from alm_engine.fund.conditions import Condition
from alm_engine.fund.kinds import kind_named
from alm_engine.scenarios import Curve, interpolated, smith_wilson
from alm_engine.scenarios.own.paths import OwnSet, check_uses
from alm_engine.scenarios.streams import Stream
from alm_engine.study.settings import StudySettings
from alm_engine.study.tables import Tables, digest_of

COMPLETE_CURVE_YEARS = 60  # where Smith-Wilson converges for the euro


@dataclass(frozen=True)
class FundInputs:
    """The settings and tables that build a fund, and the key under which it is cached.

    Its `settings` lack the sections in `StudySettings.CHOICES`, which studies that share a fund
    may differ in: reading one raises AttributeError, and can never give another study's value.
    """

    digest: str  # of the settings and the tables
    conditions: tuple[tuple[str, Condition], ...]
    settings: StudySettings = field(compare=False)
    tables: Tables = field(compare=False)
    first_batch: int = field(compare=False)

    @classmethod
    def of(cls, digest: str, settings: StudySettings, tables: Tables, first_batch: int) -> Self:
        """Return the inputs that a study with these parts gives its fund."""
        own = settings.model_copy()
        for section in settings.CHOICES:
            del vars(own)[section]
        return cls(digest, tuple(settings.conditions.items()), own, tables, first_batch)

    def changed(self, **sections: Section) -> Self:
        """Return the inputs of a variant of the fund, with these sections replaced."""
        stated = {name: each.model_dump(mode="json") for name, each in sections.items()}
        settings = self.settings.model_copy(update=sections)
        return replace(self, digest=digest_of([self.digest, stated]), settings=settings)

    @property
    def stream(self) -> Stream:
        """The source of every random draw."""
        return Stream(self.settings.seed, self.settings.draws, self.first_batch)

    @cached_property
    def curve(self) -> Curve:
        """The risk-free curve, extended if its table stops short."""
        table, settings = self.tables.frames["curve"], self.settings.curve
        maturities, rates = table["maturity"].to_numpy(), table["rate"].to_numpy()
        with naming(settings.file):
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

    @cached_property
    def own_scenarios(self) -> OwnSet | None:
        """The imported set, once checked against the sections that use it."""
        table, settings = self.tables.frames.get("scenarios"), self.settings
        own = None if table is None else OwnSet(table)
        check_uses(own, {name: getattr(settings, name) for name in settings.SIMULATED})
        return own


@cached(LRUCache(16), lock=threading.Lock())
def fund_of(inputs: FundInputs) -> Fund:
    """Return the fund of these inputs. Building it checks the tables against the settings."""
    return kind_named(inputs.settings.model).build(inputs)

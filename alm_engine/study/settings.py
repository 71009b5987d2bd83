"""The sections that every study has, whatever its fund."""

import datetime
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field, model_validator

from alm_engine.common.schema import Name, Rate, Section
from alm_engine.fund.conditions import Condition, Shock
from alm_engine.optimiser.settings import OptimiserSettings
from alm_engine.readers.options import ReadOptions
from alm_engine.scenarios import BATCH, Markets
from alm_engine.scenarios.scenario_set import Sampling
from alm_engine.scoring.settings import Acceptance, GridSettings, Scale
from alm_engine.shortcuts.precision.settings import Shortcut

FORMAT_VERSION = 2

ScenarioCount = Annotated[int, Field(ge=2 * BATCH, le=100_000, multiple_of=BATCH)]
Years = Annotated[int, Field(ge=1, le=120)]


class TableFile(ReadOptions):
    """A file, relative to the study, and how to read it. Its bare name will do."""

    file: str = Field(min_length=1)

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, given: Any) -> Any:
        return {"file": given} if isinstance(given, str) else given


def _as_list(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else [given]


TableFiles = Annotated[tuple[TableFile, ...], BeforeValidator(_as_list), Field(min_length=1)]


class CurveFile(TableFile):
    """The curve's file. Swap rates, and zero rates short of 60 years, go through Smith-Wilson."""

    instrument: Literal["zero", "swap"] = "zero"
    credit_adjustment: float = Field(0.0, ge=0, le=0.01)
    ultimate_forward_rate: Rate = 0.033
    alpha: float | None = Field(None, gt=0, le=1)
    long_swap_rates: dict[Years, Rate] = Field(default_factory=dict)
    """Par rates beyond the liquid ones, by maturity, which the extrapolation of 2027 reads."""


class StudySettings(Section):
    """The sections common to all studies. Each kind of fund adds its own in a subclass."""

    format_version: int = Field(ge=1, le=FORMAT_VERSION)
    name: str = Field(min_length=1, max_length=200)
    model: str
    valuation_date: datetime.date
    currency: str = Field("EUR", pattern="^[A-Z]{3}$")
    seed: int = Field(1, ge=0, lt=2**63)
    draws: Sampling = "antithetic"
    shortcut: Shortcut = Shortcut()
    curve: CurveFile
    markets: Markets = Markets()
    shocks: dict[Name, Shock] = Field(default_factory=dict, max_length=20)
    grid: GridSettings
    scores: dict[str, Scale]
    accept: Acceptance = Acceptance()
    optimiser: OptimiserSettings = OptimiserSettings()

    CHOICES: ClassVar[set[str]] = {
        "name",
        "shocks",
        "grid",
        "scores",
        "accept",
        "optimiser",
        "shortcut",
    }
    """The sections that can change without changing any indicator already computed."""

    SIMULATED: ClassVar[tuple[str, ...]] = ()
    """The sections that have a number of `scenarios`."""

    @classmethod
    def format_1_defaults(cls, document: Mapping[str, Any]) -> dict[str, Any]:
        """The defaults that have changed since format 1, by dotted key, with their old values."""
        return {"markets.hull_white.volatility": 0.007, "markets.credit.model": "expected_loss"}

    @classmethod
    def format_1_corrected(cls, document: dict[str, Any]) -> dict[str, Any]:
        """A format-1 document without the values that stated a default and now state a choice."""
        return document

    @property
    def conditions(self) -> dict[str, Condition]:
        """The conditions that indicators can be measured under, by name."""
        return {name: Condition(each.label or name, each) for name, each in self.shocks.items()}

    def cautions(self) -> list[str]:
        """Return warnings on settings that are allowed, but bias the results."""
        return []

    def files(self) -> Mapping[str, tuple[TableFile, ...]]:
        """The files to read, by kind of table."""
        return {"curve": (self.curve,)}

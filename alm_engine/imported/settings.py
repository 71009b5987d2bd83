"""The study of imported results. It needs no curve, no balance sheet and no market views."""

from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from alm_engine.common.i18n import _
from alm_engine.common.schema import Name, Section, Share
from alm_engine.scenarios import Markets
from alm_engine.scenarios.scenario_set import Sampling
from alm_engine.scoring.settings import TOLERANCE
from alm_engine.shortcuts.completion import MethodName
from alm_engine.shortcuts.precision.settings import Shortcut
from alm_engine.study.settings import CurveFile, StudySettings, TableFile, TableFiles

UNUSED = ("curve", "markets", "draws", "shortcut")  # keys of the studies that project a fund

Unit = Literal["fraction", "percent", "basis_points", "amount"]


class VariedClass(Section):
    """A class whose weight, in the column `w_<name>`, varies from one result to the next."""

    label: str = Field("", max_length=80)
    today: Share


class ImportedIndicator(Section):
    """A column of the results. One named as the product names it needs none of these keys."""

    label: str = Field("", max_length=80)
    better: Literal["higher", "lower"] | None = None
    family: Literal["performance", "risk"] | None = None
    unit: Unit | None = None
    reference: float | None = Field(None, gt=0)  # an amount is shown as a share of this one
    method: MethodName | None = None  # by default, the one recommended


class ResultsTables(Section):
    """The files of results: long tables, or a matrix for each indicator."""

    results: TableFiles


class ResultsSettings(StudySettings):
    """The study file of `model: results`."""

    tables: ResultsTables
    classes: dict[Name, VariedClass] = Field(min_length=2, max_length=20)
    indicators: dict[Name, ImportedIndicator] = Field(default_factory=dict, max_length=50)
    curve: CurveFile = Field(CurveFile(file="none"), exclude=True)
    markets: Markets = Field(Markets(), exclude=True)
    draws: Sampling = Field("antithetic", exclude=True)
    shortcut: Shortcut = Field(Shortcut(), exclude=True)

    @classmethod
    def format_1_defaults(cls, document: Mapping[str, Any]) -> dict[str, Any]:
        """Return no changed default, since such a study has no markets."""
        return {}

    def files(self) -> Mapping[str, tuple[TableFile, ...]]:
        """Return the files of results; there is no curve to read."""
        return {"results": self.tables.results}

    @field_validator("classes")
    @classmethod
    def _within_the_portfolio(cls, classes: dict[str, VariedClass]) -> dict[str, VariedClass]:
        if sum(each.today for each in classes.values()) > 1 + TOLERANCE:
            raise ValueError(_("today's weights add up to more than the whole portfolio."))
        return classes

    @field_validator("shocks")
    @classmethod
    def _no_shock(cls, shocks: Any) -> Any:
        if shocks:
            raise ValueError(
                _("imported results cannot be shocked. Import the shocked figures as a column.")
            )
        return shocks

    @model_validator(mode="after")
    def _nothing_to_project(self) -> Self:
        fields = type(self).model_fields
        for key in UNUSED:
            if getattr(self, key) != fields[key].default:
                message = _("{key}: a study of imported results has no use for it.")
                raise ValueError(message.format(key=key))
        return self

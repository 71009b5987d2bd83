"""The study file of a pension fund. Amounts are in the study's currency."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, PositiveFloat, field_validator, model_validator

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.common.schema import Name, Rate, Section, Share
from alm_engine.fund.conditions import PRESETS, Shock
from alm_engine.scenarios import RealWorldModel
from alm_engine.study.settings import ScenarioCount, StudySettings, TableFile, TableFiles, Years

Age = Annotated[int, Field(ge=15, le=100)]
Cost = Annotated[float, Field(ge=0, le=0.2)]
Level = Annotated[float, Field(gt=0, le=5.0)]  # of funding

_COSTS = {  # Pierrat, II.2.5
    "bond": {"buying_cost": 0.001, "selling_cost": 0.001},
    "equity": {"buying_cost": 0.0005, "selling_cost": 0.0005},
    "property": {"buying_cost": 0.0008, "selling_cost": 0.0015},
}


class PensionTables(Section):
    """Either `census` with `mortality`, or `cashflows`."""

    census: TableFiles | None = None
    mortality: TableFiles | None = None
    cashflows: TableFiles | None = None
    scenarios: TableFile | None = None  # for the generator "imported"

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        given = {kind for kind, files in self if files} - {"scenarios"}
        if given not in ({"census", "mortality"}, {"cashflows"}):
            raise ValueError(_("give either census and mortality, or cashflows alone."))
        return self


class SchemeClass(Section):
    """An asset class. Its `kind` gives the costs their defaults."""

    kind: Literal["bond", "cash", "equity", "property"]
    label: str = Field("", max_length=60)
    today: Share
    maturity: int | None = Field(None, ge=2, le=100)  # kept constant by rolling every year
    buying_cost: Cost = 0.0
    selling_cost: Cost = 0.0

    @model_validator(mode="before")
    @classmethod
    def _with_costs(cls, given: Any) -> Any:
        if isinstance(given, dict) and isinstance(given.get("kind"), str):
            return {**_COSTS.get(given["kind"], {}), **given}
        return given

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if (self.kind == "bond") != (self.maturity is not None):
            raise ValueError(_("a class has a maturity if, and only if, its kind is 'bond'."))
        if self.kind == "cash" and (self.buying_cost or self.selling_cost):
            raise ValueError(_("cash has no dealing costs."))
        return self


class Assets(Section):
    """What the fund holds today: an amount, or a share of its liability."""

    market_value: PositiveFloat | None = None
    funding: Level | None = None

    @model_validator(mode="after")
    def _one_of_two(self) -> Self:
        if (self.market_value is None) == (self.funding is None):
            raise ValueError(_("give either market_value or funding."))
        return self


class SchemeInvestment(Section):
    """The levers' values for any allocation that does not set its own."""

    index_linked_share: Share = 0.0  # of every class of bonds
    rebalancing_period: Years = 1


class Entrants(Section):
    """Members who join every year. The salary is in today's money."""

    age: Age
    count: float = Field(gt=0, le=1e8)
    salary: float = Field(gt=0, le=1e15)
    sex: Literal["M", "F"] | None = None


class Scheme(Section):
    """The rules and laws that turn a census into cash flows.

    A law gives a yearly rate at some ages, joined by straight lines and flat beyond.
    """

    retirement_age: Age = 65
    accrual_rate: float = Field(ge=0, le=0.1)  # of final salary, for each year of service
    contribution_rate: Share  # of salaries, from members and sponsor together
    turnover: dict[Age, Share] = Field(default_factory=dict)
    salary_growth: dict[Age, Rate] = Field(default_factory=dict)  # above inflation
    entrants: tuple[Entrants, ...] = Field((), max_length=200)

    @model_validator(mode="after")
    def _join_before_retiring(self) -> Self:
        if any(each.age >= self.retirement_age for each in self.entrants):
            raise ValueError(_("entrants must be younger than retirement_age."))
        return self


class CashFlows(Section):
    """What the amounts of a cash-flow file mean."""

    basis: Literal["real", "nominal", "fixed"]
    """Indexed and in today's money; indexed and already inflated; or never indexed."""
    inflation: tuple[Rate, ...] = Field((), max_length=200)
    """Built into nominal amounts, year by year, the last carrying on. Else the market's."""
    accrual_years: int = Field(120, ge=0, le=120)  # for which the `accrual` column recurs
    accrual_growth: Rate = 0.0  # a year, above any indexation

    @field_validator("inflation", mode="before")
    @classmethod
    def _as_list(cls, given: Any) -> Any:
        return given if isinstance(given, list | tuple) else [given]

    @model_validator(mode="after")
    def _no_idle_key(self) -> Self:
        if self.inflation and self.basis != "nominal":
            raise ValueError(_("inflation is only for the basis 'nominal'."))
        return self


class TopUps(Section):
    """Below `trigger`, the sponsor pays the gap to `target` divided by `recovery_years`."""

    trigger: Level = 0.85
    target: Level = 1.0
    recovery_years: Years = 10

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.trigger > self.target:
            raise ValueError(_("trigger must not be above target."))
        return self


class ProjectionSettings(Section):
    """The scenarios, the horizon and the quantile that stands for a bad case."""

    generator: RealWorldModel = "ahlgrim"
    scenarios: ScenarioCount = 2000
    years: Years = 30
    quantile: float = Field(0.1, ge=0.001, le=0.5)
    material_liability: float = Field(0.1, ge=0.001, le=1)
    """The horizon stops before the liability falls below this share of today's."""


class PensionSettings(StudySettings):
    """The study file of `model: pension`."""

    model: Literal["pension"]
    tables: PensionTables
    scheme: Scheme | None = None
    cashflows: CashFlows | None = None
    assets: Assets
    classes: dict[Name, SchemeClass] = Field(min_length=2, max_length=30)
    investment: SchemeInvestment = SchemeInvestment()
    top_ups: TopUps = TopUps()
    stress: Shock = PRESETS["double_hit"]
    projection: ProjectionSettings = ProjectionSettings()

    @field_validator("classes")
    @classmethod
    def _a_whole_portfolio(cls, classes: dict[str, SchemeClass]) -> dict[str, SchemeClass]:
        if sum(each.kind == "cash" for each in classes.values()) != 1:
            raise ValueError(_("exactly one class must be of kind 'cash'; it may hold nothing."))
        total = sum(each.today for each in classes.values())
        if abs(total - 1) > 1e-3 + 1e-12:  # rounded weights are scaled to one
            message = _("today's weights must sum to 100%; they reach {total}.")
            raise ValueError(message.format(total=formatting.percent(total, 2, trim=True)))
        return classes

    @model_validator(mode="after")
    def _sections_fit_tables(self) -> Self:
        if self.tables.census and (self.scheme is None or self.cashflows is not None):
            raise ValueError(_("tables.census needs the section scheme, and not cashflows."))
        if self.tables.cashflows and (self.cashflows is None or self.scheme is not None):
            raise ValueError(
                _(
                    "tables.cashflows needs cashflows.basis (real, nominal or fixed), "
                    "and not the section scheme."
                )
            )
        return self

    SIMULATED: ClassVar[tuple[str, ...]] = ("projection",)

    def files(self) -> Mapping[str, tuple[TableFile, ...]]:
        """Return the files of the curve, the liabilities and any imported scenarios."""
        given = {kind: files for kind, files in self.tables if files}
        if self.tables.scenarios:
            given["scenarios"] = (self.tables.scenarios,)
        return {**super().files(), **given}

"""The study file of a savings fund. Amounts are in the study's currency."""

import copy
import datetime
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, NonNegativeFloat, field_validator, model_validator

from alm_engine.common.i18n import _
from alm_engine.common.schema import Name, Rate, Section, Share
from alm_engine.fund.conditions import Shock
from alm_engine.savings.class_settings import BOND_KINDS, ClassSettings
from alm_engine.savings.kernel.layout import MOST_FIXED_YEARS, VINTAGES
from alm_engine.scenarios import Model
from alm_engine.scenarios.validation.report import SHORT_VALUATION
from alm_engine.solvency import REGIMES, Additions
from alm_engine.solvency.extrapolation import Extrapolation
from alm_engine.solvency.margin import DECAY
from alm_engine.solvency.regime import rules_in_force
from alm_engine.study.settings import ScenarioCount, StudySettings, TableFile, TableFiles, Years

SmallRate = Annotated[float, Field(ge=0, le=0.2)]
Adjustment = Annotated[float, Field(ge=-0.01, le=0.03)]


class SavingsTables(Section):
    """The files of a savings study."""

    assets: TableFiles
    policies: TableFiles
    mortality: TableFiles
    lapses: TableFile | None = None  # else `lapses.structural` holds for everyone
    scenarios: TableFile | None = None  # for the views whose generator is "imported"


class Accounts(Section):
    """The book liabilities that the policies table does not hold."""

    capital: float = Field(gt=0)  # shareholders' book equity, less the capitalisation reserve
    capitalisation_reserve: NonNegativeFloat = 0.0
    profit_sharing_reserve: tuple[NonNegativeFloat, ...] = Field((), max_length=VINTAGES)
    """By vintage, oldest first; the last was set aside this year."""
    liquidity_provision: NonNegativeFloat = 0.0
    book_yield: Rate | None = None  # last year's, for smoothing the first
    market_rate: Rate | None = None  # what competitors served last year; else from the curve


class Investment(Section):
    """How the fund reaches and keeps its allocation."""

    weights: Literal["market", "book"] = "market"
    glide_years: int = Field(0, ge=0, le=30)  # to reach the allocation in the real-world views
    rebalancing_period: Years = 1
    expected_loss: tuple[SmallRate, ...] = Field(
        (0.0, 0.0001, 0.0003, 0.0012, 0.006, 0.02, 0.08, 0.003), min_length=8, max_length=8
    )
    """A year, by credit quality step, then for unrated bonds."""


class Impairment(Section):
    """When a lot's loss counts as lasting (PDD), as shares of its cost."""

    barrier: float = Field(0.8, gt=0, le=1)
    trigger: float = Field(0.8, gt=0, le=1)
    recovery: Share = 0.0  # the recoverable value exceeds the price by this share


class FinancialPolicy(Section):
    """The cushion is unrealised gains over book value, on everything but bonds."""

    low_cushion: Share = 0.05
    high_cushion: Share = 0.20
    modest_realisation: Share = 0.05  # of the gains, a year, between the two
    generous_realisation: Share = 0.20  # above the higher
    yield_band: Share = 0.002

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.low_cushion > self.high_cushion:
            raise ValueError(_("low_cushion must not be above high_cushion."))
        return self


class Crediting(Section):
    """The market's rate, before fees, follows the ten-year yield plus `market_spread`."""

    market_spread: Rate = 0.0
    market_memory: Share = 0.5  # weight of last year's market rate


class Lapses(Section):
    """Dynamic lapses, by the gap between the rate served and the market's.

    The defaults lie half-way between the floor and the ceiling of the ACPR's 2013 guidance.
    """

    structural: float = Field(0.04, ge=0, lt=1)
    full_exit_gap: Rate = -0.05
    exit_gap: Rate = -0.01
    loyalty_gap: Rate = 0.01
    full_loyalty_gap: Rate = 0.03
    most_extra_lapses: float = Field(0.30, ge=0, lt=1)
    most_fewer_lapses: Share = 0.05

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if not self.full_exit_gap < self.exit_gap <= self.loyalty_gap < self.full_loyalty_gap:
            raise ValueError(
                _("the gaps must rise: full_exit_gap, exit_gap, loyalty_gap, full_loyalty_gap.")
            )
        return self


class Expenses(Section):
    """What running the fund costs each year."""

    on_reserves: SmallRate = 0.002
    per_policy: NonNegativeFloat = 0.0  # a year, growing with inflation
    commission: SmallRate = 0.0  # on premiums
    on_assets: SmallRate = 0.0005  # charged to financial income
    fixed_share: Share = 0.5  # of the first two; it stays when more policies lapse than expected
    fixed_years: int = Field(3, ge=1, le=MOST_FIXED_YEARS)  # until that part is cut too


class Shareholders(Section):
    """What becomes of the year's result."""

    tax_rate: float = Field(0.25825, ge=0, le=0.9)
    dividend_share: Share = 0.0  # of profit after tax


class Grouping(Section):
    """How finely lots and model points are kept apart."""

    lots: int = Field(4, ge=2, le=100)  # at most, in each class
    profiles: int = Field(12, ge=6, le=200)  # at most


FINEST_GROUPING = Grouping(lots=100, profiles=200)


class ViewSettings(Section):
    """The scenarios of one view."""

    generator: Model
    scenarios: ScenarioCount = 1000
    years: Years = 10


class AssetView(ViewSettings):
    """The view with no exits or premiums."""

    generator: Model = "three_factor"
    ruin_threshold: float = Field(0.75, ge=0, le=2)  # as a share of today's own funds


class AssetLiabilityView(ViewSettings):
    """The view of a going concern."""

    generator: Model = "ahlgrim"
    wealth_quantile: float = Field(0.05, gt=0, le=0.5)


class RevisedRules(Section):
    """What the rules of 2027 leave to EIOPA or to the insurer."""

    extrapolation: Extrapolation = Extrapolation()
    volatility_adjustment: Adjustment | None = None  # else the same as until then
    risk_margin_decay: float = Field(DECAY, gt=0, le=1)


class Orsa(Section):
    """The solvency ratio through time."""

    years: int = Field(5, ge=1, le=10)
    level: float = Field(1.5, gt=0, le=10)  # the chance of a ratio below it is reported
    nested_runs: int = Field(60, ge=30, le=2000)  # to which the proxy is fitted


class SolvencyView(ViewSettings):
    """The risk-neutral run-off, under the standard formula."""

    regime: int | None = None  # for a what-if; else the rules in force at each balance sheet's date
    generator: Literal["hull_white", "imported"] = "hull_white"
    years: Years = 40
    search_scenarios: ScenarioCount = 100  # while the optimiser searches
    roll_forward_years: int = Field(5, ge=0, le=30)
    risk_premium: bool = False  # whether assets earn their expected returns in the roll-forward
    symmetric_adjustment: float = Field(0.0, ge=-0.13, le=0.13)  # kept within each regime's limit
    volatility_adjustment: Adjustment = 0.0
    adjustment_follows_spreads: bool = True  # if there is one
    rules_2027: RevisedRules = RevisedRules()
    surplus_funds: bool = False  # count the profit-sharing reserve in own funds
    surplus_share: Share | None = None  # of its eligible part; else its discounted value
    justified_tax_credit: NonNegativeFloat = 0.0  # absorbs losses beyond the deferred tax owed
    minimum_capital_floor: NonNegativeFloat = 4_000_000.0
    other_own_funds: float = 0.0
    additions: Additions = Additions()
    reported_ratio: float | None = Field(None, gt=0, le=20)

    @field_validator("regime")
    @classmethod
    def _known(cls, regime: int | None) -> int | None:
        if regime is not None and regime not in REGIMES:
            message = _("must be 2026 or 2027; found {given}.")
            raise ValueError(message.format(given=regime))
        return regime


class SavingsSettings(StudySettings):
    """The whole study file of a savings fund."""

    model: Literal["savings"]
    tables: SavingsTables
    classes: dict[Name, ClassSettings] = Field(min_length=2, max_length=30)
    accounts: Accounts
    investment: Investment = Investment()
    impairment: Impairment = Impairment()
    financial_policy: FinancialPolicy = FinancialPolicy()
    crediting: Crediting = Crediting()
    lapses: Lapses = Lapses()
    expenses: Expenses = Expenses()
    shareholders: Shareholders = Shareholders()
    grouping: Grouping = Grouping()
    asset_view: AssetView = AssetView()
    asset_liability_view: AssetLiabilityView = AssetLiabilityView()
    solvency: SolvencyView = SolvencyView()
    orsa: Orsa = Orsa()
    adverse: Shock = Shock(
        rates=0.02, long_run=True, equity=-0.35, property=-0.2, spreads=0.01, mass_lapse=0.2
    )
    """Opens the adverse scenario of a comparison. No indicator depends on it."""

    CHOICES: ClassVar[set[str]] = StudySettings.CHOICES | {"adverse", "orsa"}
    SIMULATED: ClassVar[tuple[str, ...]] = ("asset_view", "asset_liability_view", "solvency")

    @field_validator("classes")
    @classmethod
    def _one_cash_class(cls, classes: dict[str, ClassSettings]) -> dict[str, ClassSettings]:
        if sum(settings.kind == "cash" for settings in classes.values()) != 1:
            raise ValueError(_("exactly one class must be of kind 'cash'; it may hold nothing."))
        return classes

    @model_validator(mode="after")
    def _adjusted_once(self) -> Self:
        if self.curve.volatility_adjustment and self.solvency.volatility_adjustment:
            raise ValueError(
                _("solvency.volatility_adjustment: read the curve without it, or it counts twice.")
            )
        return self

    @classmethod
    def format_1_defaults(cls, document: Mapping[str, Any]) -> dict[str, Any]:
        bonds = (name for name, each in _classes(document) if each.get("kind") in BOND_KINDS)
        ratings = {f"classes.{name}.purchase.rating": 2 for name in bonds}
        own = {"expenses.fixed_share": 0.0, "solvency.adjustment_follows_spreads": False}
        return {**super().format_1_defaults(document), **own, **ratings}

    @classmethod
    def format_1_corrected(cls, document: dict[str, Any]) -> dict[str, Any]:
        """2026 stood for the current rules, and every class stored the default purchase."""
        corrected = copy.deepcopy(document)
        view = corrected.get("solvency")
        if isinstance(view, dict) and view.get("regime") == 2026:
            del view["regime"]
        for _name, each in _classes(corrected):
            bought = each.get("purchase")
            idle = each.get("kind") not in BOND_KINDS and isinstance(bought, dict)
            if idle and each["purchase"].get("rating") == 2:
                del each["purchase"]["rating"]
        return corrected

    def date_after(self, years: int) -> datetime.date:
        """The date of the balance sheet that is so many years from the valuation date."""
        day = self.valuation_date
        leap_day = (day.month, day.day) == (2, 29) and years > 0
        return day.replace(year=day.year + years, day=day.day - leap_day)

    def rules_after(self, years: int) -> int:
        """The rules under which that balance sheet is valued: 2026 or 2027."""
        return self.solvency.regime or rules_in_force(self.date_after(years))

    def cautions(self) -> list[str]:
        wording = _(
            "The solvency view stops after {years} years. It leaves out later guarantees and "
            "expenses, and can overstate the solvency ratio by far."
        )
        years = self.solvency.years
        return [wording.format(years=years)] if years < SHORT_VALUATION else []

    def files(self) -> Mapping[str, tuple[TableFile, ...]]:
        tables = self.tables
        files = {"assets": tables.assets, "policies": tables.policies}
        optional = {"lapses": tables.lapses, "scenarios": tables.scenarios}
        given = {kind: (file,) for kind, file in optional.items() if file}
        return {**super().files(), **files, "mortality": tables.mortality, **given}


def _classes(document: Mapping[str, Any]) -> list[tuple[str, dict[str, Any]]]:
    """The classes of a document that is not validated yet."""
    classes = document.get("classes")
    given = classes.items() if isinstance(classes, dict) else ()
    return [(name, each) for name, each in given if isinstance(each, dict)]

"""The `optimiser:` section of a study."""

import math
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from alm_engine.common.i18n import _
from alm_engine.common.schema import Section, Share
from alm_engine.errors import InputError
from alm_engine.fund.units import FRACTION, IndicatorUnit
from alm_engine.optimiser.conditions import Requirement, read_limit, read_requirement

MOST_INDIVIDUALS = 5_000
MOST_CRITERIA = 6
MOST_CONDITIONS = 50


def _in_order(ends: tuple[float, float]) -> tuple[float, float]:
    if ends[0] > ends[1]:
        message = _("the minimum, {minimum}, is above the maximum, {maximum}.")
        raise InputError(message.format(minimum=ends[0], maximum=ends[1]))
    return ends


def _readable_limit(text: str) -> str:
    read_limit(text)
    return text


def _readable_requirement(text: str) -> str:
    read_requirement(text)
    return text


Years = Annotated[int, Field(ge=1, le=120)]
ShareRange = Annotated[tuple[Share, Share], AfterValidator(_in_order)]
YearRange = Annotated[tuple[Years, Years], AfterValidator(_in_order)]
LimitText = Annotated[str, AfterValidator(_readable_limit)]
RequirementText = Annotated[str, AfterValidator(_readable_requirement)]


class Genes(Section):
    """The range of each lever that is searched; one left out keeps the study's value.

    `final_weights` holds further bounds on the end of a glide path, and may be empty: the
    end always obeys `bounds` and `limits`, so that the whole path does.
    """

    index_linked_share: ShareRange | None = None
    rebalancing_period: YearRange | None = None
    final_weights: dict[str, ShareRange] | None = None


class Operators(Section):
    """The parameters of selection, crossover and mutation."""

    tournament_size: int = Field(4, ge=1, le=50)
    novelty: Share = 0.05  # share of parents drawn at random
    crossover_probability: Share = 0.8
    crossover_index: float = Field(5.0, ge=0, le=1000)  # the higher, the nearer to a parent
    mutation: Literal["gaussian", "polynomial"] = "gaussian"
    mutation_probability: Share = 0.5  # after a crossover; a child without one always mutates
    gaussian_step: float = Field(0.1, gt=0, le=1)  # deviation, as a share of each gene's range
    polynomial_index: float = Field(10.0, ge=0, le=1000)  # the higher, the shorter the step


class OptimiserSettings(Section):
    """What to optimise, under which constraints, and how.

    With no `criteria`, the fund's first performance and first risk indicators are used.
    """

    criteria: tuple[str, ...] = ()
    bounds: dict[str, ShareRange] = Field(default_factory=dict)
    limits: tuple[LimitText, ...] = Field((), max_length=MOST_CONDITIONS)
    turnover: Annotated[float, Field(ge=0, le=2)] | None = None  # budget on Σ|weight − today|
    require: tuple[RequirementText, ...] = Field((), max_length=MOST_CONDITIONS)
    narrow_bounds: bool = False  # half-way to the survivors' range, when `require` tightens
    genes: Genes = Genes()
    population: int = Field(180, ge=8, le=MOST_INDIVIDUALS)
    operators: Operators = Operators()

    @field_validator("criteria")
    @classmethod
    def _two_to_six(cls, criteria: tuple[str, ...]) -> tuple[str, ...]:
        if len(set(criteria)) < len(criteria):
            raise InputError(_("an indicator is named twice."))
        if len(criteria) == 1 or len(criteria) > MOST_CRITERIA:
            message = _("name from 2 to {most} indicators; found {count}.")
            raise InputError(message.format(most=MOST_CRITERIA, count=len(criteria)))
        return criteria

    @model_validator(mode="after")
    def _no_contradiction(self) -> Self:
        for name, requirement in self.requirements.items():
            if requirement.minimum > requirement.maximum:
                message = _("the minimum required of '{name}' is above its maximum.")
                raise InputError(message.format(name=name))
        return self

    @property
    def requirements(self) -> dict[str, Requirement]:
        """`require` as one range per indicator."""
        ranges: dict[str, Requirement] = {}
        for requirement in map(read_requirement, self.require):
            name = requirement.indicator
            ranges[name] = ranges.get(name, requirement) & requirement
        return ranges

    def requiring(
        self,
        indicator: str,
        minimum: float | None = None,
        maximum: float | None = None,
        unit: IndicatorUnit = FRACTION,
    ) -> Self:
        """A copy in which this range replaces all that was required of the indicator."""
        texts = [text for text in self.require if read_requirement(text).indicator != indicator]
        low = -math.inf if minimum is None else minimum
        high = math.inf if maximum is None else maximum
        if (low, high) != (-math.inf, math.inf):
            texts.append(Requirement(indicator, low, high).text(unit))
        return self.changed(require=texts)

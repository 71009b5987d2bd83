"""The conditions that users name, and then score, constrain or optimise under."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field, model_validator

from alm_engine.common.i18n import N_, _
from alm_engine.common.schema import Section, suggestion
from alm_engine.errors import InputError
from alm_engine.fund.indicators import Indicator, split_name
from alm_engine.scenarios.scenario_set import Shift

RateMove = Annotated[float, Field(ge=-0.1, le=0.1)]
PriceMove = Annotated[float, Field(ge=-0.99, le=1)]


class Shock(Section):
    """Instant moves that strike once the allocation is held. A preset's name may stand for it."""

    label: str = Field("", max_length=80)
    rates: RateMove = 0.0
    inflation: RateMove = 0.0
    long_run: bool = False  # whether the moves in rates, inflation and spreads last
    equity: PriceMove = 0.0
    property: PriceMove = 0.0
    spreads: RateMove = 0.0  # of every issuer but states
    sovereign_spreads: RateMove = 0.0
    mass_lapse: float = Field(0.0, ge=0, le=0.99)  # share of policies that leave at once
    lapses: float = Field(0.0, ge=-1, le=10)  # lasting relative change in structural lapses

    @model_validator(mode="before")
    @classmethod
    def _from_preset(cls, given: Any) -> Any:
        if not isinstance(given, str):
            return given
        if given not in PRESETS:
            message = _("there is no preset shock '{name}'. {hint}")
            raise ValueError(message.format(name=given, hint=suggestion(given, PRESETS)))
        return dict(PRESETS[given])

    def shift(self) -> Shift:
        """Return the part of the shock that the scenario generators apply."""
        return Shift(self.rates, self.inflation, self.long_run)

    def moves(self) -> str:
        """Return the shock as text, without its label, for use in cache keys."""
        return self.model_dump_json(exclude={"label"})


NO_SHOCK = Shock()

PRESETS = {
    "double_hit": Shock(label=N_("Double hit"), rates=-0.01, equity=-0.35, property=-0.20),
    "rate_spike": Shock(label=N_("Rate spike with mass lapse"), rates=0.02, mass_lapse=0.20),
    "low_for_long": Shock(label=N_("Low for long"), rates=-0.02, inflation=-0.01, long_run=True),
    # Moves over each episode. Spreads are those of A-rated companies and of the French state.
    "crisis_2008": Shock(
        label=N_("Financial crisis of 2008"),
        rates=-0.0116,
        equity=-0.443,
        property=-0.071,
        spreads=0.0366,
        sovereign_spreads=0.0035,
    ),
    "crisis_2011": Shock(
        label=N_("Sovereign debt crisis of 2011"),
        rates=-0.0098,
        equity=-0.171,
        spreads=0.0084,
        sovereign_spreads=0.008,
    ),
    "crisis_2020": Shock(
        label=N_("Pandemic of March 2020"),
        rates=-0.0023,
        equity=-0.257,
        spreads=0.0156,
        sovereign_spreads=0.0015,
    ),
    "crisis_2022": Shock(
        label=N_("Inflation and rates of 2022"),
        rates=0.0289,
        inflation=0.042,
        equity=-0.119,
        property=-0.11,
        spreads=0.0036,
        sovereign_spreads=0.001,
    ),
}


@dataclass(frozen=True)
class Condition:
    """A state of the world in which any indicator can be measured. So far it is a shock."""

    label: str = ""  # untranslated
    shock: Shock = NO_SHOCK

    def key(self) -> str:
        """Return the condition as text, without its label, for use in cache keys."""
        return self.shock.moves()


class IndicatorSet(Mapping[str, Indicator]):
    """A fund's indicators by name: the plain ones, then each of them under each condition."""

    def __init__(self, plain: Iterable[Indicator], conditions: Mapping[str, Condition]) -> None:
        listed, self._conditions = list(plain), {"": Condition(), **conditions}
        listed += [
            one.under(name, each.label) for name, each in conditions.items() for one in listed
        ]
        self._by_name = {each.name: each for each in listed}

    def __getitem__(self, name: str) -> Indicator:
        return self._by_name[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_name)

    def __len__(self) -> int:
        return len(self._by_name)

    def source(self, name: str) -> tuple[str, Condition]:
        """Return the plain indicator's name and the condition, or raise InputError."""
        if name not in self:
            message = _("the fund has no indicator '{name}'.").format(name=name)
            raise InputError(f"{message} {suggestion(name, self)}")
        plain, condition = split_name(name)
        return plain, self._conditions[condition]

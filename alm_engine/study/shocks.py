"""Instant moves that users name and then score, constrain or optimise under."""

from typing import Annotated, Any

from pydantic import Field, model_validator

from alm_engine.i18n import N_, _
from alm_engine.scenarios.scenario_set import Shift
from alm_engine.schema import Section, suggestion

RateMove = Annotated[float, Field(ge=-0.1, le=0.1)]
PriceMove = Annotated[float, Field(ge=-0.99, le=1)]


class Shock(Section):
    """Strikes once the tested allocation is held. A preset's name may stand for its keys."""

    label: str = Field("", max_length=80)
    rates: RateMove = 0.0
    inflation: RateMove = 0.0
    long_run: bool = False  # whether the long-run levels of these two move as well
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
        return Shift(self.rates, self.inflation, self.long_run)

    def moves(self) -> str:
        """All that results depend on, as text."""
        return self.model_dump_json(exclude={"label"})


NO_SHOCK = Shock()

PRESETS = {
    "double_hit": Shock(label=N_("Double hit"), rates=-0.01, equity=-0.35, property=-0.20),
    "rate_spike": Shock(label=N_("Rate spike with mass lapse"), rates=0.02, mass_lapse=0.20),
    "low_for_long": Shock(label=N_("Low for long"), rates=-0.02, inflation=-0.01, long_run=True),
}

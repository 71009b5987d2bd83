"""From the risk modules to the solvency and minimum capital requirements (SCR and MCR)."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from pydantic import NonNegativeFloat

from alm_engine.common.schema import Section
from alm_engine.solvency.charge import Amount, Charge, aggregate, unabsorbed
from alm_engine.solvency.life import LifeModule
from alm_engine.solvency.market import MarketModule

_CORRELATIONS = {  # Directive 2009/138/EC, annex IV
    ("market", "default"): 0.25,
    ("market", "life"): 0.25,
    ("market", "health"): 0.25,
    ("market", "non_life"): 0.25,
    ("default", "life"): 0.25,
    ("default", "health"): 0.25,
    ("default", "non_life"): 0.5,
    ("life", "health"): 0.25,
}
_MARKET_REPORTED = (
    "total",
    "interest",
    "equity",
    "property",
    "spread",
    "currency",
    "concentration",
)
_LIFE_REPORTED = ("total", "mortality", "longevity", "lapse", "expense", "catastrophe")


class Additions(Section):
    """Fixed amounts for business outside the model, added to a module gross and net alike."""

    market: NonNegativeFloat = 0.0
    default: NonNegativeFloat = 0.0
    life: NonNegativeFloat = 0.0
    health: NonNegativeFloat = 0.0
    non_life: NonNegativeFloat = 0.0
    operational: NonNegativeFloat = 0.0


_NO_ADDITIONS = Additions()


@dataclass(frozen=True)
class CapitalRequirement:
    """The SCR: total = bscr + operational + adj_tp + adj_dt. Modules include additions."""

    total: Amount
    bscr: Amount
    net_bscr: Amount
    default: Amount  # gross
    operational: Amount
    adj_tp: Amount  # loss absorbed by future discretionary benefits, ≤ 0
    adj_dt: Amount  # loss absorbed by deferred taxes, ≤ 0
    market: MarketModule
    life: LifeModule

    def as_json(self, index: int | tuple[int, ...] = ()) -> dict[str, Any]:
        """The element at `index` of the arrays, as plain values. Modules are gross."""

        def element(values: Any) -> Any:
            return np.broadcast_to(values, np.shape(self.total))[index].item()

        def gross(module: MarketModule | LifeModule, risks: tuple[str, ...]) -> dict[str, float]:
            return {risk: element(getattr(module, risk).gross) for risk in risks}

        amounts = ("total", "bscr", "net_bscr", "default", "operational", "adj_tp", "adj_dt")
        direction = element(self.market.direction)
        return {
            **{name: element(getattr(self, name)) for name in amounts},
            "market": {**gross(self.market, _MARKET_REPORTED), "direction": direction},
            "life": gross(self.life, _LIFE_REPORTED),
        }


@dataclass(frozen=True)
class MinimumCapital:
    """The MCR: its linear formula, and its total within the corridor and above the floor."""

    linear: Amount
    total: Amount


def operational(
    bscr: Amount, premiums: Amount, previous_premiums: Amount, best_estimate: Amount
) -> Amount:
    """Operational risk of life business that is not unit-linked, art. 204.

    Premiums are those earned in the last twelve months and in the twelve before.
    """
    on_premiums = 0.04 * (premiums + np.maximum(premiums - 1.2 * previous_premiums, 0.0))
    on_provisions = 0.0045 * np.maximum(best_estimate, 0.0)
    return np.minimum(0.3 * bscr, np.maximum(on_premiums, on_provisions))


def capital_requirement(
    *,
    market: MarketModule,
    life: LifeModule,
    default: Charge | Amount = 0.0,
    fdb: Amount,
    best_estimate: Amount,
    premiums: Amount = 0.0,
    previous_premiums: Amount = 0.0,
    tax_rate: Amount = 0.0,
    deferred_tax: Amount = 0.0,
    additions: Additions = _NO_ADDITIONS,
) -> CapitalRequirement:
    """The SCR, with the adjustments of art. 205 to 207.

    adj_tp = −max(0, min(bscr − net_bscr, fdb)), `fdb` being the future discretionary benefits.
    adj_dt = −min(tax_rate·(bscr + operational + adj_tp), deferred_tax), `deferred_tax` being
    the net deferred tax liability plus any amount justified by future profits.
    A plain amount for `default` counts gross and net alike.
    """
    counterparty = default if isinstance(default, Charge) else unabsorbed(default)
    modules = {
        "market": market.total + unabsorbed(additions.market),
        "default": counterparty.floored() + unabsorbed(additions.default),
        "life": life.total + unabsorbed(additions.life),
        "health": unabsorbed(additions.health),
        "non_life": unabsorbed(additions.non_life),
    }
    basic = aggregate(modules, _CORRELATIONS)
    operations = additions.operational + operational(
        basic.gross, premiums, previous_premiums, best_estimate
    )
    adj_tp = _absorbed(basic.gross - basic.net, fdb)
    loss = basic.gross + operations + adj_tp
    adj_dt = _absorbed(tax_rate * loss, deferred_tax)
    return CapitalRequirement(
        total=loss + adj_dt,
        bscr=basic.gross,
        net_bscr=basic.net,
        default=modules["default"].gross,
        operational=operations,
        adj_tp=adj_tp,
        adj_dt=adj_dt,
        market=replace(market, total=modules["market"]),
        life=replace(life, total=modules["life"]),
    )


def minimum_capital(
    *,
    guaranteed: Amount,
    fdb: Amount,
    unit_linked: Amount = 0.0,
    other: Amount = 0.0,
    capital_at_risk: Amount = 0.0,
    scr: Amount,
    absolute_floor: Amount,
) -> MinimumCapital:
    """The MCR of a life insurer, art. 248 and 251: linear, kept within 25% and 45% of the SCR.

    The first four amounts are best estimates net of reinsurance. `absolute_floor` is in the
    same unit as they are (the law sets EUR 4 million).
    """
    linear = (
        0.037 * np.maximum(guaranteed, 0.0)
        - 0.052 * np.maximum(fdb, 0.0)
        + 0.007 * np.maximum(unit_linked, 0.0)
        + 0.021 * np.maximum(other, 0.0)
        + 0.0007 * np.maximum(capital_at_risk, 0.0)
    )
    within_corridor = np.clip(linear, 0.25 * scr, 0.45 * scr)
    return MinimumCapital(linear, np.maximum(within_corridor, absolute_floor))


def _absorbed(loss: Amount, capacity: Amount) -> Amount:
    # Subtracting, unlike negating, never leaves a "-0.0" to print.
    return 0.0 - np.maximum(np.minimum(loss, capacity), 0.0)

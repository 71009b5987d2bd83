"""The solvency view: from a valuation to own funds, the capital requirements and their ratio."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from alm_engine import solvency
from alm_engine.common.arrays import Floats
from alm_engine.savings.direction import across_directions
from alm_engine.savings.exposures import Exposures
from alm_engine.savings.kernel.layout import VINTAGES
from alm_engine.savings.markets import curves_of
from alm_engine.savings.model import SavingsModel
from alm_engine.savings.runs import Run
from alm_engine.savings.stresses import PROFILE_RISKS
from alm_engine.savings.valuation import Valuation, jackknife, value
from alm_engine.scenarios import Curve
from alm_engine.solvency.charge import unabsorbed

_LIFE_RISKS = (*PROFILE_RISKS, "expense")


@dataclass(frozen=True)
class Solvency:
    """Amounts are (allocations, samples), as in `valuation`."""

    assets: Floats  # the fund's and the shareholders'
    best_estimate: Floats  # less any surplus funds
    fdb: Floats  # future discretionary benefits, likewise
    surplus_funds: Floats
    risk_margin: Floats
    deferred_tax: Floats
    own_funds: Floats
    ratio: Floats
    leakage: Floats  # a share of the fund's assets
    scr: solvency.CapitalRequirement
    mcr: Floats
    scenario_years: int

    def as_json(self, allocation: int = 0) -> dict[str, Any]:
        """Return one allocation's figures as plain values."""
        names = ["assets", "best_estimate", "fdb", "surplus_funds", "risk_margin", "deferred_tax"]
        names += ["own_funds", "mcr", "ratio", "leakage"]
        return {
            **{name: getattr(self, name)[allocation, 0].item() for name in names},
            "ratio_se": jackknife(self.ratio).se[allocation].item(),
            "leakage_se": jackknife(self.leakage).se[allocation].item(),
            "scr": self.scr.as_json((allocation, 0)),
        }


def assess(model: SavingsModel, exposures: Exposures, base: Run) -> Solvency:
    """Return the solvency position at the date on which `base` starts."""
    settings, valued = model.settings.solvency, value(model, base)
    values = valued.fund_values + valued.own_values
    fund_assets = valued.fund_values.sum(axis=1, keepdims=True)
    assets = values.sum(axis=1, keepdims=True) + np.zeros_like(valued.best_estimate)

    fdb = valued.best_estimate - valued.guaranteed
    surplus = np.minimum(_surplus_funds(model, base, valued), fdb) * settings.surplus_funds
    best_estimate, fdb = valued.best_estimate - surplus, fdb - surplus
    premiums = _premiums(model, base)
    volumes = {
        "fdb": fdb,
        "best_estimate": best_estimate,
        "premiums": premiums,
        "previous_premiums": premiums,
    }
    life = solvency.life_module(**{risk: valued.charges[risk] for risk in _LIFE_RISKS})
    risk_margin = _risk_margin(model, base, valued, solvency.run_off_capital(life=life, **volumes))
    before_tax = assets - valued.best_estimate - risk_margin
    deferred_tax = base.rules.tax_rate * np.maximum(before_tax - _tax_base(model, base), 0.0)
    own_funds = before_tax - deferred_tax + surplus + settings.other_own_funds

    charges = {risk: each for risk, each in valued.charges.items() if risk not in _LIFE_RISKS}
    charges["currency"] = unabsorbed(exposures.currency(values)[:, None])
    charges["concentration"] = unabsorbed(exposures.concentration(values)[:, None])
    default = exposures.default(values)[:, None]

    def requirement(without: str = "") -> solvency.CapitalRequirement:
        kept = {risk: each for risk, each in charges.items() if risk != without}
        return solvency.capital_requirement(
            market=solvency.market_module(**kept, regime=base.world.regime),
            life=life,
            default=default,
            tax_rate=base.rules.tax_rate,
            deferred_tax=deferred_tax + settings.justified_tax_credit,
            additions=settings.additions,
            **volumes,
        )

    scr = requirement()
    under = own_funds / requirement("rates_down").total, own_funds / requirement("rates_up").total
    mcr = solvency.minimum_capital(
        guaranteed=valued.guaranteed,
        fdb=fdb,
        scr=scr.total,
        absolute_floor=settings.minimum_capital_floor,
    )
    return Solvency(
        assets=assets,
        best_estimate=best_estimate,
        fdb=fdb,
        surplus_funds=surplus,
        risk_margin=risk_margin,
        deferred_tax=deferred_tax,
        own_funds=own_funds,
        ratio=across_directions(
            own_funds / scr.total, under, charges["rates_up"], charges["rates_down"]
        ),
        leakage=(fund_assets - valued.best_estimate - valued.transfers) / fund_assets,
        scr=scr,
        mcr=np.asarray(mcr.total),
        scenario_years=valued.scenario_years,
    )


def _surplus_funds(model: SavingsModel, base: Run, valued: Valuation) -> Floats:
    """The value of the profit-sharing reserve, less the vintage that falls due next year.

    As in the ACPR's simplified method, it joins the policies' reserves after eight years, is
    then paid out in step with their benefits, and is discounted at the risk-free rate.
    """
    accounts, world = base.starts.accounts, base.world
    eligible = accounts["profit_sharing_reserve"][:, :1] - accounts["vintages"][:, 0, :1]
    if (share := model.settings.solvency.surplus_share) is not None:
        return share * eligible
    first = min(VINTAGES + 1, world.years)
    prices = Curve(curves_of(model, world).valuation(world.regime)).prices(world.years)[first:]
    deflated = valued.outgo[..., first:]
    paid = (deflated / prices).sum(axis=-1)
    at_once = np.full_like(paid, prices[0])  # if no policy is left by then
    return eligible * np.divide(deflated.sum(axis=-1), paid, out=at_once, where=paid > 0)


def _premiums(model: SavingsModel, base: Run) -> Floats:
    """A year's premiums at the size that the fund then has."""
    rates = model.liabilities.terms(base.world.elapsed, 1, "going_concern")["premium_rate"][1]
    return (base.starts.profiles["reserve"][..., 0] * rates).sum(axis=1, keepdims=True)


def _risk_margin(model: SavingsModel, base: Run, valued: Valuation, capital: Any) -> Floats:
    """Each future year's capital is today's, in proportion to the best estimate then left."""
    curves, regime = curves_of(model, base.world), base.world.regime
    prices = Curve(curves.valuation(regime)).prices(base.world.years)
    left = np.cumsum(valued.outgo[..., :0:-1], axis=-1)[..., ::-1] / prices[:-1]
    run_off = np.divide(left, left[..., :1], out=np.zeros_like(left), where=left[..., :1] > 0)
    by_year, decay = (
        capital[..., None] * run_off,
        model.settings.solvency.rules_2027.risk_margin_decay,
    )
    return np.asarray(solvency.risk_margin(by_year, curves.basic(regime), regime, decay))


def _tax_base(model: SavingsModel, base: Run) -> Floats:
    """The net assets on which tax has been paid, plus losses that can still be set against it.

    The shareholders' gains are taxed as they accrue, all but those that they hold today.
    """
    accounts = base.starts.accounts
    taxed = accounts["own_funds"] + accounts["capitalisation_reserve"] + accounts["tax_losses"]
    # What the first day's sales put into the capitalisation reserve is taxed at the year's end.
    taxed -= (1 - base.rules.tax_rate) * accounts["capitalised"]
    return taxed[:, :1] - (model.own.market.sum() - model.own.book.sum())

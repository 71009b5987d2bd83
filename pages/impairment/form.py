"""From the page's fields and its sheet of typed lots to a portfolio."""

from typing import Any, NamedTuple

from dash import Input

from alm_engine.common.i18n import N_, _
from alm_engine.errors import InputError
from alm_engine.impairment.portfolio import Lot, LotPortfolio
from alm_engine.impairment.simulation import Simulation
from alm_engine.review.lots import held_lots
from alm_engine.study import Study
from pages._ui import NumberRule
from pages._ui.sheet import Row, cell, column, number_in
from pages.impairment.ids import ImpairmentId

_SHARE = NumberRule(percent=True, low=0, high=100, required=True)
RATES = {  # label and rule
    "barrier": (N_("Six-month barrier"), _SHARE),
    "trigger": (N_("Year-end trigger"), _SHARE),
    "recovery": (N_("Recovery uplift"), NumberRule(percent=True, low=0, high=500, required=True)),
    "correlation": (N_("Correlation"), _SHARE),
}
YEARS = NumberRule(low=1, high=30, whole=True, required=True)

_COLUMNS = {  # title and scale
    "price": (N_("Price"), 1),
    "cost": (N_("Cost"), 1),
    "drift": (N_("Drift (%)"), 100),
    "volatility": (N_("Volatility (%)"), 100),
    "sensitivity": (N_("Sensitivity (bond fund)"), 1),
    "provision": (N_("Provision today"), 1),
    "recoverable": (N_("Recoverable value in use"), 1),
}
_EXAMPLES: dict[str, dict[str, float]] = {
    N_("Share near its barrier"): {"price": 80, "drift": 0.06, "volatility": 0.2},
    N_("Share at a gain"): {"price": 125, "drift": 0.06, "volatility": 0.2},
    N_("Share provided for"): {"price": 70, "drift": 0.06, "volatility": 0.3, "provision": 30},
    N_("Bond fund"): {"price": 86, "drift": 0, "sensitivity": 8},
}
_FIELDS = (
    ImpairmentId.SOURCE,
    ImpairmentId.BARRIER,
    ImpairmentId.TRIGGER,
    ImpairmentId.RECOVERY,
    ImpairmentId.CORRELATION,
    ImpairmentId.YEARS,
    ImpairmentId.BASIS,
)
FORM = (*(Input(each, "value") for each in _FIELDS), Input(ImpairmentId.ROWS, "data"))


class ImpairmentForm(NamedTuple):
    """The values of `FORM`."""

    source: str
    barrier: Any
    trigger: Any
    recovery: Any
    correlation: Any
    years: Any
    basis: str
    rows: list[Row] | None

    def portfolio(self, study: Study) -> LotPortfolio:
        """The study's lots or the typed ones, under the typed rules."""
        rules = {k: rule.number(getattr(self, k), _(label)) for k, (label, rule) in RATES.items()}
        if not (rules["barrier"] and rules["trigger"]):
            raise InputError(_("The barrier and the trigger must be above 0% of cost."))
        if self.source == "study":
            return held_lots(study, rules["correlation"]).changed(**rules)
        rows = [row for row in self.rows or example_rows() if any(map(row.get, _COLUMNS))]
        if not rows:
            raise InputError(_("Type the price, the cost and the volatility of at least one lot."))
        markets = getattr(study.settings, "markets", None)
        rates = {"rates": markets.rates, "yield_today": study.curve.rate(10)} if markets else {}
        return LotPortfolio.parse({"lots": [_lot(row) for row in rows], **rules, **rates})

    def simulation(self, study: Study, lots: int) -> Simulation:
        """The settings, with fewer paths for many lots and years so that it takes seconds."""
        years = int(YEARS.number(self.years, _("Years")))
        paths = min(max(round(10_000_000 // (lots * years), -4), 10_000), 200_000)
        reversible = self.basis == "provision"
        return Simulation(years=years, paths=paths, reversible=reversible, seed=study.settings.seed)


def columns() -> list[dict[str, Any]]:
    """The columns of the sheet of typed lots."""
    figures = (column(field, _(title)) for field, (title, _scale) in _COLUMNS.items())
    return [column("name", _("Lot"), text=True), *figures]


def example_rows() -> list[Row]:
    """The four lots that the sheet starts with."""
    return [
        {"name": _(name)} | {k: cell(v, _COLUMNS[k][1]) for k, v in (lot | {"cost": 100}).items()}
        for name, lot in _EXAMPLES.items()
    ]


def _lot(row: Row) -> Lot:
    figures = {k: number_in(row, k, _(title), scale) for k, (title, scale) in _COLUMNS.items()}
    given = {key: value for key, value in figures.items() if value is not None}
    name = str(row.get("name") or "")
    return Lot.parse({"name": name, **given}, name)

"""Both simulations against the exact value, on the lot that the six months matter most for."""

from dataclasses import dataclass
from typing import Any, Self

from dash import html

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.common.progress import Report
from alm_engine.impairment.convergence import STEPS, Convergence, Estimates, convergence
from alm_engine.impairment.exact import one_year
from alm_engine.impairment.portfolio import LotPortfolio
from alm_engine.reports.figures import MARGIN
from pages._ui import Colour, card, figure, graph
from pages.impairment.ids import ImpairmentId
from pages.impairment.results import amount_axis

PATHS = 200_000


@dataclass(frozen=True)
class ExactCheck:
    """How both simulations converge to the exact value on one lot."""

    lot: str
    found: Convergence | None  # none if no lot is at risk of a first impairment

    @classmethod
    def of(cls, portfolio: LotPortfolio, seed: int, report: Report) -> Self:
        """Check the lot that is likeliest to be impaired for the first time."""
        new = [portfolio.floor_of(lot) is None for lot in portfolio.lots]
        chances = one_year(portfolio).probability * new
        lot, seen = portfolio.lots[chances.argmax()], chances.max() * PATHS > 100
        return cls(
            lot.name, convergence(portfolio.only(lot), PATHS, seed, report) if seen else None
        )


def check_card(check: ExactCheck, currency: str | None) -> html.Section | None:
    """Both convergence charts, or nothing if no lot is at risk."""
    if (found := check.found) is None:
        return None
    title = _(
        "Looking at prices twice a year overstates the provision by {coarse}; daily, by {fine}"
    )
    coarse, fine = (found.naive[steps][0] / found.exact - 1 for steps in (STEPS[0], STEPS[-1]))
    if fine * found.exact < MARGIN * found.naive[STEPS[-1]][1]:
        title = _("Looking at prices twice a year is {coarse} off; daily, it is within the error")
    note = _(
        "The provision expected in a year on {lot}, with 95% margins. Naive simulation misses the "
        "days on which the price rose above the barrier between two of its dates. The Brownian "
        "bridge allows for them, and needs only two dates a year."
    )
    charts = [
        _chart("naive", found.naive, found.exact, _("Naive"), _("Dates a year"), currency),
        _chart("bridge", found.bridge, found.exact, _("Brownian bridge"), _("Paths"), currency),
    ]
    return card(
        title.format(coarse=formatting.percent(coarse, 0), fine=formatting.percent(fine, 0)),
        html.Div(charts, className="columns"),
        html.P(note.format(lot=check.lot), className="note"),
    )


def _chart(
    key: str, estimates: Estimates, exact: float, name: str, axis: str, currency: str | None
) -> html.Div:
    counts = list(estimates)
    simulated = {
        "x": counts,
        "y": [mean for mean, _se in estimates.values()],
        "error_y": {"array": [MARGIN * se for _mean, se in estimates.values()], "thickness": 1},
        "name": name,
        "mode": "lines+markers",
    }
    line = {"color": Colour.LIMIT, "dash": "dash"}
    truth = {"x": counts, "y": [exact] * len(counts), "name": _("Exact"), "mode": "lines"}
    ticks: dict[str, Any] = {"tickvals": counts} if key == "naive" else {"dtick": 1}
    across = {"title": {"text": axis}, "type": "log", **ticks}
    content = figure([simulated, truth | {"line": line}], xaxis=across, yaxis=amount_axis(currency))
    return graph(f"{ImpairmentId.CHECK}-{key}", name, 260, content)

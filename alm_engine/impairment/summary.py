"""The workbench's results as plain JSON values."""

from typing import Any

from alm_engine.impairment.convergence import Estimates, convergence
from alm_engine.impairment.exact import one_year
from alm_engine.impairment.portfolio import LotPortfolio
from alm_engine.impairment.simulation import WORST, Outcomes, Simulation, model_point, simulate


def exact(portfolio: LotPortfolio) -> dict[str, Any]:
    """Return the exact figures by lot, and their totals where these make sense."""
    year = vars(one_year(portfolio))
    lots = [
        {"name": lot.name or str(row + 1), "case": portfolio.case_of(lot)}
        | {key: float(values[row]) for key, values in year.items()}
        for row, lot in enumerate(portfolio.lots)
    ]
    keys = list(year) if len(lots) == 1 else ["expected", "vega", "rho"]
    return {key: float(year[key].sum()) for key in keys} | {"lots": lots}


def simulated(portfolio: LotPortfolio, settings: Simulation) -> dict[str, Any]:
    """Return the simulated figures by year, lot by lot and, for several, as a model point."""
    views = {"line_by_line": portfolio}
    if len(portfolio.lots) > 1:
        views["model_point"] = model_point(portfolio)
    return settings.model_dump() | {k: _by_year(simulate(v, settings)) for k, v in views.items()}


def converging(portfolio: LotPortfolio, settings: Simulation) -> dict[str, Any]:
    """Return the rows of both methods' estimates, by dates a year and by paths."""

    def rows(key: str, estimates: Estimates) -> list[dict[str, float]]:
        return [{key: n, "expected": mean, "se": se} for n, (mean, se) in estimates.items()]

    found = convergence(portfolio, settings.paths, settings.seed)
    return {"naive": rows("steps", found.naive), "bridge": rows("paths", found.bridge)}


def _by_year(outcomes: Outcomes) -> list[dict[str, float]]:
    columns = {
        "probability": outcomes.probability,
        "probability_se": outcomes.probability_se,
        "expected": outcomes.expected,
        "expected_se": outcomes.se,
    }
    columns["one_in_200"], columns["one_in_200_se"] = outcomes.quantile(WORST)
    return [
        {"year": year + 1} | {key: float(values[year]) for key, values in columns.items()}
        for year in range(len(outcomes.amounts))
    ]

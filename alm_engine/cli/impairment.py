"""`alm impairment`."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from alm_engine.cli.options import CurveFile, OptionalStudy, Overrides, Reprice, Seed, open_study
from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.errors import InputError

Figure = float | None


def _option(panel: str, description: str, *names: str) -> Any:
    return typer.Option(*names, help=description, rich_help_panel=panel)


def impairment(
    price: Annotated[Figure, _option("One lot", "Its market value today.")] = None,
    cost: Annotated[Figure, _option("One lot", "Before any provision.")] = None,
    drift: Annotated[Figure, _option("One lot", "Of its price, a year; else 0.")] = None,
    volatility: Annotated[Figure, _option("One lot", "Of its price, a year.")] = None,
    sensitivity: Annotated[Figure, _option("One lot", "To yields, for a bond fund.")] = None,
    provision: Annotated[Figure, _option("One lot", "Held today.")] = None,
    recoverable: Annotated[Figure, _option("One lot", "A recoverable value in use.")] = None,
    lots: Annotated[Path | None, typer.Option(metavar="FILE", help="Typed lots, in YAML.")] = None,
    study: OptionalStudy = None,
    barrier: Annotated[Figure, _option("Rules", "Share of cost, for six months; else 0.8.")] = None,
    trigger: Annotated[Figure, _option("Rules", "Share of cost, at year end; else 0.8.")] = None,
    recovery: Annotated[Figure, _option("Rules", "Recoverable value over price, less 1.")] = None,
    correlation: Annotated[Figure, _option("Rules", "Of two lots in one group.")] = None,
    yield_today: Annotated[Figure, _option("Rules", "For bond funds; else 0.03.")] = None,
    years: Annotated[int | None, _option("Simulation", "Also simulate this far.")] = None,
    paths: Annotated[int | None, _option("Simulation", "Else 100,000.")] = None,
    steps: Annotated[int | None, _option("Simulation", "A year: naive, with no bridge.")] = None,
    reversible: Annotated[bool, _option("Simulation", "Provide, never write down.")] = False,
    convergence: Annotated[bool, _option("Simulation", "Check both methods.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    overrides: Overrides = None,
    curve: CurveFile = None,
    reprice: Reprice = False,
    seed: Seed = None,
) -> None:
    """Print the exact probability and expected amount of a provision in a year's time."""
    from alm_engine.impairment import summary
    from alm_engine.impairment.portfolio import Lot, LotPortfolio
    from alm_engine.impairment.simulation import Simulation

    lot = _given(price=price, cost=cost, drift=drift, volatility=volatility)
    lot |= _given(sensitivity=sensitivity, provision=provision, recoverable=recoverable)
    if sum(map(bool, (lot, lots, study))) != 1:
        raise InputError(_("Give one source: --price with --cost, --lots or --study."))
    report: dict[str, Any] = {}
    if study is not None:
        from alm_engine.reports import Provenance
        from alm_engine.review.lots import held_lots

        opened = open_study(study, overrides, curve, seed, reprice)
        portfolio = held_lots(opened, 1.0 if correlation is None else correlation)
        report = Provenance.of(opened).as_dict()
    elif lots is not None:
        from alm_engine.study.yaml_file import read_yaml

        portfolio = LotPortfolio.parse(read_yaml(lots), lots.name)
    else:
        portfolio = LotPortfolio(lots=(Lot.parse(lot),))
    rules = _given(barrier=barrier, trigger=trigger, recovery=recovery)
    if correlation is not None:
        rules |= {"correlation": correlation, "correlations": None}
    portfolio = portfolio.changed(**rules, **_given(yield_today=yield_today))

    asked = _given(years=years, paths=paths, steps=steps, reversible=reversible or None)
    settings = Simulation.parse(asked | _given(seed=report.get("seed", seed)))
    report |= summary.exact(portfolio)
    if asked or len(portfolio.lots) > 1:
        report["simulation"] = summary.simulated(portfolio, settings)
    if convergence:
        report["convergence"] = summary.converging(portfolio, settings)
    typer.echo(json.dumps(report, indent=2) if as_json else "\n".join(_lines(report)))


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def _lines(report: dict[str, Any]) -> Iterator[str]:
    totals = {key: report[key] for key in ("expected", "vega", "rho")}
    several = len(report["lots"]) > 1
    tables = {_("In a year, exactly"): report["lots"] + [{"name": _("Total"), **totals}] * several}
    simulation, convergence = report.get("simulation", {}), report.get("convergence", {})
    tables[_("Simulated")] = simulation.get("line_by_line")
    tables[_("As a single model point")] = simulation.get("model_point")
    tables[_("Naive simulation")] = convergence.get("naive")
    tables[_("Brownian bridge")] = convergence.get("bridge")
    for title, rows in tables.items():
        if rows:
            yield from (title, *_table(rows), "")


def _table(rows: list[dict[str, Any]]) -> Iterator[str]:
    def text(value: Any) -> str:
        if isinstance(value, float):
            return formatting.number(value, 0 if abs(value) >= 1000 else 6)
        return str(value)

    cells = [list(rows[0]), *([text(row.get(key, "")) for key in rows[0]] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for line in cells:
        yield "  ".join(cell.rjust(width) for cell, width in zip(line, widths, strict=True))

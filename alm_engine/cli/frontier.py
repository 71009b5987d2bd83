"""`alm frontier`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from alm_engine.cli.options import (
    CurveFile,
    OptionalStudy,
    Overrides,
    Reprice,
    Seed,
    open_study,
    weights_in,
)
from alm_engine.cli.read import pairs_in
from alm_engine.common.i18n import _
from alm_engine.common.problems import naming
from alm_engine.errors import InputError

if TYPE_CHECKING:
    from alm_engine.frontier import Market
    from alm_engine.frontier.history import Series

WEIGHTS = "CLASS=WEIGHT,…"


def _option(description: str, metavar: str | None = None, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=description)


def _reading(description: str, metavar: str | None = None) -> Any:
    return typer.Option(metavar=metavar, help=description, rich_help_panel="Reading a history")


def frontier(
    history: Annotated[
        Path | None, typer.Argument(metavar="[RETURNS]", help="A history of returns or prices.")
    ] = None,
    study: OptionalStudy = None,
    assumptions: Annotated[Path | None, _option("Typed assumptions, in YAML.", "FILE")] = None,
    preset: Annotated[Literal["catalano"] | None, _option("Ready-made assumptions.")] = None,
    risk: Annotated[
        Literal["volatility", "cornish-fisher"], _option("The second is a 99.5% value at risk.")
    ] = "volatility",
    current: Annotated[str, _option("Today's allocation.", WEIGHTS)] = "",
    turnover: Annotated[float | None, _option("The most that Σ|w − today| may reach.")] = None,
    minimum: Annotated[str, _option("Lower bounds.", WEIGHTS, "--min")] = "",
    maximum: Annotated[str, _option("Upper bounds.", WEIGHTS, "--max")] = "",
    points: Annotated[int, typer.Option(min=2, max=1000, help="Off the lattice.")] = 50,
    lattice: Annotated[
        bool | None, _option("Whole percentages only; the default for cornish-fisher.")
    ] = None,
    as_json: Annotated[bool, _option("Print the whole analysis.", None, "--json")] = False,
    risk_free: Annotated[float, typer.Option(min=-1, max=1, help="A period, for tangency.")] = 0.0,
    aversion: Annotated[float, _option("Relative risk aversion, for the utilities.")] = 5.0,
    shock: Annotated[str, _option("The classes shocked; else the most volatile.", "A,B")] = "",
    classes: Annotated[str, _reading("The series to keep; else all.", "A,B,…")] = "",
    series: Annotated[Literal["prices", "returns"] | None, _reading("What the file holds.")] = None,
    rates: Annotated[Literal["percent", "fraction"] | None, _reading("Its returns' unit.")] = None,
    sheet: Annotated[str | None, _reading("The sheet that holds the table.", "NAME")] = None,
    header_row: Annotated[int | None, _reading("The header's row; 0 if none.", "N")] = None,
    encoding: Annotated[str | None, _reading("A text file's encoding.", "NAME")] = None,
    decimal: Annotated[str | None, _reading("The decimal mark.", ".|,")] = None,
    date_order: Annotated[str | None, _reading("Day or month first.", "dmy|mdy")] = None,
    country: Annotated[str | None, _reading("Of a panel of series.", "NAME")] = None,
    meanings: Annotated[list[str] | None, _reading("Says what is meant.", "TOPIC=ANSWER")] = None,
    block: Annotated[str | None, _reading("One of a sheet's tables, or all.", "N")] = None,
    overrides: Overrides = None,
    curve: CurveFile = None,
    reprice: Reprice = False,
    seed: Seed = None,
) -> None:
    """Print the long-only efficient frontier as CSV, per period of its source."""
    from alm_engine.frontier import Room, efficient_frontier
    from alm_engine.frontier.summary import analysis, frontier_csv

    if sum(source is not None for source in (history, study, assumptions, preset)) != 1:
        raise InputError(_("Give one source: a history, --study, --assumptions or --preset."))
    provenance: dict[str, Any] = {}
    if history is not None:
        options = {"rates": rates, "sheet": sheet, "header_row": header_row, "encoding": encoding}
        options |= {"decimal": decimal, "date_order": date_order, "country": country}
        answers = {**options, "meanings": pairs_in(meanings), "block": block}
        market, today = _from_history(history, answers, _names(classes), series), None
    elif study is not None:
        market, today, provenance = _from_study(study, overrides, curve, seed, reprice)
    else:
        market, today = _from_assumptions(assumptions)
    least, most = weights_in(minimum, "--min"), weights_in(maximum, "--max")
    bounds = {name: (least.get(name, 0.0), most.get(name, 1.0)) for name in least | most}
    room = Room.of(market.names, weights_in(current, "--current") or today, turnover, bounds)
    found = efficient_frontier(market, room, risk, points=points, on_lattice=lattice)
    if found.method == "descent" and lattice is None:
        note = _("The 1% lattice is empty or too large to list, so weights are left unrounded.")
        typer.echo(note, err=True)
    if not as_json:
        typer.echo(frontier_csv(market, found).encode("utf-8"), nl=False)
        return
    shocked = _names(shock) or [market.names[market.volatilities.argmax()]]
    choices = {"risk_free": risk_free, "aversion": aversion}
    seed = provenance.get("seed", abs(seed or 0))
    report = analysis(market, room, risk, found, shocked=shocked, seed=seed, **choices)
    typer.echo(json.dumps(provenance | report, indent=2))


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def _from_history(
    file: Path, options: dict[str, Any], classes: list[str], series: "Series | None"
) -> "Market":
    from alm_engine.frontier import market_from_history
    from alm_engine.readers import ReadOptions, read_table

    reading = read_table("history", file, ReadOptions.parse(options))
    with naming(file.name):
        market = market_from_history(
            reading, classes or None, series, unit_given=options["rates"] is not None
        )
    for note in (*reading.notes, *market.notes):
        typer.echo(note, err=True)
    return market


def _from_study(
    file: Path, overrides: list[str] | None, curve: Path | None, seed: int | None, reprice: bool
) -> tuple["Market", dict[str, float], dict[str, Any]]:
    from alm_engine.reports import Provenance
    from alm_engine.review.study_market import market_from_study

    study = open_study(file, overrides, curve, seed, reprice)
    today = {each.name: each.today for each in study.fund.classes}
    return market_from_study(study), today, Provenance.of(study).as_dict()


def _from_assumptions(file: Path | None) -> tuple["Market", dict[str, float] | None]:
    from alm_engine.frontier import Assumptions, catalano
    from alm_engine.study.yaml_file import read_yaml

    typed = catalano() if file is None else Assumptions.parse(read_yaml(file), file.name)
    return typed.market(), typed.today

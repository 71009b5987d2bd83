"""`alm limits`."""

from pathlib import Path
from typing import Annotated

import typer

from alm_engine.cli.read import pairs_in
from alm_engine.common.problems import naming


def limits(
    results: Annotated[Path, typer.Argument(help="A table with the columns w_<class> and score.")],
    min_score: Annotated[
        float | None, typer.Option(help="Accept total scores from this one up.")
    ] = None,
    top: Annotated[int | None, typer.Option(help="Accept this many of the best scores.")] = None,
    within: Annotated[
        float | None, typer.Option(help="Accept scores this close to the best.")
    ] = None,
    meanings: Annotated[
        list[str] | None, typer.Option(metavar="TOPIC=ANSWER", help="Says what is meant.")
    ] = None,
) -> None:
    """Print the limits that follow from a table of results, as JSON.

    Rules combine. With none, the table's column 'accepted' decides.
    """
    from alm_engine import reports
    from alm_engine.readers import ReadOptions, read_table
    from alm_engine.reports.drift_report import DriftReport
    from alm_engine.scoring import Acceptance

    accept = Acceptance.parse({"min_score": min_score, "top": top, "within": within})
    reading = read_table("results", results, ReadOptions.parse({"meanings": pairs_in(meanings)}))
    for note in reading.notes:
        typer.echo(note, err=True)
    with naming(results.name):
        zone = reports.zone_from_results(reading.frame, accept)
        found = reports.limits_from_results(reading.frame, zone)
    drift = DriftReport(found, None, zone)
    document = reports.limits_json(found, reports.provenance_of_results(reading.frame), drift)
    typer.echo(document.decode("utf-8"), nl=False)
    for warning in drift.warnings:
        typer.echo(warning, err=True)

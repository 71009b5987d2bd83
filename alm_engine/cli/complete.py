"""`alm complete`."""

from pathlib import Path
from typing import Annotated

import typer

from alm_engine.common.i18n import _
from alm_engine.common.problems import naming
from alm_engine.errors import InputError

METHOD_HELP = "linear, distance, distance-3, polynomial, piecewise, glm or factorisation."


def complete(
    results: Annotated[Path, typer.Argument(help="Weights w_<class> and indicators, or a matrix.")],
    method: Annotated[
        str | None, typer.Option(metavar="M", help=METHOD_HELP, show_default="the recommended")
    ] = None,
    step: Annotated[
        float | None,
        typer.Option(help="First add the missing rows of a grid with this step, such as 0.01."),
    ] = None,
    compare: Annotated[
        bool, typer.Option("--compare", help="Print the comparison of the methods instead.")
    ] = False,
) -> None:
    """Print a table of results with its blank figures estimated from the others, as CSV."""
    from alm_engine.common.schema import suggestion
    from alm_engine.readers import ReadError, Reading, read_table
    from alm_engine.shortcuts.completion import METHODS, table

    chosen = next((name for name in METHODS if name == method), None)
    if method is not None and chosen is None:
        cause = _("--method: there is no method '{name}'.").format(name=method)
        raise InputError(f"{cause} {suggestion(method, METHODS)}")
    try:
        reading = read_table("results", results)
    except ReadError as error:
        advice = _(
            "Give these answers to 'alm read results', and complete the file that it prints."
        )
        raise InputError([*error.problems, *[advice] * bool(error.questions)]) from None
    with naming(results.name):
        frame = reading.frame if step is None else table.with_grid(reading.frame, step)
        frame, notes = (table.compared(frame), []) if compare else table.completed(frame, chosen)
    for note in (*reading.notes, *notes):
        typer.echo(note, err=True)
    typer.echo(Reading(frame).to_csv().encode("utf-8"), nl=False)

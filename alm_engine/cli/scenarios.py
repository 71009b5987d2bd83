"""`alm scenarios`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from alm_engine.cli.options import CurveFile, Overrides, Reprice, Seed, StudyFile, open_study
from alm_engine.common.i18n import _
from alm_engine.common.storage import write_whole
from alm_engine.common.version import __version__


def scenarios(
    study: StudyFile,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write the files.")],
    overrides: Overrides = None,
    curve: CurveFile = None,
    reprice: Reprice = False,
    seed: Seed = None,
) -> None:
    """Write each set of scenarios as a table, and their tests as validation.json."""
    from alm_engine.review import validation_words as words
    from alm_engine.review.scenario_uses import uses_of
    from alm_engine.review.validation import review
    from alm_engine.scenarios.own.tables import most_read_back

    opened = open_study(study, overrides, curve, seed, reprice)
    uses, report = uses_of(opened), review(opened)
    origin = {"study": opened.digest, "seed": opened.settings.seed, "version": __version__}
    text = json.dumps({"format_version": 1, **origin, **words.as_json(report)}, indent=2)
    tables = {out / f"{view}.csv": use.table() for view, use in uses.items()}
    write_whole({**tables, out / "validation.json": f"{text}\n".encode()})
    for view, use in uses.items():
        if use.scenarios > (most := most_read_back(use.years)):
            note = _("{file}: only a set of up to {most} such scenarios can be imported again.")
            typer.echo(note.format(file=f"{view}.csv", most=most), err=True)
    typer.echo(f"{words.headline(report)}\n{words.lead(report)}")

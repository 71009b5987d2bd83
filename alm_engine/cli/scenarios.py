"""`alm scenarios`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from alm_engine.cli.options import CurveFile, Overrides, Reprice, Seed, StudyFile, open_study
from alm_engine.errors import InputError
from alm_engine.i18n import _
from alm_engine.version import __version__


def scenarios(
    study: StudyFile,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write the files.")],
    overrides: Overrides = None,
    curve: CurveFile = None,
    reprice: Reprice = False,
    seed: Seed = None,
) -> None:
    """Write each set of scenarios as a table, and their tests as validation.json."""
    from alm_engine.scenarios.own.tables import most_read_back
    from alm_engine.scenarios.uses import uses_of
    from alm_engine.scenarios.validation import words
    from alm_engine.scenarios.validation.review import review

    opened = open_study(study, overrides, curve, seed, reprice)
    uses, report = uses_of(opened), review(opened)
    origin = {"study": opened.digest, "seed": opened.settings.seed, "version": __version__}
    text = json.dumps({"format_version": 1, **origin, **words.as_json(report)}, indent=2)
    try:
        out.mkdir(parents=True, exist_ok=True)
        for view, use in uses.items():
            with (out / f"{view}.csv").open("wb") as file:
                file.writelines(use.table())
            if use.scenarios > (most := most_read_back(use.years)):
                note = _("{file}: only a set of up to {most} such scenarios can be imported again.")
                typer.echo(note.format(file=f"{view}.csv", most=most), err=True)
        (out / "validation.json").write_text(text + "\n", encoding="utf-8")
    except OSError as error:
        message = _("--out: {folder} cannot be written to ({cause}).")
        raise InputError(message.format(folder=out, cause=error.strerror)) from None
    typer.echo(f"{words.headline(report)}\n{words.lead(report)}")

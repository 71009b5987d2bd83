"""The argument and options of every command that takes a study."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from alm_engine.study import Study

StudyFile = Annotated[Path, typer.Argument(metavar="STUDY", help="A study.yaml, or its folder.")]
Overrides = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Changes a setting, named by its dotted key."),
]
CurveFile = Annotated[
    Path | None, typer.Option("--curve", metavar="FILE", help="Replaces the study's yield curve.")
]
Seed = Annotated[int | None, typer.Option("--seed", metavar="N", help="Replaces the study's seed.")]


def open_study(
    file: Path, overrides: list[str] | None, curve: Path | None, seed: int | None
) -> "Study":
    """What was assumed in reading its files goes to standard error."""
    from alm_engine.study import load_study

    study = load_study(file, overrides=overrides or (), curve=curve, seed=seed)
    for note in study.notes:
        typer.echo(note, err=True)
    return study

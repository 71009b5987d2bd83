"""The argument and options of every command that takes a study."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from alm_engine.common.i18n import _
from alm_engine.errors import InputError

if TYPE_CHECKING:
    from alm_engine.study import Study

StudyFile = Annotated[Path, typer.Argument(metavar="STUDY", help="A study.yaml, or its folder.")]
OptionalStudy = Annotated[
    Path | None, typer.Option("--study", metavar="STUDY", help="A study.yaml, or its folder.")
]
Overrides = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Changes a setting, named by its dotted key."),
]
CurveFile = Annotated[
    Path | None, typer.Option("--curve", metavar="FILE", help="Replaces the study's yield curve.")
]
Reprice = Annotated[
    bool, typer.Option("--reprice", help="With --curve: bonds keep their spreads, at new prices.")
]
Seed = Annotated[int | None, typer.Option("--seed", metavar="N", help="Replaces the study's seed.")]


def open_study(
    file: Path,
    overrides: list[str] | None,
    curve: Path | None,
    seed: int | None,
    reprice: bool = False,
) -> "Study":
    """Load a study, and print its notes and cautions on standard error."""
    from alm_engine.study import load_study

    study = load_study(file, overrides=overrides or (), curve=curve, seed=seed, reprice=reprice)
    for note in (*study.notes, *study.cautions()):
        typer.echo(note, err=True)
    return study


def weights_in(text: str, flag: str) -> dict[str, float]:
    """Parse weights by class from a text such as equity=0.08,property=9%."""
    chosen: dict[str, float] = {}
    for part in filter(str.strip, text.split(",")):
        name, _sign, given = (each.strip() for each in part.rpartition("="))
        try:
            weight = float(given.removesuffix("%")) / (100 if given.endswith("%") else 1)
        except ValueError:
            weight = None
        if weight is None or not name:
            message = _("{flag}: '{part}' must have the form equity=0.08 or equity=8%.")
            raise InputError(message.format(flag=flag, part=part))
        if name in chosen:
            raise InputError(_("{flag}: '{name}' is given twice.").format(flag=flag, name=name))
        chosen[name] = weight
    return chosen

"""`alm run`, `alm optimise`, `alm report` and `alm worker`."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from alm_engine.cli.options import CurveFile, Overrides, Reprice, Seed, StudyFile, open_study
from alm_engine.common.i18n import _, language, speaking
from alm_engine.errors import InputError

if TYPE_CHECKING:
    from alm_engine.optimiser import SteeringLog

Folder = Annotated[Path, typer.Option("--out", metavar="DIR", help="Where to write the files.")]
Patience = Annotated[
    float,
    typer.Option(
        min=0, metavar="SECONDS", help="Give up when Redis or the workers are silent this long."
    ),
]
PATIENCE = 60


def run(
    study_file: StudyFile,
    out: Folder,
    also: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Adds an indicator that is not scored, or NAME@SHOCK."),
    ] = None,
    overrides: Overrides = None,
    curve: CurveFile = None,
    reprice: Reprice = False,
    seed: Seed = None,
    patience: Patience = PATIENCE,
    exact: Annotated[
        bool | None,
        typer.Option(
            "--exact/--until-firm",
            help="Project every allocation, or only enough to make the limits firm.",
            show_default="exact, unless the grid is large",
        ),
    ] = None,
) -> None:
    """Evaluate the study's grid, and write its results and the limits that follow."""
    study = open_study(study_file, overrides, curve, seed, reprice)
    from workers.batch import run_grid

    run_grid(study, also or (), out, patience, exact)


def optimise(
    study_file: StudyFile,
    out: Folder,
    generations: Annotated[
        int | None,
        typer.Option(min=0, max=100_000, metavar="N", show_default="until it converges"),
    ] = None,
    require: Annotated[
        list[str] | None,
        typer.Option(metavar="'NAME>=X'", help="Adds a requirement on an indicator."),
    ] = None,
    replay: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Repeats the search of a steering log.")
    ] = None,
    tighter: Annotated[
        bool,
        typer.Option(
            "--tighter/--whole-front",
            help="Limits that meet the constraints, or the range of each weight on the front.",
        ),
    ] = True,
    overrides: Overrides = None,
    curve: CurveFile = None,
    reprice: Reprice = False,
    seed: Seed = None,
    patience: Patience = PATIENCE,
) -> None:
    """Search for the Pareto front, confirm it in full, and write it with its limits."""
    from alm_engine.optimiser import OptimiserSettings, SteeringLog
    from workers.batch import run_search

    if replay and (require or generations is not None):
        raise InputError(
            _("--replay repeats a log exactly: leave out --generations and --require.")
        )
    if replay:
        log = _read_log(replay)
        study = open_study(
            study_file, overrides, curve, log.seed if seed is None else seed, reprice
        )
    else:
        study = open_study(study_file, overrides, curve, seed, reprice)
        settings = study.settings.optimiser
        OptimiserSettings.parse({"require": require or ()}, "--require")
        settings = settings.changed(require=(*settings.require, *(require or ())))
        steps = [{"settings": settings, "generations": generations or 0}]
        log = SteeringLog.parse({"seed": study.settings.seed, "steps": steps})
    study = study.changed(optimiser=log.steps[-1].settings)
    converge = generations is None and not replay
    run_search(study, log, out, patience, converge=converge, tighter=tighter)


def report(
    study_file: StudyFile,
    out: Annotated[Path, typer.Option("--out", metavar="FILE.pdf", help="The file to write.")],
    lang: Annotated[
        Literal["en", "fr"] | None,
        typer.Option(help="The language of the pack.", show_default="ALM_LANG, or else en"),
    ] = None,
    replay: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Reports on the front of a steering log, not the grid."),
    ] = None,
    tighter: Annotated[
        bool | None,
        typer.Option(
            "--tighter/--whole-front",
            help="With --replay: limits that meet the constraints, or the front's whole range.",
            show_default="tighter",
        ),
    ] = None,
    overrides: Overrides = None,
    curve: CurveFile = None,
    reprice: Reprice = False,
    seed: Seed = None,
    patience: Patience = PATIENCE,
) -> None:
    """Write the board pack: what is proposed, why, at what cost, and on which assumptions."""
    with speaking(lang or language()):
        if out.suffix.lower() != ".pdf" or out.is_dir():
            raise InputError(_("--out: name a PDF file, such as pack.pdf."))
        if tighter is not None and not replay:
            message = _("{option} is for the limits of a front: add --replay.")
            raise InputError(message.format(option="--tighter" if tighter else "--whole-front"))
        log = _read_log(replay) if replay else None
        study = open_study(
            study_file, overrides, curve, log.seed if log and seed is None else seed, reprice
        )
        if log:
            study = study.changed(optimiser=log.steps[-1].settings)
        from workers.reporting import write_report

        write_report(study, out, patience, log, tighter is not False)


def worker(
    check: Annotated[
        bool,
        typer.Option("--check", help="Start none; exit 1 unless one on this computer answers."),
    ] = False,
) -> None:
    """Compute for every dashboard and command that has the same ALM_REDIS_URL."""
    if not (url := os.environ.get("ALM_REDIS_URL", "").strip()):
        raise InputError(
            _("Set ALM_REDIS_URL to the address of Redis, such as redis://:password@host:6379/0.")
        )
    from workers.remote.worker import Worker, answers_here

    if check:
        if not answers_here(url):
            typer.echo(_("No worker on this computer answers through Redis."), err=True)
            raise typer.Exit(1)
    elif status := Worker(url).serve():
        raise typer.Exit(status)


def _read_log(file: Path) -> "SteeringLog":
    from alm_engine.optimiser import SteeringLog

    try:
        return SteeringLog.from_json(file.read_bytes(), file.name)
    except OSError as error:
        message = _("--replay: {file} cannot be read ({cause}).")
        raise InputError(message.format(file=file, cause=error.strerror)) from None

"""The `alm` command. `python app.py` serves the dashboard."""

import gc
import os
import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from alm_engine.cli.backup import backup, restore
from alm_engine.cli.complete import complete
from alm_engine.cli.evaluate import evaluate
from alm_engine.cli.example import example
from alm_engine.cli.frontier import frontier
from alm_engine.cli.impairment import impairment
from alm_engine.cli.language import chosen_language, translate_help
from alm_engine.cli.limits import limits
from alm_engine.cli.read import read
from alm_engine.cli.scenarios import scenarios
from alm_engine.common.i18n import speaking
from alm_engine.common.storage import explaining_disk_faults
from alm_engine.common.version import __version__
from alm_engine.errors import InputError
from pages._access.commands import user
from workers.commands import optimise, report, run, worker

DEFAULT_PORT = 8050
BAD_INPUT = 2


class Commands(TyperGroup):
    """The group of all commands, which share a language and a way to report bad input."""

    def main(self, *arguments: Any, **options: Any) -> Any:
        """Run the command line, help texts included, in the language of ALM_LANG."""
        with speaking(chosen_language()):
            translate_help(self)
            return super().main(*arguments, **options)

    def invoke(self, ctx: Any) -> Any:
        """Run one command. On bad input, print the cause and exit with status 2."""
        try:
            with explaining_disk_faults():
                return super().invoke(ctx)
        except InputError as error:
            typer.echo(str(error), err=True)
            raise typer.Exit(BAD_INPUT) from None


main = typer.Typer(
    name="alm",
    cls=Commands,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"ALM Cockpit {__version__}")
        raise typer.Exit


@main.callback()
def alm(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    """Investment limits for life insurers and pension funds."""
    # Our matrices are small, and idle BLAS threads would spin on the cores that kernels need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def serve(
    study: Annotated[
        Path | None,
        typer.Argument(metavar="[STUDY]", help="A study.yaml, or its folder, to open first."),
    ] = None,
    host: Annotated[
        str, typer.Option(help="Any other address needs users or a sign-on proxy.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 for any free one.")] = DEFAULT_PORT,
    browser: Annotated[bool, typer.Option(help="Open it in the default browser.")] = True,
) -> None:
    """Open the dashboard, by default for this computer only."""
    # What loads here stays for good, so searching it for garbage only delays the first page.
    gc.disable()
    from pages._shell import page, server

    page.all_pages()
    gc.freeze()
    gc.enable()
    server.serve(study, host, port, browser)


COMMANDS = (
    serve,
    example,
    run,
    optimise,
    report,
    evaluate,
    limits,
    complete,
    read,
    scenarios,
    frontier,
    impairment,
    worker,
    backup,
    restore,
)
for command in COMMANDS:
    main.command()(command)
main.add_typer(user)

if __name__ == "__main__":
    named = sys.argv[1:2] in (["user"], *([each.__name__] for each in COMMANDS))
    main(sys.argv[1:] if named else ["serve", *sys.argv[1:]], prog_name="alm")

"""`alm backup` and `alm restore`."""

from pathlib import Path
from typing import Annotated

import typer

from alm_engine.common.home import home
from alm_engine.common.i18n import _


def backup(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The zip file to write.")],
) -> None:
    """Copy the studies, decisions, searches and users to one file, even while the server runs."""
    from alm_engine.records.backups import write_backup

    summary = write_backup(home(), file)
    typer.echo(_("{folder} is backed up in {file}.").format(folder=home(), file=file))
    typer.echo(summary.sentence())
    for warning in summary.warnings():
        typer.echo(warning, err=True)
    if summary.rows.get("users"):
        typer.echo(_("It holds the hashes of users' passwords: keep it private."), err=True)


def restore(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A backup, from the command or from the pages.")
    ],
    force: Annotated[
        bool, typer.Option("--force", help="Replace what ALM_HOME holds, and keep that aside.")
    ] = False,
) -> None:
    """Check a backup, then put it back under ALM_HOME. The server must be stopped."""
    from alm_engine.records.backups import restore_backup

    summary = restore_backup(file, home(), force=force)
    typer.echo(_("{file} is restored in {folder}.").format(folder=home(), file=file))
    typer.echo(summary.sentence())
    if summary.former:
        typer.echo(_("What it replaced is kept in {folder}.").format(folder=summary.former))
    if "users" not in summary.rows:
        typer.echo(_("It has no list of users, so who may sign in has not changed."), err=True)

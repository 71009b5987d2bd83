"""`alm user`."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from alm_engine.common.home import home
from alm_engine.common.i18n import _
from pages._access.visitor import Role

if TYPE_CHECKING:
    from pages._access.users import Users

ROLES = "A viewer explores; an analyst also edits, runs and steers."
Name = Annotated[str, typer.Argument(metavar="NAME")]

user = typer.Typer(name="user", no_args_is_help=True, help="Say who may sign in to the dashboard.")


@user.command()
def add(name: Name, role: Annotated[Role, typer.Option(help=ROLES)] = Role.VIEWER) -> None:
    """Add a user. The password is asked for, or read from standard input."""
    users = _users()
    users.check_new(name)
    users.add(name, role, _password())
    _tell_role(name, role)
    if len(users.all()) == 1:
        typer.echo(_("From its next start, 'alm serve' asks everyone to sign in."))


@user.command("list")
def list_users() -> None:
    """Print each user's role and name."""
    users = _users().all()
    for each in users:
        typer.echo(f"{each.role}\t{each.name}")
    if not users:
        typer.echo(_("There is no user yet. Add one with 'alm user add NAME'."), err=True)


@user.command()
def passwd(name: Name) -> None:
    """Change a user's password, and sign them out."""
    users = _users()
    users.check_known(name)
    users.set_password(name, _password())
    typer.echo(_("{name} has a new password, and is signed out.").format(name=name))


@user.command("role")
def set_role(name: Name, role: Annotated[Role, typer.Argument(help=ROLES)]) -> None:
    """Change a user's role, with effect at once."""
    _users().set_role(name, role)
    _tell_role(name, role)


@user.command()
def remove(name: Name) -> None:
    """Remove a user, and sign them out. What they saved stays."""
    _users().remove(name)
    typer.echo(_("{name} is removed, and signed out.").format(name=name))


def _users() -> "Users":
    from pages._access.users import Users

    return Users(home())


def _password() -> str:
    """Never an option, which the shell's history and the list of processes would show."""
    if sys.stdin.isatty():
        return typer.prompt(_("Password"), hide_input=True, confirmation_prompt=True)
    return sys.stdin.readline().rstrip("\r\n")


def _tell_role(name: str, role: Role) -> None:
    message = _("{name} is an analyst.") if role == Role.ANALYST else _("{name} is a viewer.")
    typer.echo(message.format(name=name))

"""What all visitors of one server share."""

import getpass
from dataclasses import dataclass

from flask import current_app

from alm_engine.records import Records
from workers import Jobs

EXTENSION = "alm"


@dataclass(frozen=True)
class Services:
    records: Records
    jobs: Jobs
    first_study: str | None = None  # the id of the one that opens when the address names none


def services() -> Services:
    """Those of the server that is answering the current request."""
    return current_app.extensions[EXTENSION]


def author() -> str:
    """Who signs a change: the account that runs the server."""
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return ""

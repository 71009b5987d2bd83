"""What all visitors of one server share."""

from dataclasses import dataclass

from flask import current_app, has_request_context

from alm_engine.records import Records
from pages._access.gate import visitor
from workers import Jobs

EXTENSION = "alm"


@dataclass(frozen=True)
class Services:
    """The saved studies and the jobs of one server."""

    records: Records
    jobs: Jobs
    first_study: str | None = None  # the id of the one that opens when the address names none


def services() -> Services:
    """The `Services` of the server that is answering the current request."""
    return current_app.extensions[EXTENSION]


def author() -> str:
    """Who signs a change: whoever is signed in, or else the account that runs the server."""
    return visitor().name


def is_viewer() -> bool:
    """Whether the visitor may only explore."""
    return has_request_context() and visitor().is_viewer

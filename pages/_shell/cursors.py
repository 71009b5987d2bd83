"""Whether some jobs have anything new to show, asked without going through Dash.

In the browser every callback wakes every component of the page, even when its answer is empty.
"""

from collections.abc import Iterable
from typing import Any
from urllib.parse import urlencode

from flask import Flask, Response, request

from pages._shell.services import services
from workers import Job

PATH = "/job-cursors"


def serve_cursors(server: Flask) -> None:
    server.add_url_rule(PATH, "job-cursors", _answer)


def watch_on(jobs: list[Job], milliseconds: int) -> dict[str, Any]:
    """For a script: where to ask, how often, and the answer for as long as nothing moves."""
    address = f"{PATH}?{urlencode([('job', job.id) for job in jobs])}"
    return {"address": address, "milliseconds": milliseconds, "cursors": _cursors(jobs)}


def _answer() -> Response:
    jobs = map(services().jobs.get, request.args.getlist("job"))
    return Response(_cursors(jobs), mimetype="text/plain")


def _cursors(jobs: Iterable[Job | None]) -> str:
    return " ".join(str(job.cursor) if job else "gone" for job in jobs)

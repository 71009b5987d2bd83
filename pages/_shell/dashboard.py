"""The Dash application."""

import logging
from pathlib import Path
from typing import Any

from dash import Dash, no_update
from flask import Response
from flask_compress import Compress

from alm_engine.common.i18n import _, language
from alm_engine.common.permission import Forbidden
from alm_engine.errors import InputError
from pages._access.gate import guard
from pages._access.policy import Policy
from pages._access.viewers import hold_viewers
from pages._shell import router
from pages._shell.actions import notify
from pages._shell.callbacks import install
from pages._shell.frame import PRODUCT, frame
from pages._shell.language import in_visitors_language
from pages._shell.page import all_pages
from pages._shell.polling import job_cursors
from pages._shell.refusals import number_refusal
from pages._shell.services import EXTENSION, Services

ASSETS = Path(__file__).parents[2] / "assets"
# For visitors who come through a network. Quick settings, since a live page is sent many times.
COMPRESSION = {
    "COMPRESS_ALGORITHM": ["zstd", "gzip"],
    "COMPRESS_LEVEL": 1,
    "COMPRESS_MIN_SIZE": 2048,
    "COMPRESS_STREAMS": False,
}

INDEX = """<!DOCTYPE html>
<html lang="{language}">
<head>{metas}<title>{title}</title><link rel="icon" href="/assets/icon.svg">{css}</head>
<body>{app_entry}{config}{scripts}{renderer}</body>
</html>"""


class Dashboard(Dash):
    """Dash, with an index page in the visitor's language."""

    def interpolate_index(self, *_positional: Any, **parts: Any) -> str:
        return INDEX.format(language=language(), **parts)


def create_dashboard(services: Services, policy: Policy | None = None) -> Dash:
    """Build the app. With no `policy`, it serves this computer alone, without sign-in."""
    app = Dashboard(
        router.__name__,
        title=PRODUCT,
        update_title=None,
        assets_folder=str(ASSETS),
        suppress_callback_exceptions=True,  # a page's components exist only while it is shown
        health_endpoint="healthz",
        add_log_handler=False,
        enable_mcp=False,  # whatever the environment says
        on_error=_report,
    )
    app.layout = frame
    all_pages()
    install(app)
    app.server.extensions[EXTENSION] = services
    app.server.add_url_rule("/job-cursors", view_func=job_cursors)
    app.server.add_url_rule("/number-refusal", view_func=number_refusal)
    guard(app.server, policy or Policy())
    hold_viewers(app.server)
    app.server.register_error_handler(InputError, _refuse)
    if policy and (policy.users or policy.proxy):
        app.server.config.update(COMPRESSION)
        Compress(app.server)
    app.server.wsgi_app = in_visitors_language(app.server.wsgi_app)
    return app


def _refuse(error: InputError) -> Response:
    """Outside callbacks, as when signing in meets a full disk or a damaged list of users."""
    return Response(str(error), 403 if isinstance(error, Forbidden) else 503, mimetype="text/plain")


def _report(error: Exception) -> Any:
    logging.getLogger(__name__).error("A callback failed", exc_info=error)
    notify(_("Something went wrong. The server's log has the details."), "error")
    return no_update

"""The dialog and the list that several tabs use."""

from collections.abc import Sequence
from functools import partial

from dash import html

from alm_engine.common.i18n import _
from pages._ui import dialog

MOST_LISTED = 40


study_dialog = partial(dialog, className="study-dialog")
help_text = partial(html.P, className="study-help")


def bullets(lines: Sequence[str], most: int = MOST_LISTED) -> html.Ul:
    """A list of at most `most` lines, then a count of the rest."""
    if len(lines) > most:
        lines = [*lines[:most], _("… and {count} more.").format(count=len(lines) - most)]
    return html.Ul([html.Li(line) for line in lines], className="study-list")

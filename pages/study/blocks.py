"""The dialog and the list that several tabs use."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from alm_engine.common.i18n import _
from pages._ui import named
from pages.study.ids import StudyId

MOST_LISTED = 40


def dialog(id: StudyId, content: Any, **props: Any) -> dmc.Modal:
    close = named(_("Close"))
    return dmc.Modal(content, id=id, closeButtonProps=close, className="study-dialog", **props)


def bullets(lines: Sequence[str], most: int = MOST_LISTED) -> html.Ul:
    if len(lines) > most:
        lines = [*lines[:most], _("… and {count} more.").format(count=len(lines) - most)]
    return html.Ul([html.Li(line) for line in lines], className="study-list")

"""A place to drop files, which the keyboard reaches too."""

import base64
import json
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from alm_engine.common.i18n import _
from alm_engine.readers.sheets import MEGABYTE, MOST_BYTES


def drop_zone(id: Any, label: str, hint: str, *, several: bool = False) -> html.Div:
    """A zone for files. `study.js` takes them, refuses any too large, and outlasts a redraw."""
    content = [dmc.Button(label, variant="light", size="xs"), html.Span(hint)]
    upload = dcc.Upload(
        content,
        id=id,
        multiple=several,
        max_size=MOST_BYTES,
        className="study-drop",
        className_active="study-drop-active",
        style_active={},
    )
    refusal = _("{file}: this is larger than the limit of {most} MB.")
    limit: dict[str, Any] = {
        "data-zone": json.dumps(id),
        "data-several": "yes" if several else "",
        "data-lost": _("{file} was not read, as you left its tab. Drop it again.").format(
            file="{file}"
        ),
        "data-most-bytes": MOST_BYTES,
        "data-refusal": refusal.format(file="{file}", most=MOST_BYTES // MEGABYTE),
    }
    return html.Div(upload, **limit)


def dropped_bytes(contents: str) -> bytes:
    """The content of a file that the browser sent as a data URL."""
    return base64.b64decode(contents.rpartition(",")[2])

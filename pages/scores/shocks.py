"""The study's shocks, and those on offer."""

from collections.abc import Mapping
from typing import Any

from dash import html

from alm_engine.common.i18n import _
from alm_engine.study import PRESETS, Shock
from alm_engine.study.wording import shock_summary
from pages._ui import named, small_button
from pages.scores.ids import ScoresId


def shock_list(shocks: Mapping[str, Shock]) -> list[Any]:
    """A row for each of the study's shocks, then for each preset that it lacks."""
    rows = [
        _row(name, shock, {"score": _("Score under it…"), "remove": _("Remove")})
        for name, shock in shocks.items()
    ]
    labels = [shock.label for shock in shocks.values()]
    offers = [
        _row(name, preset, {"add": _("Add")})
        for name, preset in PRESETS.items()
        if preset.label not in labels
    ]
    return [*rows, html.H3(_("Ready to add")), *offers] if offers else rows


def shock_title(name: str, shock: Shock) -> str:
    """The shock's translated label, or else its key."""
    return _(shock.label) if shock.label else name


def _row(name: str, shock: Shock, actions: Mapping[str, str]) -> html.Div:
    title = shock_title(name, shock)
    buttons = [
        small_button(label, {"type": ScoresId.SHOCK_ACTION, "shock": name, "action": action})
        for action, label in actions.items()
    ]
    words = html.Div([html.B(title), html.P(shock_summary(shock), className="note")])
    return html.Div([words, *buttons], className="shock", role="group", **named(title))

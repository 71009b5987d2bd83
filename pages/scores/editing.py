"""The callbacks of the Scores page's forms. They change only the browser's own choices."""

from typing import Any

from dash import ALL, Input, State, ctx, set_props

from alm_engine.common.i18n import _
from alm_engine.study import PRESETS
from pages._grid.job import decision_of
from pages._shell import (
    AN_EDIT,
    VIEW_STATE,
    View,
    analysts_only,
    clicked,
    in_browser,
    keep,
    responds,
)
from pages._shell.actions import by_key, faults_shown_in
from pages._ui import as_level, unit_sign
from pages._ui.shocks import shock_form, shock_from
from pages.scores import dialogs, edits, rules, scales
from pages.scores.ids import ScoresId
from pages.scores.layout import rebuild, show_scale
from pages.scores.scale_form import level_fields

SELECTED = State(ScoresId.INDICATOR, "value")

analysts_only(
    {"type": ScoresId.OPEN, "dialog": "shock"},
    *({"type": ScoresId.SHOCK_ACTION, "action": action} for action in ("add", "remove")),
)

in_browser("shell.reveal", Input(ScoresId.INDICATOR, "value"), Input(ScoresId.CHOOSER, "id"))


@responds(Input(ScoresId.INDICATOR, "value"), VIEW_STATE)
def select_indicator(name: str, view: View) -> None:
    """Show the scale of the indicator whose chip was pressed."""
    show_scale(view.study, name)


@responds(
    Input({"type": ScoresId.SCALE_FIELD, "indicator": ALL, "key": ALL}, "value"),
    VIEW_STATE,
    **AN_EDIT,
)
def edit_scale(_values: list[Any], view: View) -> None:
    """Apply a field of the scale's form."""
    fields = ctx.inputs_list[0]
    name = fields[0]["id"]["indicator"] if fields else None
    if name not in view.study.settings.scores:
        return
    typed, old = by_key(fields), view.study.settings.scores[name]
    indicator = view.study.fund.indicators[name]
    with faults_shown_in(ScoresId.SCALE_FAULT):
        if typed["shape"] == old.shape:
            scale = scales.edited(old, indicator, typed)
        else:
            scale = scales.reshaped(old, typed["shape"], decision_of(view).levels(name))
            set_props(ScoresId.SCALE_LEVELS, {"children": level_fields(indicator, scale)})
        if scale != old:
            keep(edits.with_scale(view, name, scale))


@responds(
    Input({"type": ScoresId.SCALE_ACTION, "indicator": ALL, "action": ALL}, "n_clicks"), VIEW_STATE
)
def act_on_scale(_clicks: list[int], view: View) -> None:
    """Remove the score, propose its levels or add a point, as the button says."""
    name, action = clicked()["indicator"], clicked()["action"]
    if action == "remove":
        view = edits.without_scored(view, name)
    elif action == "propose":
        view = edits.with_proposed(view, decision_of(view), [name])
    else:
        scale = scales.with_one_more_point(view.study.settings.scores[name])
        view = edits.with_scale(view, name, scale)
    rebuild(view, name)


@responds(Input(ScoresId.PROPOSE_ALL, "n_clicks"), SELECTED, VIEW_STATE)
def propose_where_warned(_clicks: int, selected: str, view: View) -> None:
    """Propose levels for every scale that has a warning."""
    decision = decision_of(view)
    rebuild(edits.with_proposed(view, decision, decision.warnings), selected)


@responds(
    Input({"type": ScoresId.RULE_FIELD, "indicator": ALL, "key": ALL}, "value"),
    VIEW_STATE,
    **AN_EDIT,
)
def edit_rules(_values: list[Any], view: View) -> None:
    """Apply a field of the rules' form."""
    typed = {(f["id"]["indicator"], f["id"]["key"]): f.get("value") for f in ctx.inputs_list[0]}
    if not typed:
        return
    old = view.study.settings.accept
    with faults_shown_in(ScoresId.RULE_FAULT):
        if (accept := rules.edited(old, view.study.fund.indicators, typed)) != old:
            keep(view.changed(accept=accept))


@responds(Input({"type": ScoresId.OPEN, "dialog": ALL}, "n_clicks"), VIEW_STATE)
def open_dialog(_clicks: list[int], view: View) -> None:
    """Open the form that adds a score, a bound or a shock."""
    what = clicked()["dialog"]
    if what == "shock":
        form = dialogs.form(
            [shock_form(ScoresId.SHOCK_FIELD)], ScoresId.SHOCK_FAULT, ScoresId.SHOCK_ADD
        )
        _open(ScoresId.SHOCK_DIALOG, _("Add a shock"), form)
    else:
        title = _("Bound an indicator") if what == "bound" else _("Score an indicator")
        _open(ScoresId.DIALOG, title, dialogs.indicator_form(view.study, bounding=what == "bound"))


@responds(
    Input({"type": ScoresId.NEW_FIELD, "key": "indicator"}, "value"),
    State({"type": ScoresId.NEW_FIELD, "key": ALL}, "value"),
    VIEW_STATE,
)
def show_unit(name: str, _values: list[Any], view: View) -> None:
    """Write the chosen indicator's unit beside the level of a new bound."""
    if "level" in by_key(ctx.states_list[0]):
        sign = unit_sign(view.study.fund.indicators[name].unit.suffix)
        set_props({"type": ScoresId.NEW_FIELD, "key": "level"}, sign)


@responds(
    Input(ScoresId.NEW_ADD, "n_clicks"),
    State({"type": ScoresId.NEW_FIELD, "key": ALL}, "value"),
    SELECTED,
    VIEW_STATE,
)
def add_indicator(_clicks: int, _values: list[Any], selected: str, view: View) -> None:
    """Score or bound the indicator chosen in the dialog."""
    clicked()
    typed = by_key(ctx.states_list[0])
    name = dialogs.chosen_indicator(typed)
    with faults_shown_in(ScoresId.NEW_FAULT):
        if "level" in typed:
            level = as_level(view.study.fund.indicators[name].unit, typed["level"])
            rebuild(edits.with_bound(view, name, level), selected)
        else:
            rebuild(edits.with_scored(view, name), selected, name)
        set_props(ScoresId.DIALOG, {"opened": False})


@responds(
    Input(ScoresId.SHOCK_ADD, "n_clicks"),
    State({"type": ScoresId.SHOCK_FIELD, "key": ALL}, "value"),
    SELECTED,
    VIEW_STATE,
)
def add_own_shock(_clicks: int, _values: list[Any], selected: str, view: View) -> None:
    """Add the shock typed in the dialog."""
    clicked()
    with faults_shown_in(ScoresId.SHOCK_FAULT):
        rebuild(edits.with_shock(view, shock_from(by_key(ctx.states_list[0]))), selected)
        set_props(ScoresId.SHOCK_DIALOG, {"opened": False})


@responds(
    Input({"type": ScoresId.SHOCK_ACTION, "shock": ALL, "action": ALL}, "n_clicks"),
    SELECTED,
    VIEW_STATE,
)
def act_on_shock(_clicks: list[int], selected: str, view: View) -> None:
    """Score under a shock, add it or remove it, as the button says."""
    name, action = clicked()["shock"], clicked()["action"]
    if action == "score":
        form = dialogs.indicator_form(view.study, bounding=False, shock=name)
        _open(ScoresId.DIALOG, _("Score an indicator"), form)
    elif action == "add":
        rebuild(edits.with_shock(view, PRESETS[name], name), selected)
    else:
        rebuild(edits.without_shock(view, name), selected)


def _open(dialog: ScoresId, title: str, content: Any) -> None:
    set_props(dialog, {"opened": True, "title": title, "children": content})

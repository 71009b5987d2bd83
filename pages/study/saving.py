"""Reviewing a draft, then saving or discarding it; and what to do when someone saved first."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, html, set_props
from dash.exceptions import PreventUpdate

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.records import SavedStudy
from alm_engine.study import Study
from alm_engine.study.differences import StudyChange, carried_over, clashes, describe
from alm_engine.study.drafts import Draft
from pages._shell import analysts_only, author, notify, reload_page, responds, services
from pages._shell.actions import notify_saved
from pages._ui import alert
from pages.study.blocks import MOST_LISTED, bullets, study_dialog
from pages.study.desk import CHANGED, DESK_STATE, Desk, announce, button, open_page, pressed
from pages.study.ids import StudyId, Tab
from pages.study.status import newer_version, signature, way_to

COMMENT = State(StudyId.COMMENT, "value")
NO_COMMENT = "study-absent"  # the class that hides its field


def review_dialog() -> dmc.Modal:
    """The dialog in which a draft is saved or discarded, empty until it opens."""
    comment = dmc.TextInput(
        id=StudyId.COMMENT,
        label=_("Comment (optional)"),
        description=_("Why it changed, for whoever reads the history."),
        inputProps={"maxLength": 500},
    )
    parts = [
        html.Div(id=StudyId.REVIEW, className="stack"),
        comment,
        html.Div(id=StudyId.CHOICES, className="row study-choices"),
    ]
    return study_dialog(StudyId.DIALOG, html.Div(parts, className="stack"), size="lg")


analysts_only({"action": "review"})


@pressed("review", access=responds)
def review(_desk: Desk, on: str) -> None:
    """Open that dialog, to "save" or to "discard"."""
    set_props(StudyId.PURPOSE, {"data": on.partition("#")[0]})
    set_props(StudyId.DIALOG, {"opened": True})


@responds(
    Output(StudyId.DIALOG, "title"),
    Output(StudyId.REVIEW, "children"),
    Output(StudyId.CHOICES, "children"),
    Output(StudyId.COMMENT, "className"),
    Input(StudyId.DIALOG, "opened"),
    CHANGED,  # the field left by pressing the button may still be on its way
    State(StudyId.PURPOSE, "data"),
    DESK_STATE,
)
def show_review(opened: bool, _changed: str, purpose: str, data: dict[str, Any]) -> tuple[Any, ...]:
    """Fill the dialog with the changes, or with what stands in the way of saving."""
    if not opened or (desk := Desk.of(data)).empty:
        raise PreventUpdate
    if desk.kept is None:
        return _("Nothing to save"), html.P(_("You have changed nothing.")), [], NO_COMMENT
    if purpose == "discard":
        title = _("Discard your changes?") if desk.base else _("Discard this study?")
        lost = _told(desk, desk.changes) if desk.base else html.P(_("It has never been saved."))
        confirm = button("discard", _("Discard"), variant="filled", color="red.9", size="sm")
        return title, lost, confirm, NO_COMMENT
    if newer_version(desk):
        return _("Someone else saved first"), *_conflict(desk), NO_COMMENT
    if desk.problems:
        kept = _("Your draft is kept meanwhile, even if you close this page.")
        body = [checklist(desk), html.P(kept, className="note")]
        return _("This study cannot be saved yet"), body, [], NO_COMMENT
    confirm = button("save", _("Save"), variant="filled", size="sm")
    if desk.base is None:
        listed = html.P(_("It will join the list at the top of every page."))
        return _("Save this study"), listed, confirm, ""
    title = _("Save as version {version}").format(version=desk.base.version + 1)
    return title, _told(desk, desk.changes), confirm, ""


def checklist(desk: Desk, *, beside_balance: bool = False) -> html.Ol:
    """The draft's problems, each with a button that leads to it."""
    items = []
    for number, problem in enumerate(desk.problems[:MOST_LISTED]):
        here = beside_balance and problem.area == "balance"
        below = html.Span(_("See below"), className="note")
        way = below if here else way_to(desk, problem, f"{beside_balance}{number}")
        items.append(html.Li([html.Span(problem.text), way]))
    return html.Ol(items, className="study-checklist")


@pressed("save", COMMENT)
def save(desk: Desk, on: str, comment: str | None) -> None:
    """Save the draft as the next version or, with `on`, as a new study."""
    records, study, comment = services().records, _runnable(desk), (comment or "").strip()
    if desk.base is None or on:
        copy = study.changed(name=_("{name} (copy)").format(name=study.settings.name[:180]))
        saved = records.add(copy if on else study, author(), comment=comment)
        open_page(saved.id, None, Tab.OVERVIEW)
    else:
        announce(redraw=False)  # on a conflict, the dialog turns to it
        based_on = desk.base.version
        saved = records.save(
            desk.base.id, study, based_on=based_on, author=author(), comment=comment
        )
        reload_page()
    records.drafts.discard(desk.draft_id)
    set_props(StudyId.DIALOG, {"opened": False})
    notify_saved(saved)


@pressed("carry-over")
def carry_over(desk: Desk, _on: str) -> None:
    """Apply the draft's changes to the version that someone else saved first."""
    base, latest = _both_versions(desk)
    merged = carried_over(Draft.of(base.study), desk.draft, Draft.of(latest.study))
    services().records.drafts.put(desk.draft_id, merged, author(), latest)
    set_props(StudyId.DIALOG, {"opened": False})
    reload_page()
    notify(
        _("Your changes now apply to version {version}. Check them, then save.").format(
            version=latest.version
        )
    )


@pressed("discard")
def discard(desk: Desk, _on: str) -> None:
    """Delete the draft."""
    services().records.drafts.discard(desk.draft_id)
    set_props(StudyId.DIALOG, {"opened": False})
    if desk.base is None:
        open_page(desk.study_id, None, Tab.LIBRARY)
    else:
        reload_page()


def _runnable(desk: Desk) -> Study:
    if desk.problems:
        announce(redraw=False)
        raise InputError(each.text for each in desk.problems)
    return desk.draft.study


def _both_versions(desk: Desk) -> tuple[SavedStudy, SavedStudy]:
    if desk.base is None:
        raise PreventUpdate
    return desk.base, services().records.open(desk.base.id)


def _told(desk: Desk, changes: Sequence[StudyChange]) -> html.Ul:
    names, units = desk.names, desk.units
    return bullets([describe(each, desk.draft.model, names, units) for each in changes])


def _conflict(desk: Desk) -> tuple[list[Any], list[Any]]:
    base, latest = _both_versions(desk)
    parts = []
    for version in reversed(services().records.history(base.id)[: latest.version - base.version]):
        parts += [html.H3(signature(version)), bullets(version.story(desk.names, desk.units))]
    parts += [html.H3(_("Your changes, not saved")), _told(desk, desk.changes)]
    if undone := clashes(Draft.of(base.study), desk.draft, Draft.of(latest.study)):
        warning = _("Applying your changes would undo these of theirs:")
        parts.append(alert([warning, _told(desk, undone)], "warning"))
    apply = _("Apply my changes to version {version}").format(version=latest.version)
    return parts, [
        button("save", _("Save mine as a new study"), "copy", size="sm"),
        button("carry-over", apply, variant="filled", size="sm"),
    ]

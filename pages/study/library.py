"""The tab of all studies: starting one, importing one, and those that the installation keeps."""

import datetime
import io
import tempfile
from typing import Any

from dash import Input, Output, State, html, set_props
from dash.exceptions import PreventUpdate

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.fund.kinds import all_kinds
from alm_engine.records import KeptDraft, Version
from alm_engine.records.backups import backup_of
from alm_engine.study import load_study, write_example
from alm_engine.study.archive import unpacked
from alm_engine.study.drafts import Draft, guide_for
from pages._shell import author, download, notify, reload_page, responds, services, writes
from pages._ui import card, error_alert, named
from pages._ui.drop_zone import drop_zone, dropped_bytes
from pages._ui.moments import moment
from pages.study.blocks import help_text
from pages.study.desk import Desk, button, open_page, pressed
from pages.study.history import copy_buttons
from pages.study.ids import StudyId, Tab
from pages.study.status import signature


def library(desk: Desk) -> html.Div:
    """The ways to start a study, the lists of those kept, and the backup."""
    records = services().records
    lists = {
        _("Not finished yet"): [_unfinished(each, desk) for each in records.drafts.unfinished()],
        _("Saved studies"): [_saved(each, desk) for each in records.studies()],
        _("Taken off the list"): [_removed(each) for each in records.studies(removed=True)],
    }
    cards = [
        card(title, html.Ul(rows, className="study-rows")) for title, rows in lists.items() if rows
    ]
    starts = html.Div(
        [*(_start(each.name) for each in all_kinds() if each.guide), _import()],
        className="study-starts",
    )
    return html.Div([starts, *cards, _backup()], className="stack")


@pressed("start-blank")
def start_blank(desk: Desk, model: str) -> None:
    """Begin an empty draft of this kind of fund."""
    _begin(desk, guide_for(model).blank(), Tab.DATA)


@pressed("start-example")
def start_example(desk: Desk, model: str) -> None:
    """Begin a draft from this kind's example."""
    with tempfile.TemporaryDirectory() as folder:
        example = load_study(write_example(model, folder))
    name = _("{name} (copy)").format(name=example.settings.name)
    _begin(desk, Draft.of(example.changed(name=name)), Tab.DATA)


@pressed("open", access=responds)
def open_study(_desk: Desk, id: str) -> None:
    open_page(id, None, Tab.OVERVIEW)


@pressed("resume", access=responds)
def resume(desk: Desk, on: str) -> None:
    """Go back to the draft of a study that was never saved."""
    open_page(desk.study_id, on.partition("#")[0], Tab.OVERVIEW)


@pressed("list")
def list_or_unlist(_desk: Desk, on: str) -> None:
    """Take a study off the list, or put it back."""
    id, _slash, state = on.partition("/")
    if state == "off" and len(services().records.studies()) == 1:
        raise InputError(_("The last study stays on the list."))
    services().records.remove(id, removed=state == "off")
    reload_page()


@pressed("backup")
def download_backup(_desk: Desk, _on: str) -> None:
    """Download a backup without the users: an analyst has no right to their hashes."""
    content, summary = backup_of(services().records.folder, with_users=False)
    download(content, f"alm-backup-{datetime.datetime.now():%Y-%m-%d-%H%M}.zip")
    if summary.damaged:
        notify(" ".join(summary.warnings()), "error")


@writes(
    Output(StudyId.ARCHIVE_FAULT, "children"),
    Input(StudyId.ARCHIVE, "contents"),
    State(StudyId.ARCHIVE, "filename"),
)
def import_study(contents: str | None, name: str) -> Any:
    """Add the study in a dropped archive, and open it."""
    if not contents:
        raise PreventUpdate
    set_props(StudyId.ARCHIVE, {"contents": None})  # so that the same file can be dropped again
    try:
        with unpacked(io.BytesIO(dropped_bytes(contents)), name) as file:
            study = load_study(file, exported=True)
    except InputError as error:
        return error_alert(error)
    saved = services().records.add(study, author(), file=name)
    open_page(saved.id, None, Tab.OVERVIEW)
    notify(_("You are now in “{name}”.").format(name=saved.name))
    return None


def _begin(desk: Desk, draft: Draft, tab: Tab) -> None:
    open_page(desk.study_id, services().records.drafts.start(draft, author()), tab)


def _start(model: str) -> html.Section:
    guide = guide_for(model)
    buttons = [
        button("start-blank", _("From my own files"), model, variant="filled"),
        button("start-example", _("From the example"), model),
    ]
    summary = help_text(_(guide.summary))
    return card(
        _("New study: {kind}").format(kind=formatting.in_sentence(_(guide.title))),
        summary,
        html.Div(buttons, className="row"),
        **named(_(guide.title)),
    )


def _import() -> html.Section:
    help = help_text(_("A zip file exported from here or from another installation."))
    zone = drop_zone(StudyId.ARCHIVE, _("Import a study"), _("or drop it here"))
    return card(_("Exported study"), help, zone, html.Div(id=StudyId.ARCHIVE_FAULT))


def _backup() -> html.Section:
    help = _(
        "One file with every study, version, draft, decision and search. It holds no user and "
        "no password. Whoever runs the server puts it back with 'alm restore'."
    )
    return card(
        _("Backup"),
        help_text(help),
        html.Div(button("backup", _("Download a backup")), className="row"),
    )


def _row(title: Any, details: list[str], buttons: list[Any]) -> html.Li:
    words = html.Div([html.H3(title), html.P(" · ".join(filter(None, details)), className="note")])
    return html.Li([words, html.Div(buttons, className="row")])


def _named(name: str, here: bool) -> list[Any]:
    return [name, html.Span(_("Open now"), className="study-tag") if here else None]


def _details(version: Version) -> list[str]:
    kind = _(guide_for(version.model).title)
    return [kind, formatting.date(version.valuation_date), signature(version)]


def _saved(version: Version, desk: Desk) -> html.Li:
    name, here = version.name, desk.base is not None and desk.base.id == version.id
    opening = button("open", _("Open"), version.id, **named(_("Open {name}").format(name=name)))
    removing = named(_("Remove {name}").format(name=name))
    buttons = [
        *copy_buttons(version, name),
        button("list", _("Remove"), f"{version.id}/off", **removing),
    ]
    return _row(_named(name, here), _details(version), buttons if here else [opening, *buttons])


def _removed(version: Version) -> html.Li:
    told = named(_("Put back {name}").format(name=version.name))
    return _row(
        version.name, _details(version), [button("list", _("Put back"), f"{version.id}/on", **told)]
    )


def _unfinished(kept: KeptDraft, desk: Desk) -> html.Li:
    name, here = kept.draft.value("name") or _("Unnamed study"), kept.id == desk.draft_id
    details = [_(guide_for(kept.draft.model).title), kept.author, moment(kept.saved_at)]
    told = named(_("Continue {name}").format(name=name))
    return _row(
        _named(name, here),
        details,
        [] if here else [button("resume", _("Continue"), kept.id, **told)],
    )

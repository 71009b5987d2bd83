"""The tab of versions: what each save changed, and the way back to it."""

from typing import Any

from dash import html

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.readers.words import slug
from alm_engine.records import SavedStudy, Version
from alm_engine.study.archive import archive_of
from pages._shell import author, download, notify, reload_page, responds, services
from pages._ui import card, empty_state, named
from pages.study.blocks import bullets, help_text
from pages.study.desk import Desk, button, open_page, pressed
from pages.study.ids import Tab
from pages.study.status import signature


def history(desk: Desk) -> Any:
    """The study's versions, latest first, with what each changed."""
    if desk.base is None:
        return card(
            None,
            empty_state(_("No history yet"), _("Every save will add a version here."), level=2),
        )
    versions, names, units = services().records.history(desk.base.id), desk.names, desk.units
    entries = [_entry(each, each is versions[0], each.story(names, units)) for each in versions]
    note = _("Going back saves the earlier version as a new one, so nothing is ever lost.")
    return card(
        _("Every save is a version"),
        help_text(note),
        html.Ol(entries, className="study-rows"),
    )


def copy_buttons(version: Version, name: str) -> list[Any]:
    """A version's Duplicate and Export buttons; `name` is for screen readers."""
    on = f"{version.id}/{version.version}"
    export = named(_("Export {name}").format(name=name))
    duplicate = named(_("Duplicate {name}").format(name=name))
    return [
        button("duplicate", _("Duplicate"), on, **duplicate),
        button("export", _("Export"), on, **export),
    ]


@pressed("restore")
def restore(desk: Desk, on: str) -> None:
    """Save an earlier version as the next one."""
    if desk.base is None or desk.kept:
        raise InputError(_("Save or discard your changes first."))
    records, based_on = services().records, desk.base.version
    saved = records.restore(desk.base.id, int(on), based_on=based_on, author=author())
    reload_page()
    notify(
        _("Version {version} now holds what version {old} did.").format(
            version=saved.version, old=on
        )
    )


@pressed("duplicate")
def duplicate(_desk: Desk, on: str) -> None:
    """Copy a version into a new study, and open that."""
    source = _opened(on)
    copy = services().records.duplicate(source.id, author(), source.version)
    open_page(copy.id, None, Tab.OVERVIEW)
    notify(_("You are now in “{name}”.").format(name=copy.name))


@pressed("export", access=responds)
def export(_desk: Desk, on: str) -> None:
    """Download a version as a zip archive."""
    saved = _opened(on)
    stem = slug(saved.name).replace("_", "-") or "study"
    download(archive_of(saved.study), f"{stem}-v{saved.version}.zip")


def _opened(on: str) -> SavedStudy:
    id, _slash, version = on.partition("/")
    return services().records.open(id, int(version))


def _entry(version: Version, latest: bool, story: list[str]) -> html.Li:
    name = _("version {version}").format(version=version.version)
    title = [signature(version), html.Span(_("Latest"), className="study-tag") if latest else None]
    comment = html.P(version.comment, className="study-comment") if version.comment else None
    told = named(_("Go back to version {version}").format(version=version.version))
    back = [] if latest else [button("restore", _("Go back"), str(version.version), **told)]
    words = html.Div([html.H3(title), comment, bullets(story)])
    return html.Li([words, html.Div([*back, *copy_buttons(version, name)], className="row")])

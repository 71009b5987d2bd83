"""The top of the page: where the study stands, and the one thing to do next."""

from collections import Counter
from typing import Any

import dash_mantine_components as dmc
from dash import Output, html, no_update, set_props

from alm_engine.common import formatting
from alm_engine.common.i18n import _, ngettext
from alm_engine.records import Version
from alm_engine.study.drafts import Problem, guide_for
from pages._shell import link, reads, services
from pages._shell.ids import Shell
from pages._ui import alert
from pages._ui.moments import moment
from pages.study.assumptions import section_counts, section_of
from pages.study.desk import CHANGED, DESK, Desk, button
from pages.study.fields import causes
from pages.study.ids import StudyId, Tab

_TABS = {
    "data": Tab.DATA,
    "balance": Tab.OVERVIEW,
    "assumptions": Tab.ASSUMPTIONS,
    "grid": Tab.GRID,
}


@reads(
    Output(StudyId.TITLE, "children"),
    Output(StudyId.LEAD, "children"),
    Output(StudyId.NOTICES, "children"),
    Output(StudyId.ACTIONS, "className"),
    Output(StudyId.FAULTS, "data"),
    DESK,
    CHANGED,
)
def show_status(data: dict[str, Any], _changed: str | None) -> tuple[Any, ...]:
    """Show the heading and the next step, and send each field's fault."""
    desk = Desk.of(data)
    if desk.empty:
        lead = _("From an example, from your own files or from an exported study.")
        return _("Start a study"), lead, None, "study-absent", no_update
    if desk.base is None:
        _leave_saved_study()
    counts = Counter(_TABS[each.area].value for each in desk.problems) + section_counts(desk)
    actions = "row" if desk.kept else "row study-saved"
    return (
        _title(desk),
        _lead(desk),
        _way_back(desk, data.get("unfinished")) or _next_step(desk),
        actions,
        {"causes": causes(desk), "counts": counts},
    )


def signature(version: Version) -> str:
    """A version's number, author and time, in words."""
    message = (
        _("Version {version}, saved by {author} on {moment}")
        if version.author
        else _("Version {version}, saved on {moment}")
    )
    return message.format(
        version=version.version, author=version.author, moment=moment(version.saved_at)
    )


def newer_version(desk: Desk) -> Version | None:
    """The latest saved version, if it is later than the one that the draft starts from."""
    latest = services().records.open(desk.base.id) if desk.base else None
    return latest if latest and desk.base and latest.version > desk.base.version else None


def way_to(desk: Desk, problem: Problem, tag: str) -> dmc.Button:
    """The button that leads to a problem; `tag` tells it from others that lead there."""
    labels = {
        "data": _("Go to the data"),
        "balance": _("Close the gap"),
        "assumptions": _("Go to the form"),
        "grid": _("Go to the grid"),
    }
    section = section_of(desk, problem.path) if problem.area == "assumptions" else ""
    return button("go", labels[problem.area], f"{_TABS[problem.area]}.{section}#{tag}")


def _leave_saved_study() -> None:
    """The list at the top would otherwise name a study that is not the one on screen."""
    name = _("New study, not saved yet")
    set_props(Shell.STUDY, {"value": None, "placeholder": name})
    set_props(Shell.TITLE, {"data": {"title": name, "study": None}})


def _title(desk: Desk) -> str:
    if count := len(desk.problems):
        title = ngettext(
            "{count} thing to do before this study can run",
            "{count} things to do before this study can run",
            count,
        )
    elif desk.base is None:
        title = _("This study is complete, and ready to save")
    elif count := len(desk.changes):
        title = ngettext(
            "{count} change is ready to save", "{count} changes are ready to save", count
        )
    else:
        title = _("The data is complete and consistent")
    return title.format(count=formatting.number(count))


def _lead(desk: Desk) -> str:
    state = signature(desk.base) if desk.base else _("New study, not saved yet")
    parts = [desk.draft.value("name"), _(guide_for(desk.draft.model).title), state]
    return " · ".join(part for part in parts if part)


def _way_back(desk: Desk, unfinished: str | None) -> html.Div | None:
    """A visit to another page leads back to a saved study, as if the new one had been lost."""
    if desk.kept or not (left := services().records.drafts.find(unfinished or "")):
        return None
    name = left.draft.value("name") or _("Unnamed study")
    text = _("Your new study, “{name}”, is kept. The other pages will show it once it is saved.")
    return alert(
        text.format(name=name), "warning", button("resume", _("Continue"), f"{left.id}#top")
    )


def _next_step(desk: Desk) -> html.Div:
    """Always one line, so that the form below does not move under the pointer."""
    if desk.kept and (newer := newer_version(desk)):
        text = _("Your changes start from an earlier version than the latest, {version}.")
        return alert(
            text.format(version=newer.version),
            "warning",
            button("review", _("Compare"), "save#newer"),
        )
    if desk.problems:
        return alert(desk.problems[0].text, "warning", way_to(desk, desk.problems[0], "next"))
    if desk.base is None:
        return alert(_("Save it to see its heatmap and its limits on the other pages."))
    if desk.changes:
        text = _(
            "Until you save, the results are stale: the other pages still show version {version}."
        )
        return alert(text.format(version=desk.base.version), "warning")
    results = dmc.Anchor(_("See the results"), href=link("/", desk.base.id), className="study-link")
    return alert(_("The results on the other pages are those of this version."), "info", results)

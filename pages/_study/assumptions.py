"""The tab of assumptions: one form for each section of the study."""

from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, ctx, html, set_props

from alm_engine.i18n import _
from alm_engine.study.keys import KeyPath
from pages._shell import reads
from pages._study.desk import CHANGED, DESK_STATE, Desk
from pages._study.forms import GROUPS, Form
from pages._study.ids import Id
from pages._ui import card

GENERAL = "general"
ELSEWHERE = {"grid", "scores", "accept", "shocks", "optimiser"}  # edited on other tabs and pages
LAST = ("curve", "markets")  # after the fund's own sections


def section_of(desk: Desk, path: KeyPath) -> str:
    return path[0] if path and path[0] in _titles(desk) else GENERAL


def assumptions(desk: Desk, last_open: str | None) -> dmc.Tabs:
    titles = _titles(desk)
    shown = last_open if last_open in titles else GENERAL
    tabs = [
        dmc.TabsTab(title, value=name, rightSection=html.Span(_mark(desk, name), id={"mark": name}))
        for name, title in titles.items()
    ]
    panels = [
        dmc.TabsPanel(_form(desk, name) if name == shown else [], id={"form": name}, value=name)
        for name in titles
    ]
    return dmc.Tabs(
        [dmc.TabsList(tabs, **{"aria-label": _("Sections")}), *panels],
        id=Id.SECTION_TABS,
        value=shown,
        orientation="vertical",
        variant="pills",
        className="study-sections",
    )


@reads(
    Output({"form": ALL}, "children"),
    Input(Id.SECTION_TABS, "value"),
    DESK_STATE,
    prevent_initial_call=True,
)
def show_section(shown: str, data: dict[str, Any]) -> list[Any]:
    set_props(Id.SECTION, {"data": shown})
    desk = Desk.of(data)
    return [_form(desk, shown) if each["id"]["form"] == shown else [] for each in ctx.outputs_list]


@reads(Output({"mark": ALL}, "children"), CHANGED, DESK_STATE, prevent_initial_call=True)
def mark_sections(_changed: str, data: dict[str, Any]) -> list[Any]:
    desk = Desk.of(data)
    return [_mark(desk, each["id"]["mark"]) for each in ctx.outputs_list]


def count_badge(count: int) -> html.Span | None:
    told = {"aria-label": _("To mend: {count}").format(count=count)}
    return html.Span(count, className="study-count", role="img", **told) if count else None


def _titles(desk: Desk) -> dict[str, str]:
    keys = Form(desk).children((), desk.draft.keys)
    names = [name for name, key in keys.items() if key.shape in GROUPS and name not in ELSEWHERE]
    names.sort(key=lambda name: name in LAST)
    return {GENERAL: _("General")} | {name: _(keys[name].term.label) for name in names}


def _mark(desk: Desk, name: str) -> html.Span | None:
    here = [each for each in desk.problems if each.area == "assumptions"]
    return count_badge(sum(section_of(desk, each.path) == name for each in here))


def _form(desk: Desk, name: str) -> html.Section:
    form, root = Form(desk), desk.draft.keys
    if name == GENERAL:
        plain = {k: each for k, each in root.children.items() if k not in ELSEWHERE}
        return card(_("General"), form.plain_fields((), replace(root, children=plain)))
    key = root.children[name]
    help = html.P(_(key.term.help), className="study-help")
    return card(_(key.term.label), help, *form.content((name,), key))
